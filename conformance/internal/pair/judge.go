package pair

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/conformance/internal/result"
)

// mostRows bounds how much of a result is read to learn which rows a LIMIT may keep.
const mostRows = 1 << 20

var errManyTies = errors.New("there are too many to tell")

// judge compares outcomes of one step with the wanted one.
type judge struct {
	ctx    context.Context
	step   Step
	want   Outcome
	sqlite *sql.Conn // nil if want comes from aplus itself

	// The ties, which are read when first needed.
	runs   [][]result.Row
	offset int
}

func (j *judge) compare(got Outcome) *Mismatch {
	want := j.want
	switch {
	case got.Err != nil && want.Err != nil:
		return nil
	case got.Err != nil:
		return &Mismatch{Summary: "only aplus fails", Aplus: []string{got.Err.Error()}}
	case want.Err != nil && j.step.DropsIndex && strings.HasPrefix(want.Err.Error(), "no such index"):
		return nil
	case want.Err != nil:
		return &Mismatch{Summary: "only SQLite fails", SQLite: []string{want.Err.Error()}}
	case got.Changed != want.Changed:
		return &Mismatch{Summary: fmt.Sprintf("aplus changed %s, SQLite %d", count(int(got.Changed)), want.Changed)}
	case got.Table == nil:
		return nil
	case !slices.Equal(got.Table.Columns, want.Table.Columns):
		return &Mismatch{
			Summary: "the columns differ",
			Aplus:   []string{strings.Join(got.Table.Columns, ", ")},
			SQLite:  []string{strings.Join(want.Table.Columns, ", ")},
		}
	}
	return j.compareRows(j.fold(got.Table.Rows), j.fold(want.Table.Rows))
}

func (j *judge) compareRows(got, want []result.Row) *Mismatch {
	at := j.tolerance().FirstDifference(got, want)
	if at < 0 {
		return nil
	}
	extra, missing := j.tolerance().Unmatched(got, want)
	same := len(extra)+len(missing) == 0
	switch {
	case same && !j.step.Ordered:
		return nil
	case len(got) != len(want) || !same && !j.step.Limited:
		return &Mismatch{
			Summary: fmt.Sprintf("aplus returns %s, SQLite %d: %d extra, %d missing", count(len(got)), len(want),
				len(extra), len(missing)),
			Aplus: show(extra), SQLite: show(missing),
		}
	}
	misplaced, err := j.misplaced(got)
	if err == nil && misplaced < 0 {
		return nil
	}
	at = max(at, misplaced)
	summary := fmt.Sprintf("the rows differ from row %d on", at+1)
	if same {
		summary = fmt.Sprintf("the order differs from row %d on", at+1)
	}
	if err != nil {
		summary += fmt.Sprintf(", perhaps only in ties (%v)", err)
	}
	return &Mismatch{
		Summary: summary, Aplus: show(got[at:]), SQLite: show(want[at:]), Undecided: errors.Is(err, errManyTies),
	}
}

// misplaced returns the first row that no way of breaking ties puts where it is, or -1.
func (j *judge) misplaced(got []result.Row) (int, error) {
	if j.sqlite == nil {
		return -1, errors.New("SQLite cannot run the query")
	}
	if err := j.readOffset(); err != nil {
		return -1, err
	}
	for limit, complete := 4*(min(j.offset, mostRows)+len(got))+1024, false; ; limit *= 16 {
		at, covered := j.tolerance().Misplaced(got, j.offset, j.runs)
		switch {
		case covered:
			return at, nil
		case complete || limit > 16*mostRows:
			return -1, errManyTies
		}
		var err error
		complete, err = j.readTies(min(limit, mostRows))
		if err != nil {
			return -1, err
		}
	}
}

func (j *judge) readOffset() error {
	if j.step.OffsetQuery() == "" {
		return nil
	}
	var unused sql.NullBool
	return j.sqlite.QueryRowContext(j.ctx, j.step.OffsetQuery(), j.step.Args...).Scan(&unused, &j.offset)
}

// readTies learns the ties among the first rows, and reports whether those are all.
func (j *judge) readTies(limit int) (complete bool, _ error) {
	width := len(j.want.Table.Columns)
	up, err := query(j.ctx, j.sqlite, j.step.Unlimited(width, "ASC", limit), j.step.Args)
	if err != nil {
		return false, err
	}
	complete = len(up.Rows) < limit
	switch {
	case j.step.Ordered:
		down, err := query(j.ctx, j.sqlite, j.step.Unlimited(width, "DESC", limit), j.step.Args)
		if err != nil {
			return false, err
		}
		j.runs = result.Ties(up.Rows, down.Rows, complete)
	case complete:
		j.runs = [][]result.Row{up.Rows}
	}
	for i, run := range j.runs {
		j.runs[i] = j.fold(run)
	}
	return complete, nil
}

func (j *judge) tolerance() result.Tolerance {
	if j.step.Sums {
		return result.Summing
	}
	return result.Rounding
}

func (j *judge) fold(rows []result.Row) []result.Row {
	if !j.step.Folded {
		return rows
	}
	folded := make([]result.Row, len(rows))
	for i, row := range rows {
		folded[i] = row.Folded()
	}
	return folded
}
