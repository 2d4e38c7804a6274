package suite

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/aplusdb/aplus/conformance/internal/dialect"
	"github.com/aplusdb/aplus/conformance/internal/pair"
	"github.com/aplusdb/aplus/graphcore/exec"
)

// digits is the precision of a real number in a file. The comparison with SQLite is finer.
const digits = 12

// deadline is when a statement, in all its modes, counts as hung.
const deadline = time.Minute

// Run runs the file twice, and returns all that went wrong. The first pass checks plans, and runs
// each query in every mode. The second has all optimizations off, for the writes too.
// With update, rows that SQLite confirms replace the expected ones.
func (f *File) Run(ctx context.Context, update bool) error {
	if err := f.pass(ctx, pass{modes: append(exec.SwitchNames(), "all"), update: update}); err != nil {
		return err
	}
	return f.pass(ctx, pass{off: "all"})
}

// pass is one run through a file.
type pass struct {
	*pair.Pair
	off    string
	modes  []string
	update bool
}

func (f *File) pass(ctx context.Context, p pass) (err error) {
	open := pair.Open
	if slices.ContainsFunc(f.cases, func(c *testCase) bool { return c.reopen }) {
		open = pair.OpenFile
	}
	p.Pair, err = open(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, p.Close()) }()
	if err := p.TurnOff(ctx, p.off); err != nil {
		return err
	}
	var faults []error
	for _, c := range f.cases {
		fault := p.run(ctx, c)
		if fault == nil && c.reopen {
			fault = p.Reopen(ctx)
		}
		if fault == nil {
			continue
		}
		if p.off != "" {
			fault = fmt.Errorf("with %s optimizations off: %w", p.off, fault)
		}
		faults = append(faults, fmt.Errorf("%s:%d: %w", f.name, c.line, fault))
		if c.step.Kind != dialect.Query && c.failure == "" && len(c.plan)+len(c.notPlan)+len(c.rows) == 0 {
			return errors.Join(faults...) // the databases may differ from here on
		}
	}
	if err := p.Verify(ctx); err != nil {
		faults = append(faults, fmt.Errorf("%s: %w", f.name, err))
	}
	return errors.Join(faults...)
}

func (p *pass) run(ctx context.Context, c *testCase) error {
	ctx, cancel := context.WithTimeout(ctx, deadline)
	defer cancel()
	step, first := c.step, p.off == ""
	if !c.once {
		step.Modes = p.modes
	} else if !first && step.Kind == dialect.Query {
		return nil
	}
	var planFault error
	if first && len(c.plan)+len(c.notPlan) > 0 {
		planFault = p.checkPlan(ctx, c)
	}
	out := p.Run(ctx, step)
	if !first && showsPlan(step.SQL) {
		return nil
	}
	return errors.Join(p.check(c, out), planFault)
}

// showsPlan reports whether a statement's rows depend on the optimizations by design.
func showsPlan(sql string) bool {
	verb, _, _ := strings.Cut(strings.ToUpper(sql), " ")
	return verb == "EXPLAIN" || verb == "ADVISE"
}

func (p *pass) check(c *testCase, out pair.Outcome) error {
	switch {
	case out.Mismatch != nil:
		return errors.New(out.Mismatch.String())
	case c.failure != "" && out.Err == nil:
		return fmt.Errorf("got no error, want one with %q", c.failure)
	case c.failure != "" && !strings.Contains(out.Err.Error(), c.failure):
		return fmt.Errorf("got error %w, want one with %q", out.Err, c.failure)
	case c.failure != "":
		return nil
	case out.Err != nil:
		return out.Err
	case out.Table == nil || len(out.Table.Columns) == 0:
		return p.checkRows(c, nil)
	case c.columns != "" && c.columns != strings.Join(out.Table.Columns, ", "):
		return fmt.Errorf("got columns %s, want %s", strings.Join(out.Table.Columns, ", "), c.columns)
	}
	var rows []string
	for _, row := range out.Table.Rows {
		if c.step.Folded {
			row = row.Folded()
		}
		rows = append(rows, row.Format(digits))
	}
	if len(c.holds) > 0 {
		return checkLines("result", rows, c.holds, nil)
	}
	if rows == nil {
		rows = []string{noRows}
	}
	return p.checkRows(c, rows)
}

// checkRows leaves the order to the comparison with SQLite, which knows the ties, if there is one.
func (p *pass) checkRows(c *testCase, rows []string) error {
	got, want := rows, c.rows
	if !c.step.Ordered || c.step.SQLite != "" {
		got, want = slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))
	}
	switch {
	case slices.Equal(got, want):
	case !p.update:
		return fmt.Errorf("got\n\t%s\nwant (-update writes them)\n\t%s", strings.Join(rows, "\n\t"),
			strings.Join(c.rows, "\n\t"))
	case c.step.Kind == dialect.Query && !c.step.Ordered:
		c.rows = got
	default:
		c.rows = rows
	}
	return nil
}

func (p *pass) checkPlan(ctx context.Context, c *testCase) error {
	plan, err := p.Plan(ctx, c.step)
	if err != nil {
		return fmt.Errorf("EXPLAIN: %w", err)
	}
	return checkLines("plan", plan, c.plan, c.notPlan)
}

func checkLines(what string, lines, present, absent []string) error {
	for _, words := range present {
		if !hasLine(lines, words) {
			return fmt.Errorf("the %s has no line with %q:\n%s", what, words, strings.Join(lines, "\n"))
		}
	}
	for _, words := range absent {
		if hasLine(lines, words) {
			return fmt.Errorf("the %s has a line with %q:\n%s", what, words, strings.Join(lines, "\n"))
		}
	}
	return nil
}

// hasLine reports whether one line holds all the words.
func hasLine(lines []string, words string) bool {
	return slices.ContainsFunc(lines, func(line string) bool {
		return !slices.ContainsFunc(strings.Fields(words), func(word string) bool { return !strings.Contains(line, word) })
	})
}
