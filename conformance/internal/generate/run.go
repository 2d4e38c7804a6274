package generate

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/aplusdb/aplus/conformance/internal/dialect"
	"github.com/aplusdb/aplus/conformance/internal/pair"
)

// deadline is when a statement counts as hung.
const deadline = 30 * time.Second

// patience is how long SQLite may take before a query is passed over. A flag of the test sets it.
var patience = 150 * time.Millisecond

// expected are parts of the errors that a generated statement may meet, if SQLite agrees.
var expected = []string{
	"constraint failed", "datatype mismatch", "cannot be indexed", "one column in binary order",
	"no such table: mv", "no such table: main.mv",
}

// unfitHints are the errors of an INDEXED BY whose view is gone or does not fit. SQLite never gets the hint.
var unfitHints = []string{"no query solution", "no such index"}

func hasAny(text string, parts []string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(text, part) })
}

// Failure is the first statement of a script that went wrong.
type Failure struct {
	Report string
	at     int
	kind   string // shrinking keeps it
	off    string
}

// Tally shows how much the runs tested.
type Tally struct {
	Queries, WithRows int
	Slow, Refused     int
	// WithAutomatic counts the queries that ran while the database had automatic lists.
	WithAutomatic int
	// Unseen are texts that no plan has shown yet.
	Unseen []string
}

// Run checks a script, and returns its first failure or nil. tally may be nil.
func (s Script) Run(ctx context.Context, tally *Tally) (_ *Failure, err error) {
	open := pair.Open
	if s.usesSecond() {
		open = pair.OpenTwice
	} else if s.reopens() {
		open = pair.OpenFile
	}
	p, err := open(ctx)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, p.Close()) }()
	for i, statement := range s {
		step := statement.step()
		on := p
		if statement.second {
			on = p.Second
		}
		limited, cancel := context.WithTimeout(ctx, deadline)
		out := on.Run(limited, step)
		cancel()
		if statement.reopen && out.Err == nil {
			out.Err = p.Reopen(ctx)
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if f := failure(step, out); f != nil {
			f.at = i
			return f, nil
		}
		if tally != nil {
			tally.add(ctx, on, step, out)
		}
	}
	return nil, nil
}

func (s Statement) step() pair.Step {
	step := pair.Step{Statement: dialect.Read(render(s.clauses)), Modes: s.modes, Folded: s.folded, Patience: patience}
	if s.aplusOnly {
		step.SQLite = ""
	}
	for _, c := range s.args {
		step.Args = append(step.Args, c.Argument())
	}
	return step
}

func failure(step pair.Step, out pair.Outcome) *Failure {
	if m := out.Mismatch; m != nil {
		if m.Undecided || len(m.Aplus) > 0 && hasAny(m.Aplus[0], unfitHints) {
			return nil
		}
		kind := "rows"
		if strings.HasPrefix(m.Summary, "only") {
			kind = fmt.Sprintf("%s %.20s", m.Summary, slices.Concat(m.Aplus, m.SQLite)[0])
		}
		return &Failure{Report: m.String(), kind: kind, off: m.Off}
	}
	if out.Err == nil || errors.Is(out.Err, pair.ErrTooSlow) || hasAny(out.Err.Error(), expected) {
		return nil
	}
	return &Failure{Report: fmt.Sprintf("%v, in: %.2000s", out.Err, step.SQL), kind: fmt.Sprintf("%.30s", out.Err)}
}

func (t *Tally) add(ctx context.Context, p *pair.Pair, step pair.Step, out pair.Outcome) {
	switch {
	case errors.Is(out.Err, pair.ErrTooSlow):
		t.Slow++
	case out.Err != nil:
		t.Refused++
	case step.Kind == dialect.Query:
		t.Queries++
		if len(out.Table.Rows) > 1 || len(out.Table.Rows) == 1 && slices.ContainsFunc(out.Table.Rows[0], telling) {
			t.WithRows++
		}
		if hasAutomaticLists(ctx, p) {
			t.WithAutomatic++
		}
		if len(t.Unseen) > 0 {
			lines, _ := p.Plan(ctx, step) // the query ran, so it has a plan
			plan := strings.Join(lines, "\n")
			t.Unseen = slices.DeleteFunc(t.Unseen, func(text string) bool { return strings.Contains(plan, text) })
		}
	}
}

func hasAutomaticLists(ctx context.Context, p *pair.Pair) bool {
	out := p.Run(ctx, pair.Step{Statement: dialect.Read("SELECT 1 FROM aplus_indexes WHERE kind = 'automatic'")})
	return out.Err == nil && len(out.Table.Rows) > 0
}

// telling reports whether a value differs from what an aggregate of no rows gives.
func telling(c cell) bool { return c.Int != 0 || c.Real != 0 || c.Text != "" }
