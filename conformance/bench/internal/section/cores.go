package section

import (
	"context"
	"runtime"

	"github.com/aplusdb/aplus/conformance/bench/internal/report"
	"github.com/aplusdb/aplus/conformance/bench/internal/target"
	"github.com/aplusdb/aplus/conformance/bench/internal/workload"
)

func cores(ctx context.Context, c *Config) (string, error) {
	table := &report.Table{
		Title: "One core against two", Note: "The long queries, with GOMAXPROCS at 1 and at 2. The goal is 1.7×.",
		Head: []string{"Query", "One", "Two", "Speed-up"},
	}
	queries := c.chosen(workload.Named("triangle", "diamond", "clique4", "cycle4", "dated_cycle",
		"distinct_pairs", "same_city_fan", "flow_3hop"))
	err := c.withTransfers(ctx, func(t *target.Target) error {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
		ratios := make([]report.Ratio, len(queries))
		for i, q := range queries {
			runtime.GOMAXPROCS(1)
			one, err := timeAll(ctx, t, queries[i:i+1], c.effort(), nil)
			if err != nil {
				return err
			}
			runtime.GOMAXPROCS(2)
			two, err := timeAll(ctx, t, queries[i:i+1], c.effort(), one)
			if err != nil {
				return err
			}
			ratios[i] = speedup(one[0], two[0])
			table.Add(q.Name, show(one[0]), show(two[0]), ratios[i].String())
		}
		if len(ratios) > 0 {
			table.Add("geometric mean", "", "", report.Mean(ratios).String())
		}
		return nil
	})
	return table.String(), err
}
