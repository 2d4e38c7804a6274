package explorer

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

// proposal is a row of ADVISE.
type proposal struct {
	DDL     string  `json:"ddl"`
	Name    string  `json:"name"`
	Kind    string  `json:"kind"`
	Gain    float64 `json:"gain"` // milliseconds
	Speedup float64 `json:"speedup"`
	Bytes   int64   `json:"bytes"`
}

// lastQuery returns the last statement of a script, which must be a query.
func lastQuery(sql string) (*sqlfront.Statement, error) {
	statements, err := parse(sql)
	if err != nil {
		return nil, err
	}
	last := statements[len(statements)-1]
	if _, isQuery := last.Stmt.(*ast.Select); !isQuery {
		return nil, errors.New("the editor's last statement must be a SELECT to be advised on")
	}
	return last, nil
}

// advise returns the advice on a script's last query or, without a script, on all that has run.
func (e *Explorer) advise(ctx context.Context, in script) (proposals []proposal, err error) {
	const prefix = "ADVISE "
	add := func(row []value.Value) error {
		proposals = append(proposals, proposal{
			row[0].Str(), shown(row[1].Str()), row[2].Str(), row[3].Float(), row[4].Float(), row[5].Int(),
		})
		return nil
	}
	if in.SQL == "" {
		err = e.db.Each(ctx, prefix, add)
		return proposals, err
	}
	query, err := lastQuery(in.SQL)
	if err != nil {
		return nil, err
	}
	if err := e.db.Each(ctx, prefix+query.Source.Text, add); err != nil {
		return nil, failIn(in.SQL, query, prefix, err)
	}
	return proposals, nil
}

// change is a proposal to follow, and the script that it was made for, if any.
type change struct {
	DDL string `json:"ddl"`
	SQL string `json:"sql"`
}

// effect is the time of a query before and after a change.
type effect struct {
	SQL    string `json:"sql"`
	Before timing `json:"before"`
	After  timing `json:"after"`
	plan   []step // before
}

// timing is the best of some runs.
type timing struct {
	Millis float64 `json:"millis"`
	CutOff bool    `json:"cutOff"` // it takes longer still
}

// maxTimed is how many of the latest queries are timed for advice on all that has run.
const maxTimed = 20

// apply runs a proposal, and times the queries that it is for. Of several it reports those whose plans have changed.
func (e *Explorer) apply(ctx context.Context, in change) ([]effect, error) {
	if !e.writable {
		return nil, errReadOnly
	}
	queries := e.queries[:min(len(e.queries), maxTimed)]
	if in.SQL != "" {
		query, err := lastQuery(in.SQL)
		if err != nil {
			return nil, err
		}
		queries = []string{query.Source.Text}
	}
	var effects []effect
	for _, sql := range queries {
		before, plan, err := e.measure(ctx, sql)
		if err == nil { // the schema may have changed under an old query
			effects = append(effects, effect{SQL: sql, Before: before, plan: plan})
		}
	}
	if _, err := e.db.ExecContext(ctx, in.DDL); err != nil {
		return nil, err
	}
	var changed []effect
	for _, f := range effects {
		after, plan, err := e.measure(ctx, f.SQL)
		if err != nil {
			return nil, errors.Join(errors.New("the proposal is applied, but a query has failed"), err)
		}
		f.After = after
		if len(queries) == 1 || !slices.EqualFunc(plan, f.plan, func(a, b step) bool { return a.Detail == b.Detail }) {
			changed = append(changed, f)
		}
	}
	return changed, nil
}

// measure returns the time and the plan of a query. A quick query runs several times, since its first runs fill caches.
func (e *Explorer) measure(ctx context.Context, sql string) (timing, []step, error) {
	const mostRuns, enough, longest = 20, 300 * time.Millisecond, 10 * time.Second
	limited, cancel := context.WithTimeout(own(ctx), longest)
	defer cancel()
	best, began := longest, time.Now()
	for runs := 0; runs < mostRuns && time.Since(began) < enough; runs++ {
		start := time.Now()
		err := e.db.Each(limited, sql, func([]value.Value) error { return nil })
		if err == nil {
			best = min(best, time.Since(start))
		} else if limited.Err() == nil {
			return timing{}, nil, err
		}
	}
	plan, err := e.explain(ctx, "EXPLAIN "+sql)
	return timing{millis(best), best == longest}, plan, err
}
