package section

import (
	"context"
	"time"

	"github.com/aplusdb/aplus/conformance/bench/internal/dataset"
	"github.com/aplusdb/aplus/conformance/bench/internal/report"
	"github.com/aplusdb/aplus/conformance/bench/internal/target"
)

// growthFactor is how many times larger the second graph is. Its lists are as long, so a query over the whole graph has
// that much more work, and a lookup has the same.
const growthFactor = 10

// sized is the figures of one size of the graph.
type sized struct {
	loaded  time.Duration
	heap    int64
	timings []target.Timing
}

func growth(ctx context.Context, c *Config) (string, error) {
	small, err := c.measureSize(ctx, 1)
	if err != nil {
		return "", err
	}
	large, err := c.measureSize(ctx, growthFactor)
	if err != nil {
		return "", err
	}
	table := &report.Table{
		Title: "Ten times the size", Note: "Heap is Go's live heap after loading.",
		Head: []string{"What", "As it is", "Ten times", "Growth"},
	}
	table.Add("loading", report.Duration(small.loaded), report.Duration(large.loaded),
		report.Ratio{Value: float64(large.loaded) / float64(small.loaded)}.String())
	table.Add("heap", report.Bytes(small.heap), report.Bytes(large.heap),
		report.Ratio{Value: float64(large.heap) / float64(small.heap)}.String())
	var lookups, others []report.Ratio
	_, queries := c.schema(Transfers)
	for i, q := range queries {
		grown := speedup(large.timings[i], small.timings[i])
		table.Add(q.Name, show(small.timings[i]), show(large.timings[i]), grown.String())
		if q.IsLookup() {
			lookups = append(lookups, grown)
		} else {
			others = append(others, grown)
		}
	}
	table.Add("geometric mean of the lookups", "", "", report.Mean(lookups).String())
	table.Add("geometric mean of the others", "", "", report.Mean(others).String())
	return table.String(), nil
}

func (c *Config) measureSize(ctx context.Context, factor float64) (s sized, err error) {
	_, queries := c.schema(Transfers)
	effort := c.effort()
	effort.Repeat = time.Duration(factor * float64(effort.Repeat)) // for as many runs
	before := liveHeap()
	err = with(ctx, target.Aplus, dataset.Transfers(factor*c.Scale), func(t *target.Target) (err error) {
		s.loaded = t.Loaded
		s.heap = liveHeap() - before
		s.timings, err = timeAll(ctx, t, queries, effort, nil)
		return err
	})
	return s, err
}
