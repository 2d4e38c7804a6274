package statement

import (
	"context"
	"time"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// System provides the tables that describe the database itself.
type System interface {
	// Describe returns the table with the name, or nil.
	Describe(name string) *bind.Virtual
	// Host returns their rows as of now.
	Host(*Connection) exec.Host
}

// Connection is a session as its running statement sees it.
type Connection struct {
	Config *dsn.Config
	System System
	// Epoch grows when the session's plans must be made again.
	Epoch int
	// Databases holds temp once it is needed, main, and the attached ones. Names are looked for in that order.
	Databases []*Env
	Main      *Env
	// ReadOnly says that the transaction may write only to temp.
	ReadOnly bool

	// Changes holds the rows that the transaction has written, if they are Watched. So many came before the statement.
	Watched bool
	Changes []Change
	earlier int

	LastInsertID          int64
	changes, totalChanges int64

	Ctx  context.Context
	Args []value.Value
	// InTransaction says that the transaction outlasts the statement.
	InTransaction bool
	// Counts says that the statement is an INSERT, UPDATE or DELETE. It has Changed so many rows
	// itself, and Cascaded to so many through foreign keys and triggers.
	Counts            bool
	Changed, Cascaded int64
	// Violations counts the rows that break immediate foreign keys.
	Violations int
	// OnError is ConflictFail or ConflictRollback if the statement's error asks for that.
	OnError ast.ConflictAction

	// writing says that somebody holds row numbers, which bringing the indexes up to date would change.
	writing bool
	now     time.Time
}

// Database returns the database with a name, or nil.
func (c *Connection) Database(name string) *Env {
	for _, db := range c.Databases {
		if catalog.SameName(db.Name, name) {
			return db
		}
	}
	return nil
}

// Begin readies the connection for a statement.
func (c *Connection) Begin(ctx context.Context, inTransaction bool) {
	c.Ctx, c.InTransaction, c.Args = ctx, inTransaction, c.Args[:0]
	c.Counts, c.Changed, c.Cascaded, c.OnError = false, 0, 0, ast.ConflictDefault
	c.Violations, c.writing, c.now = 0, false, time.Time{}
	c.earlier = len(c.Changes)
}

// End counts the statement's changes and drops what it held.
func (c *Connection) End() {
	if c.Counts {
		c.changes, c.totalChanges = c.Changed, c.totalChanges+c.Changed+c.Cascaded
	}
	clear(c.Args)
	for _, db := range c.Databases {
		db.end()
	}
	c.Ctx, c.Counts = nil, false
}

// Read takes a snapshot of each database that has none. Those that the statement does not use go at its end.
func (c *Connection) Read() error {
	for _, db := range c.Databases {
		if err := db.Tx.Read(c.Ctx); err != nil {
			return err
		}
	}
	return nil
}

// Undo takes back the writes of a statement that failed within a longer transaction.
func (c *Connection) Undo() {
	c.Changes = c.Changes[:c.earlier]
	for _, db := range c.Databases {
		if db.protected {
			db.Tx.Restore(db.mark)
		}
	}
}

// Index brings the stores of the transaction up to date, unless the statement has begun to write.
func (c *Connection) Index() error {
	for i := 0; i < len(c.Databases) && !c.writing; i++ {
		if err := c.Databases[i].Tx.Indexed(c.Ctx); err != nil {
			return err
		}
	}
	return nil
}

// Pause lets the queries that work starts see all writes so far. That may renumber rows, so the caller must find its
// rows again by their rowids.
func (c *Connection) Pause(work func() error) error {
	writing := c.writing
	c.writing = false
	err := work()
	c.writing = writing
	return err
}

// InTrigger runs the program of a trigger, whose statements get some arguments. As in SQLite, changes() and
// last_insert_rowid() follow those statements, and get their values back afterwards.
func (c *Connection) InTrigger(args []value.Value, program func() error) error {
	outer, changes, rowid := c.Args, c.changes, c.LastInsertID
	c.Args = args
	err := program()
	c.Args, c.changes, c.LastInsertID = outer, changes, rowid
	return err
}

// Nest runs an INSERT, UPDATE or DELETE of a trigger.
func (c *Connection) Nest(write func() error) error {
	changed := c.Changed
	c.Changed = 0
	err := c.Pause(write)
	if err == nil {
		c.Cascaded += c.Changed
	}
	c.changes, c.Changed = c.Changed, changed
	return err
}

// Functions returns what SQL functions may know. All of a statement sees the same time.
func (c *Connection) Functions() function.Context {
	if c.now.IsZero() {
		c.now = time.Now()
	}
	return function.Context{
		Now: c.now, CaseSensitiveLike: c.Config.CaseSensitiveLike,
		LastInsertRowID: c.LastInsertID, Changes: c.changes, TotalChanges: c.totalChanges + c.Cascaded,
	}
}

// Budget returns a fresh budget of _memory_limit.
func (c *Connection) Budget() *exec.Budget {
	if c.Config.MemoryLimit == 0 {
		return nil
	}
	return exec.NewBudget(c.Config.MemoryLimit, c.Config.TemporaryBytes())
}

// Qualified returns the database that a qualifier names, which is main if it is zero.
func (c *Connection) Qualified(qualifier ast.Ident) (*Env, error) {
	if qualifier.IsZero() {
		return c.Main, nil
	}
	if db := c.Database(qualifier.Name); db != nil {
		return db, nil
	}
	return nil, fault.At(qualifier.Span.Start, "unknown database %s", qualifier.Name)
}

// Library returns the connection's functions and collations.
func (c *Connection) Library() *function.Library {
	if c.Config.TrustedSchema {
		return c.Config.Library
	}
	return c.Config.Library.Wary()
}
