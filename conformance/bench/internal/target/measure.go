package target

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/aplusdb/aplus/conformance/bench/internal/workload"
	"github.com/aplusdb/aplus/conformance/internal/result"
)

// Timing is how long one run of a query takes.
type Timing struct {
	Time  time.Duration
	First time.Duration // of the first run alone
	// Stopped says that the query did not finish: Time is a lower bound, and there are no Rows.
	Stopped bool
	Rows    []result.Row
}

// Check returns an error if both runs finished, and gave different rows.
func (m Timing) Check(other Timing) error {
	if m.Stopped || other.Stopped {
		return nil
	}
	if own, others := result.Summing.Unmatched(m.Rows, other.Rows); len(own)+len(others) > 0 {
		return fmt.Errorf("the rows differ: %v against %v", own[:min(3, len(own))], others[:min(3, len(others))])
	}
	return nil
}

// Effort bounds a measurement.
type Effort struct {
	Repeat time.Duration // a query runs again until this much time has passed
	Limit  time.Duration // a first run is stopped after this
}

// Time measures a query: the median of its runs, or for a lookup the mean over changing keys.
func (t *Target) Time(ctx context.Context, q workload.Query, e Effort) (Timing, error) {
	measure := t.timeQuery
	if q.IsLookup() {
		measure = t.timeLookup
	}
	m, err := measure(ctx, q, e)
	if err != nil {
		return m, fmt.Errorf("%s on %s: %w", q.Name, t.Driver, err)
	}
	return m, nil
}

func (t *Target) timeQuery(ctx context.Context, q workload.Query, e Effort) (Timing, error) {
	limited, cancel := context.WithTimeout(ctx, e.Limit)
	defer cancel()
	start := time.Now()
	rows, err := t.Rows(limited, q.SQL)
	if err != nil && limited.Err() != nil {
		return Timing{Time: e.Limit, First: e.Limit, Stopped: true}, ctx.Err()
	}
	// The first run warms up, unless it is so long that this makes no difference.
	first := time.Since(start)
	times := []time.Duration{first}
	if first < 2*e.Repeat {
		times = nil
		for start = time.Now(); err == nil && (times == nil || time.Since(start) < e.Repeat); {
			began := time.Now()
			_, err = t.Rows(ctx, q.SQL)
			times = append(times, time.Since(began))
		}
	}
	if err != nil {
		return Timing{}, err
	}
	slices.Sort(times)
	return Timing{Time: times[(len(times)-1)/2], First: first, Rows: rows}, nil
}

func (t *Target) timeLookup(ctx context.Context, q workload.Query, e Effort) (m Timing, err error) {
	const compared, batch = 8, 8
	began := time.Now()
	keys := rand.New(rand.NewPCG(1, 1))
	key := func() any { return t.Graph.Vertices.Key(keys.Int64N(int64(t.Graph.Vertices.Count))) }
	// Without a context that can end, go-sqlite3 starts no goroutine to watch one.
	lookup := func() (*sql.Rows, error) { return t.conn.QueryContext(context.Background(), q.WithKey(key())) }
	if !q.WritesKey() {
		var stmt *sql.Stmt
		stmt, err = t.conn.PrepareContext(ctx, q.SQL)
		if err != nil {
			return m, err
		}
		defer func() { err = errors.Join(err, stmt.Close()) }()
		lookup = func() (*sql.Rows, error) { return stmt.Query(key()) }
	}
	for i := range compared {
		rows, err := collect(lookup())
		if err != nil {
			return m, err
		}
		if i == 0 {
			m.First = time.Since(began)
		}
		m.Rows = append(m.Rows, rows...)
	}
	// An engine may build an index after some runs. That is paid once, so it counts as a first run.
	for start := time.Now(); time.Since(start) < e.Repeat; {
		began = time.Now()
		if err := drain(lookup()); err != nil {
			return m, err
		}
		m.First = max(m.First, time.Since(began))
	}
	runs, start := 0, time.Now()
	for ; runs == 0 || time.Since(start) < e.Repeat; runs += batch {
		for range batch {
			if err := drain(lookup()); err != nil {
				return m, err
			}
		}
	}
	m.Time = time.Since(start) / time.Duration(runs)
	return m, nil
}

// Rows returns the result of a query.
func (t *Target) Rows(ctx context.Context, query string, args ...any) ([]result.Row, error) {
	return collect(t.conn.QueryContext(ctx, query, args...))
}

// drain fetches all rows and drops them.
func drain(rows *sql.Rows, err error) error {
	if err != nil {
		return err
	}
	for rows.Next() {
	}
	return cmp.Or(rows.Err(), rows.Close())
}

func collect(rows *sql.Rows, err error) (all []result.Row, _ error) {
	if err != nil {
		return nil, err
	}
	columns, err := rows.Columns()
	targets := make([]any, len(columns))
	for err == nil && rows.Next() {
		row := make(result.Row, len(columns))
		for i := range row {
			targets[i] = cell{&row[i]}
		}
		all, err = append(all, row), rows.Scan(targets...)
	}
	return all, cmp.Or(err, rows.Err(), rows.Close())
}

// cell reads DuckDB's several kinds of integer as SQLite's one.
type cell struct{ *result.Cell }

func (c cell) Scan(src any) error {
	switch n := src.(type) {
	case int32:
		src = int64(n)
	case *big.Int:
		if n.IsInt64() {
			src = n.Int64()
		}
	}
	return c.Cell.Scan(src)
}
