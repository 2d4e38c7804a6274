package section

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/pprof"
	"strings"

	"github.com/aplusdb/aplus/conformance/bench/internal/report"
	"github.com/aplusdb/aplus/conformance/bench/internal/target"
	"github.com/aplusdb/aplus/conformance/bench/internal/workload"
)

// profile times aplus alone, and shows its plans. The CPU profile covers the timed runs only.
func profile(ctx context.Context, c *Config) (string, error) {
	table := &report.Table{Title: "aplus alone", Head: []string{"Query", "Time"}}
	graph, queries := c.schema(c.Schema)
	var plans strings.Builder
	err := with(ctx, target.Aplus, graph, func(t *target.Target) error {
		table.Note = "Loaded in " + report.Duration(t.Loaded) + "."
		if c.Views {
			if _, err := create(ctx, t, workload.Views...); err != nil {
				return err
			}
		}
		for _, q := range queries {
			plan, err := explain(ctx, t, "EXPLAIN ANALYZE "+q.WithKey(graph.Vertices.Key(1)))
			if err != nil {
				return err
			}
			fmt.Fprintf(&plans, "%s\n```\n%s```\n\n", q.Name, plan)
		}
		return profiled(c.CPUProfile, func() error {
			timings, err := timeAll(ctx, t, queries, c.effort(), nil)
			for i, m := range timings {
				table.Add(queries[i].Name, show(m))
			}
			return err
		})
	})
	return plans.String() + table.String(), err
}

func profiled(path string, work func() error) error {
	if path == "" {
		return work()
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	if err = pprof.StartCPUProfile(file); err == nil {
		err = work()
		pprof.StopCPUProfile()
	}
	return errors.Join(err, file.Close())
}
