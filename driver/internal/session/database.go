package session

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// maxAttached is SQLite's bound on the databases of a connection besides main and temp.
const maxAttached = 10

func (s *Session) newDatabase(name string, e *engine.Engine, mode dsn.Mode) *statement.Env {
	e.Shelf.Offer(s.config.Library)
	settings := &s.config.Settings
	if name != bind.Main {
		settings = new(settings.ForAttached())
	}
	return &statement.Env{Connection: &s.conn, Name: name, Tx: e.NewTx(settings), Mode: mode, Settings: settings}
}

// alone reports whether main is the only database. Only then does a text mean the same as on other connections.
func (s *Session) alone() bool { return len(s.conn.Databases) == 1 }

// ensureTemp makes the database temp if a statement is the first to need it. It is a private one in memory.
func (s *Session) ensureTemp(p *prepared) error {
	if !p.needsTemp || s.conn.Databases[0] != s.conn.Main {
		return nil
	}
	e, err := engine.Open(s.conn.Ctx, &dsn.Config{Memory: true, Library: s.config.Library, Settings: s.config.Settings})
	if err != nil {
		return err
	}
	s.conn.Databases = slices.Insert(s.conn.Databases, 0, s.newDatabase(bind.Temp, e, dsn.Create))
	s.conn.Epoch++
	return nil
}

// text returns the value of an expression of ATTACH or DETACH. NULL is the empty text.
func (s *Session) text(e ast.Expr, params int) (string, error) {
	if err := s.conn.Read(); err != nil {
		return "", err
	}
	v, err := statement.NewCompiler(s.conn.Main, params).Value(e)
	if !s.open {
		s.rollback()
	}
	if v.IsNull() {
		return "", err
	}
	return v.AsText(), err
}

func (s *Session) attach(stmt *ast.Attach, params int) error {
	file, err := s.text(stmt.File, params)
	if err != nil {
		return err
	}
	name, err := s.text(stmt.Name, params)
	if err != nil {
		return err
	}
	attached := len(s.conn.Databases) - 1 - slices.Index(s.conn.Databases, s.conn.Main)
	switch {
	case attached == maxAttached:
		return fault.Errorf("too many attached databases - max %d", maxAttached)
	case s.conn.Database(name) != nil || catalog.SameName(name, bind.Temp):
		return fault.Errorf("database %s is already in use", name)
	}
	config, err := s.config.Attached(file)
	if err != nil {
		return err
	}
	e, err := engine.Open(s.conn.Ctx, &config)
	if err != nil {
		return err
	}
	if config.Shared && slices.ContainsFunc(s.conn.Databases, func(db *statement.Env) bool { return db.Tx.Engine() == e }) {
		return cmp.Or(e.Release(config.Mode), fault.Errorf("database is already attached"))
	}
	s.conn.Databases = append(s.conn.Databases, s.newDatabase(name, e, config.Mode))
	s.conn.Epoch++
	return nil
}

func (s *Session) detach(stmt *ast.Detach, params int) error {
	name, err := s.text(stmt.Name, params)
	if err != nil {
		return err
	}
	db := s.conn.Database(name)
	switch {
	case db == nil:
		return fault.Errorf("no such database: %s", name)
	case db == s.conn.Main || db.Name == bind.Temp:
		return fault.Errorf("cannot detach database %s", name)
	case db.Used():
		return fault.Errorf("database %s is locked", name)
	}
	db.Rollback()
	s.conn.Databases = slices.DeleteFunc(s.conn.Databases, func(other *statement.Env) bool { return other == db })
	s.conn.Epoch++
	return db.Tx.Engine().Release(db.Mode)
}
