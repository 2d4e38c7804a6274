package section

import (
	"context"
	"errors"
	"time"

	"github.com/aplusdb/aplus/conformance/bench/internal/report"
	"github.com/aplusdb/aplus/conformance/bench/internal/target"
	"github.com/aplusdb/aplus/conformance/bench/internal/workload"
)

func advice(ctx context.Context, c *Config) (string, error) {
	queries := c.chosen(workload.Tuned)
	given := &report.Table{Title: "What ADVISE gives", Head: []string{"Statement", "Speed-up", "Size"}}
	times := &report.Table{
		Title: "Following ADVISE", Head: []string{"Query", "No views", "Written views", "Advised views", "Advised ÷ written"},
		Note: "The goal is at most 1.5×.",
	}
	err := c.withTransfers(ctx, func(t *target.Target) error {
		plain, err := timeAll(ctx, t, queries, target.Effort{Limit: ownLimit}, nil) // once each
		if err != nil || len(queries) == 0 {
			return err
		}
		views, err := ask(ctx, t, given)
		if err != nil {
			return err
		}
		advised, err := try(ctx, c, t, views, queries, plain)
		if err != nil {
			return err
		}
		written, err := try(ctx, c, t, workload.Views, queries, plain)
		if err != nil {
			return err
		}
		ratios := make([]report.Ratio, len(queries))
		for i, q := range queries {
			ratios[i] = speedup(advised.timings[i], written.timings[i])
			times.Add(q.Name, show(plain[i]), show(written.timings[i]), show(advised.timings[i]), ratios[i].String())
		}
		times.Add("geometric mean", "", "", "", report.Mean(ratios).String())
		times.Add("memory", "", report.Bytes(written.bytes), report.Bytes(advised.bytes))
		times.Add("built in", "", report.Duration(written.built), report.Duration(advised.built))
		return nil
	})
	return given.String() + times.String(), err
}

// trial is what a set of views costs and gives.
type trial struct {
	timings []target.Timing
	bytes   int64
	built   time.Duration
}

// try creates some views, times the queries, and drops the views again.
func try(
	ctx context.Context, c *Config, t *target.Target, views, queries []workload.Query, like []target.Timing,
) (r trial, err error) {
	r.built, err = create(ctx, t, views...)
	if err != nil {
		return r, err
	}
	r.timings, err = timeAll(ctx, t, queries, c.effort(), like)
	if err != nil {
		return r, err
	}
	for _, view := range views {
		var size target.Size
		var err error
		if !reconfigures(view) { // a layout is no index of its own
			size, err = t.Size(ctx, view.Name)
		}
		if err := errors.Join(err, t.Exec(ctx, undo(view))); err != nil {
			return r, err
		}
		r.bytes += size.Bytes
	}
	return r, nil
}

// ask returns the advice on the statements run so far.
func ask(ctx context.Context, t *target.Target, table *report.Table) (advised []workload.Query, err error) {
	start := time.Now()
	rows, err := t.Rows(ctx, "ADVISE")
	if err != nil {
		return nil, err
	}
	table.Note = "After one run of each query in the next table. It took " + report.Duration(time.Since(start)) + "."
	for _, row := range rows {
		index, speedup, bytes := workload.Query{SQL: row[0].Text, Name: row[1].Text}, row[4].Real, row[5].Int
		advised = append(advised, index)
		table.Add("`"+index.SQL+"`", report.Ratio{Value: speedup}.String(), report.Bytes(bytes))
	}
	return advised, nil
}
