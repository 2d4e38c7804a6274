package section

import (
	"context"
	"runtime"

	"github.com/aplusdb/aplus/conformance/bench/internal/report"
	"github.com/aplusdb/aplus/conformance/bench/internal/target"
	"github.com/aplusdb/aplus/conformance/bench/internal/workload"
)

func cores(ctx context.Context, c *Config) (string, error) {
	table := &report.Table{Title: "One core against two", Note: "The long queries, with GOMAXPROCS at 1 and at 2. The goal is 1.7×.",
		Head: []string{"Query", "One", "Two", "Speed-up"}}
	queries := c.chosen(workload.Named("triangle", "diamond", "clique4", "cycle4", "dated_cycle", "distinct_pairs", "same_city_fan", "flow_3hop"))
	err := c.withTransfers(ctx, func(t *target.Target) error {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
		one, err := timeAll(ctx, t, queries, c.effort(), nil)
		if err != nil {
			return err
		}
		runtime.GOMAXPROCS(2)
		two, err := timeAll(ctx, t, queries, c.effort(), one)
		if err != nil || len(queries) == 0 {
			return err
		}
		ratios := make([]report.Ratio, len(queries))
		for i, q := range queries {
			ratios[i] = speedup(one[i], two[i])
			table.Add(q.Name, show(one[i]), show(two[i]), ratios[i].String())
		}
		table.Add("geometric mean", "", "", report.Mean(ratios).String())
		return nil
	})
	return table.String(), err
}
