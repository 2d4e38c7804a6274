package session

import (
	"context"
	"database/sql/driver"
	"errors"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/internal/params"
	"github.com/aplusdb/aplus/driver/internal/pragma"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
)

// Session is the state of one connection.
type Session struct {
	config    dsn.Config
	conn      statement.Connection
	cache     cache
	committed func([]statement.Change) error // optional
	transaction
}

// New returns a session, which holds a reference to the engine until it is closed.
func New(e *engine.Engine, config dsn.Config) *Session {
	e.Retain(config.Mode)
	s := &Session{config: config}
	s.conn = statement.Connection{Config: &s.config, System: pragma.System{}}
	s.conn.Main = s.newDatabase(bind.Main, e, config.Mode)
	s.conn.Databases = []*statement.Env{s.conn.Main}
	return s
}

// Close rolls back any transaction and releases the engines.
func (s *Session) Close() (err error) {
	s.Rollback()
	for _, db := range s.conn.Databases {
		err = errors.Join(err, db.Tx.Engine().Release(db.Mode))
	}
	return err
}

// Recover makes the session usable after a panic, which may have left a write or a plan half done.
func (s *Session) Recover() {
	s.abort()
	s.conn.Epoch++
}

// Output is the outcome of a script's last statement.
type Output struct {
	Columns *statement.Columns
	First   []value.Value  // the first row, or nil if there are none
	Rows    statement.Rows // the others; nil if First is
	// Pin keeps the memory valid that the values of the rows may point into.
	Pin engine.Pin

	Changes, LastInsertID int64
}

// Close drops the rows.
func (o *Output) Close() {
	defer o.Pin.Release()
	rows := o.Rows
	o.First, o.Rows = nil, nil
	if rows != nil {
		rows.Close()
	}
}

var noColumns statement.Columns

// Run runs the statements of a script in turn, each up to its first row, until one fails.
func (s *Session) Run(ctx context.Context, script *Script, arguments []driver.NamedValue) (Output, error) {
	args := params.NewArgs(arguments)
	if script.only != nil {
		return s.run(ctx, script.only, &args)
	}
	if p := s.templateFor(script); p != nil {
		return s.run(ctx, p, &args)
	}
	out := Output{Columns: &noColumns, LastInsertID: s.conn.LastInsertID}
	parser := sqlfront.NewScript(script.SQL)
	for first := true; parser.More(); first = false {
		out.Close()
		p, err := s.parse(script, parser, first)
		if err == nil {
			out, err = s.run(ctx, p, &args)
		}
		if err != nil {
			return Output{}, err
		}
	}
	return out, nil
}

// Prepare checks the syntax of a script, and the names in its first statement.
func (s *Session) Prepare(ctx context.Context, script *Script) (err error) {
	p := script.only
	if p == nil {
		p, err = s.parseAll(script)
		if p == nil || err != nil {
			return err
		}
	}
	if p.access == statement.Control {
		return nil
	}
	s.conn.Begin(ctx, s.open)
	defer s.conn.End() // it lets go of the snapshots, since preparing must not fix a transaction's
	if err := s.read(p); err != nil {
		return err
	}
	return s.plan(p)
}

func (s *Session) parseAll(script *Script) (first *prepared, err error) {
	for parser := sqlfront.NewScript(script.SQL); parser.More(); {
		p, err := s.parse(script, parser, first == nil)
		if err != nil {
			return nil, err
		}
		if first == nil {
			first = p
		}
	}
	return first, nil
}

func (s *Session) run(ctx context.Context, p *prepared, args *params.Args) (out Output, err error) {
	if err := ctx.Err(); err != nil {
		return out, err
	}
	if s.aborted {
		return out, errAborted
	}
	env := &s.conn
	env.Begin(ctx, s.open)
	env.Args, err = args.Bind(env.Args, &p.params)
	if err == nil {
		out, err = s.execute(p)
	}
	out.Changes, out.LastInsertID = env.Changed, env.LastInsertID
	env.End()
	return out, err
}

// execute runs a statement in the open transaction, or in one of its own.
func (s *Session) execute(p *prepared) (out Output, err error) {
	switch p.access {
	case statement.Control:
		return Output{Columns: &noColumns}, s.control(p.Stmt, p.params.Slots())
	case statement.Write:
		err = s.write(p)
	case statement.Read:
		err = s.read(p)
	case statement.None:
		err = s.ensureTemp(p)
	}
	if err == nil && p.template != nil {
		out, err = s.startTemplate(p)
	} else if err == nil {
		out, err = s.start(p)
	}
	if failure := s.settle(err); failure != nil {
		out.Close()
		if failure != err || s.conn.OnError != ast.ConflictFail {
			s.conn.Changed = 0 // SQLite goes on counting the rows of triggers that were undone
		}
		return Output{}, failure
	}
	return out, nil
}

func (s *Session) start(p *prepared) (Output, error) {
	if err := s.plan(p); err != nil {
		return Output{}, err
	}
	if err := s.weigh(p); err != nil {
		return Output{}, err
	}
	if p.recorded && s.alone() {
		s.record(p)
	}
	out := Output{Columns: &p.plan.Columns}
	rows, err := p.plan.Run(s.conn.Main)
	if rows == nil || err != nil {
		return out, err
	}
	out.First, err = rows.Next()
	if out.First == nil || err != nil {
		rows.Close()
		return out, err
	}
	out.Rows = rows
	if p.access == statement.Write {
		return out, nil // its rows are copies, and a pin would keep secure_delete from erasing the old version
	}
	for _, db := range s.conn.Databases {
		out.Pin.Add(db.Tx)
	}
	return out, nil
}

// plan gives p a plan that suits the transaction's state.
func (s *Session) plan(p *prepared) error {
	if p.plan != nil && p.basis.Holds(&s.conn) {
		return nil
	}
	if s.adopt(p) {
		return nil
	}
	return s.compile(p)
}

// weigh builds the automatic lists that a statement's plan has made worth it, and plans the statement for them.
func (s *Session) weigh(p *prepared) error {
	changed, err := p.basis.Weigh()
	if !changed || err != nil {
		return err
	}
	return s.plan(p)
}

// read takes the snapshots that a statement is planned in.
func (s *Session) read(p *prepared) error {
	if err := s.ensureTemp(p); err != nil {
		return err
	}
	return s.conn.Read()
}

// write makes the transaction the writer of all databases that a statement changes.
func (s *Session) write(p *prepared) error {
	if s.alone() && !p.needsTemp {
		return s.conn.Main.Write()
	}
	// Only a plan tells which they are, and it may not hold once another writer has been waited for.
	for {
		if err := s.read(p); err != nil {
			return err
		}
		if err := s.plan(p); err != nil {
			return err
		}
		locked := false
		for _, db := range p.basis.Writes {
			locked = locked || db.Tx.Writer == nil
			db.Forget()
			if err := db.Write(); err != nil {
				return err
			}
		}
		if !locked {
			return nil
		}
	}
}

// settle ends a statement that gave err, which may be nil, and returns the error to report.
func (s *Session) settle(err error) error {
	switch keep := err == nil || s.conn.OnError == ast.ConflictFail; {
	case !s.open && keep:
		if failure := s.commit(s.conn.Ctx); failure != nil {
			s.rollback()
			return failure
		}
	case !s.open:
		s.rollback()
	case keep:
	case s.conn.OnError == ast.ConflictRollback:
		s.abort()
	default:
		s.conn.Undo()
	}
	return err
}
