package section

import (
	"context"
	"time"

	"github.com/aplusdb/aplus/conformance/bench/internal/report"
	"github.com/aplusdb/aplus/conformance/bench/internal/target"
	"github.com/aplusdb/aplus/conformance/bench/internal/workload"
)

func advice(ctx context.Context, c *Config) (string, error) {
	queries := c.chosen(workload.Tuned)
	given := &report.Table{Title: "What ADVISE gives", Head: []string{"Statement", "Estimated speed-up", "Estimated size", "Size"}}
	times := &report.Table{Title: "Following ADVISE", Head: []string{"Query", "No views", "Written views", "Advised views", "Advised ÷ written"},
		Note: "The goal is at most 1.5×."}
	err := c.withTransfers(ctx, func(t *target.Target) error {
		plain, err := timeAll(ctx, t, queries, target.Effort{Limit: ownLimit}, nil) // once each
		if err != nil || len(queries) == 0 {
			return err
		}
		views, err := follow(ctx, t, given)
		if err != nil {
			return err
		}
		advised, err := timeAll(ctx, t, queries, c.effort(), plain)
		if err != nil {
			return err
		}
		for _, view := range views {
			if err := t.Exec(ctx, undo(view)); err != nil {
				return err
			}
		}
		if _, err := create(ctx, t, workload.Views...); err != nil {
			return err
		}
		written, err := timeAll(ctx, t, queries, c.effort(), plain)
		if err != nil {
			return err
		}
		ratios := make([]report.Ratio, len(queries))
		for i, q := range queries {
			ratios[i] = speedup(advised[i], written[i])
			times.Add(q.Name, show(plain[i]), show(written[i]), show(advised[i]), ratios[i].String())
		}
		times.Add("geometric mean", "", "", "", report.Mean(ratios).String())
		return nil
	})
	return given.String() + times.String(), err
}

// follow asks for advice on the statements run so far, and creates all that it names.
func follow(ctx context.Context, t *target.Target, table *report.Table) (created []workload.Query, err error) {
	start := time.Now()
	rows, err := t.Rows(ctx, "ADVISE")
	if err != nil {
		return nil, err
	}
	table.Note = "After one run of each query in the next table. It took " + report.Duration(time.Since(start)) + "."
	for _, row := range rows {
		index, speedup, bytes := workload.Query{SQL: row[0].Text, Name: row[1].Text}, row[4].Real, row[5].Int
		if _, err := create(ctx, t, index); err != nil {
			return nil, err
		}
		size, err := t.Size(ctx, index.Name)
		if err != nil {
			return nil, err
		}
		created = append(created, index)
		table.Add("`"+index.SQL+"`", report.Ratio{Value: speedup}.String(), report.Bytes(bytes), report.Bytes(size.Bytes))
	}
	return created, nil
}
