// Package pair runs a statement on aplus and on SQLite and says how the two differ. The offered
// library, the text suites and the generator all stand on it. It is the inside of conformance.
// A Pair belongs to one goroutine.
package pair

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/aplusdb/aplus/conformance/internal/dialect"
	"github.com/aplusdb/aplus/conformance/internal/result"
)

// Step is a statement and how to check it.
type Step struct {
	*dialect.Statement
	Args []any
	// Modes are lists of optimizations. A query runs once more with each list turned off.
	Modes []string
	// Folded says that the query picks one of several equal values, such as 1 and 1.0 or, under
	// NOCASE, 'a' and 'A', and that any of them will do.
	Folded bool
	// Patience, unless zero, is how long a query may take on SQLite.
	Patience time.Duration
}

// Outcome is what aplus did with a step.
type Outcome struct {
	Table    *result.Table // nil if the statement returns no rows, or failed
	Changed  int64
	Err      error
	Mismatch *Mismatch // nil if SQLite and every mode agree, be it on failing
}

// ErrTooSlow is the error of a query that was not checked because it outlasted its Patience.
var ErrTooSlow = errors.New("SQLite takes too long")

// Run runs a step on both engines.
func (p *Pair) Run(ctx context.Context, step Step) Outcome {
	if step.Kind == dialect.Query {
		return p.runQuery(ctx, step)
	}
	got := run(ctx, p.aplus.Conn, step.SQL, step)
	if step.SQLite != "" && (got.Err == nil || !step.Extended) {
		j := &judge{ctx: ctx, step: step, sqlite: p.sqlite.Conn, want: run(ctx, p.sqlite.Conn, step.SQLite, step)}
		got.Mismatch = p.complete(ctx, j.compare(got), step)
	}
	return got
}

func (p *Pair) runQuery(ctx context.Context, step Step) Outcome {
	j := &judge{ctx: ctx, step: step}
	if step.SQLite != "" {
		j.sqlite, j.want = p.sqlite.Conn, p.ask(ctx, step)
		if errors.Is(j.want.Err, ErrTooSlow) {
			return j.want
		}
	}
	got := run(ctx, p.aplus.Conn, step.SQL, step)
	if step.SQLite == "" {
		j.want = got
	}
	got.Mismatch = p.complete(ctx, j.compare(got), step)
	if got.Mismatch == nil && got.Err == nil && len(step.Modes) > 0 {
		got.Mismatch, got.Err = p.runModes(j)
	}
	return got
}

// ask runs a query on SQLite.
func (p *Pair) ask(ctx context.Context, step Step) Outcome {
	if step.Patience > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, step.Patience, ErrTooSlow)
		defer cancel()
	}
	out := run(ctx, p.sqlite.Conn, step.SQLite, step)
	if out.Err != nil && ctx.Err() != nil {
		out.Err = context.Cause(ctx)
	}
	return out
}

// runModes runs a query with more optimizations off than the connection has off already.
func (p *Pair) runModes(j *judge) (m *Mismatch, err error) {
	base, err := p.turnedOff(j.ctx)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, p.TurnOff(j.ctx, base)) }()
	for _, mode := range j.step.Modes {
		if err := p.TurnOff(j.ctx, base+","+mode); err != nil {
			return nil, err
		}
		if m := j.compare(run(j.ctx, p.aplus.Conn, j.step.SQL, j.step)); m != nil {
			m.Off = mode
			return p.complete(j.ctx, m, j.step), nil
		}
	}
	return nil, nil
}

func (p *Pair) turnedOff(ctx context.Context) (string, error) {
	var list sql.NullString
	err := p.aplus.QueryRowContext(ctx, "PRAGMA optimizations_off").Scan(&list)
	return list.String, err
}

// TurnOff leaves exactly the listed optimizations off.
func (p *Pair) TurnOff(ctx context.Context, list string) error {
	_, err := p.aplus.ExecContext(ctx, "PRAGMA optimizations_off = '"+list+"'")
	return err
}

// Plan returns the lines of aplus's plan for a step.
func (p *Pair) Plan(ctx context.Context, step Step) (lines []string, _ error) {
	t, err := query(ctx, p.aplus.Conn, "EXPLAIN "+step.SQL, step.Args)
	if err != nil {
		return nil, err
	}
	for _, row := range t.Rows {
		lines = append(lines, row[len(row)-1].Text)
	}
	return lines, nil
}

// Verify returns an error unless aplus finds all its indexes and constraints in order.
func (p *Pair) Verify(ctx context.Context) error {
	t, err := query(ctx, p.aplus.Conn, "PRAGMA integrity_check", nil)
	if err != nil {
		return fmt.Errorf("integrity_check: %w", err)
	}
	if len(t.Rows) != 1 || t.Rows[0][0].Text != "ok" {
		return fmt.Errorf("integrity_check: %s", strings.Join(show(t.Rows), "\n"))
	}
	return nil
}

// complete adds the statement and its plan to a mismatch, if there is one.
func (p *Pair) complete(ctx context.Context, m *Mismatch, step Step) *Mismatch {
	if m == nil {
		return nil
	}
	m.Statement, m.Args = step.SQL, slices.Clone(step.Args)
	if step.Kind == dialect.Query || step.Kind == dialect.Write {
		m.Plan, _ = p.Plan(ctx, step) // a statement that aplus refuses has none
	}
	return m
}

func run(ctx context.Context, conn *sql.Conn, text string, step Step) (out Outcome) {
	if step.Kind == dialect.Query || step.Kind == dialect.Report {
		out.Table, out.Err = query(ctx, conn, text, step.Args)
		return out
	}
	done, err := conn.ExecContext(ctx, text, step.Args...)
	if err == nil && step.Kind == dialect.Write {
		out.Changed, err = done.RowsAffected()
	}
	out.Err = err
	return out
}

func query(ctx context.Context, conn *sql.Conn, text string, args []any) (*result.Table, error) {
	rows, err := conn.QueryContext(ctx, text, args...)
	if err != nil {
		return nil, err
	}
	return result.Read(rows)
}
