package statement

import (
	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Env is one database of a connection, as the running statement sees it.
type Env struct {
	*Connection
	Name string
	Tx   *engine.Tx
	Mode dsn.Mode // that the database was opened in
	// Settings are the connection's, but for those that each database has for itself.
	Settings *dsn.Settings

	used      bool // by the transaction, which must then keep its snapshot
	protected bool
	mark      engine.Mark
	outdated  engine.Pin // the snapshot that the statement had before it became the writer
}

// Is reports whether a qualifier, which may be zero, allows the database.
func (e *Env) Is(qualifier ast.Ident) bool {
	return qualifier.IsZero() || catalog.SameName(qualifier.Name, e.Name)
}

// Schema returns what the names of a query are resolved against, if its home is this database.
func (e *Env) Schema() bind.Schema {
	schema := bind.Schema{Catalog: e.Tx.Catalog, Name: e.Name, Library: e.Library(), Virtual: e.System.Describe}
	for i := 0; len(e.Databases) > 1 && i < len(e.Databases); i++ {
		schema.Databases = append(schema.Databases, bind.Database{Name: e.Databases[i].Name, Catalog: e.Databases[i].Tx.Catalog})
	}
	return schema
}

// Use makes the transaction keep its snapshot of the database.
func (e *Env) Use() { e.used = true }

// Used reports whether the transaction has read or written the database.
func (e *Env) Used() bool { return e.used || e.Tx.Writer != nil }

// Forget lets go of a snapshot that was taken only for its names.
func (e *Env) Forget() {
	if !e.Used() && !e.Tx.Idle() {
		e.Tx.Rollback()
	}
}

// Rollback ends the transaction on the database.
func (e *Env) Rollback() {
	e.Tx.Rollback()
	e.used = false
}

// Writable reports whether the connection may write to the database.
func (e *Env) Writable() bool {
	return e.Mode != dsn.ReadOnly && !e.Config.QueryOnly && (!e.ReadOnly || e.Name == bind.Temp)
}

// Write makes the transaction the database's writer.
func (e *Env) Write() error {
	if !e.Writable() {
		return fault.New(fault.ReadOnly, "attempt to write a readonly database")
	}
	if e.Tx.Writer == nil && e.Counts {
		e.outdated = e.Tx.Pin() // a trigger asks, and queries under way may read it
	}
	return e.Tx.Write(e.Ctx)
}

// Protect makes the statement's writes undoable. Only a statement that cannot fail after its
// first write may leave it out, which spares it a snapshot.
func (e *Env) Protect() (err error) {
	if !e.protected && e.InTransaction {
		e.mark, err = e.Tx.Mark()
	}
	e.protected = err == nil
	e.writing = e.protected
	return err
}

// Protected reports whether Protect was called.
func (e *Env) Protected() bool { return e.protected }

func (e *Env) end() {
	if e.protected {
		e.protected, e.mark = false, engine.Mark{}
	}
	e.outdated.Release()
	e.Forget()
}
