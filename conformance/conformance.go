package conformance

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/aplusdb/aplus/conformance/internal/dialect"
	"github.com/aplusdb/aplus/conformance/internal/pair"
)

// Checker holds one connection to each engine. It is not safe for concurrent use.
type Checker struct{ pair *pair.Pair }

// New returns a Checker with two empty databases in memory.
func New(ctx context.Context) (*Checker, error) {
	p, err := pair.Open(ctx)
	if err != nil {
		return nil, err
	}
	return &Checker{p}, nil
}

// Attach returns a Checker for two open databases that should hold the same data.
// Statements that write change both.
func Attach(ctx context.Context, aplus, sqlite *sql.DB) (*Checker, error) {
	p, err := pair.Attach(ctx, aplus, sqlite)
	if err != nil {
		return nil, err
	}
	return &Checker{p}, nil
}

// Close gives the connections back. Databases passed to [Attach] stay open.
func (c *Checker) Close() error { return c.pair.Close() }

// Check runs one statement on both engines. It returns nil and no error if they agree.
//
// If only one engine fails, that is a Difference. An error means that there was nothing to compare:
// both failed, aplus refused a statement of its own, or ctx ended. It wraps aplus's error.
func (c *Checker) Check(ctx context.Context, statement string, args ...any) (*Difference, error) {
	statements := dialect.Split(statement)
	if len(statements) != 1 {
		return nil, fmt.Errorf("conformance: Check takes one statement, not %d", len(statements))
	}
	step := pair.Step{Statement: dialect.Read(statements[0]), Args: args}
	if step.Loads {
		return nil, errors.New("conformance: SQLite has no COPY FROM, so load both databases first")
	}
	switch out := c.pair.Run(ctx, step); {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case out.Mismatch != nil:
		m := out.Mismatch
		return &Difference{
			Statement: m.Statement, Args: m.Args, Summary: m.Summary, Aplus: m.Aplus, SQLite: m.SQLite, Plan: m.Plan,
		}, nil
	case out.Err != nil:
		return nil, fmt.Errorf("%w, in: %.200s", out.Err, step.SQL)
	}
	return nil, nil
}

// Run checks each statement of a script in turn. At an error it stops, and returns the differences so far.
func (c *Checker) Run(ctx context.Context, script string) ([]Difference, error) {
	var differences []Difference
	for _, statement := range dialect.Split(script) {
		d, err := c.Check(ctx, statement)
		if err != nil {
			return differences, err
		}
		if d != nil {
			differences = append(differences, *d)
		}
	}
	return differences, nil
}

// Difference is a statement on which the engines disagree.
type Difference struct {
	Statement string
	Args      []any
	Summary   string // what differs, in one line
	// Aplus and SQLite hold each side's first differing rows as SQL literals, or its error.
	Aplus, SQLite []string
	Plan          []string // the lines of aplus's EXPLAIN, if the statement has one
}

// String returns a report for people to read.
func (d Difference) String() string {
	m := pair.Mismatch{
		Statement: d.Statement, Args: d.Args, Summary: d.Summary, Aplus: d.Aplus, SQLite: d.SQLite, Plan: d.Plan,
	}
	return m.String()
}

// T is the part of [testing.TB] that [Verify] needs.
type T interface {
	Helper()
	Errorf(format string, args ...any)
}

// Verify runs a script and then the queries on two new databases, and fails the test for each
// difference or error.
func Verify(t T, script string, queries ...string) {
	t.Helper()
	ctx := context.Background()
	c, err := New(ctx)
	if err != nil {
		t.Errorf("%v", err)
		return
	}
	for i, text := range append([]string{script}, queries...) {
		differences, err := c.Run(ctx, text)
		for _, d := range differences {
			t.Errorf("%s", d)
		}
		if err != nil {
			t.Errorf("%v", err)
			if i == 0 {
				break
			}
		}
	}
	if err := c.Close(); err != nil {
		t.Errorf("%v", err)
	}
}
