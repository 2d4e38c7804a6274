package section

import (
	"context"
	"runtime"

	"github.com/aplusdb/aplus/conformance/bench/internal/report"
	"github.com/aplusdb/aplus/conformance/bench/internal/target"
	"github.com/aplusdb/aplus/conformance/bench/internal/workload"
)

// The goals, in bytes.
const (
	heapPerEdge  = 32
	perOffset    = 1.5
	perBoundEdge = 3
)

func memory(ctx context.Context, c *Config) (string, error) {
	table := &report.Table{
		Title: "Memory", Head: []string{"What", "Heap", "aplus_indexes", "Entries", "Heap an entry", "Goal", "Met"},
		Note: "Heap is the growth of Go's live heap. The goals: 32 bytes an edge for both tables with the primary indexes; " +
			"1.5 bytes an entry for a view, and 3 more for each bound edge of an edge-partitioned one.",
	}
	last := liveHeap()
	err := c.withTransfers(ctx, func(t *target.Target) error {
		edges := float64(t.Graph.Edges.Count)
		add := func(what string, size target.Size, goal float64) {
			grown := liveHeap() - last
			last += grown
			table.Add(what, report.Bytes(grown), report.Bytes(size.Bytes), report.Number(float64(size.Entries)),
				report.Number(float64(grown)/float64(size.Entries))+" B", report.Bytes(int64(goal)),
				yesOrNo(float64(grown) <= goal))
		}
		primary, err := t.Size(ctx, "primary")
		if err != nil {
			return err
		}
		add("tables and primary indexes", target.Size{Entries: int64(edges), Bytes: primary.Bytes}, heapPerEdge*edges)
		for _, view := range []struct {
			name, what string
			boundEdges float64
		}{
			{"by_day", "re-sorted, one direction", 0}, {"by_city", "re-sorted, both directions", 0},
			{"money_flow", "edge-partitioned", edges},
		} {
			if _, err := create(ctx, t, workload.Named(view.name)...); err != nil {
				return err
			}
			size, err := t.Size(ctx, view.name)
			if err != nil {
				return err
			}
			add(view.name+": "+view.what, size, perOffset*float64(size.Entries)+perBoundEdge*view.boundEdges)
		}
		return nil
	})
	return table.String(), err
}

func yesOrNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}

func liveHeap() int64 {
	runtime.GC()
	runtime.GC() // pools are emptied by the second
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
