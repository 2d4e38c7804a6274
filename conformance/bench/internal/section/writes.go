package section

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/aplusdb/aplus/conformance/bench/internal/report"
	"github.com/aplusdb/aplus/conformance/bench/internal/target"
	"github.com/aplusdb/aplus/conformance/bench/internal/workload"
)

// insertEdges commits new edges one by one until there are n or stop is done. It returns the commits a second.
func insertEdges(stop context.Context, t *target.Target, n int) (rate float64, done int, err error) {
	stmt, err := t.DB.Prepare(target.InsertInto(t.Graph.Edges))
	if err != nil {
		return 0, 0, err
	}
	start := time.Now()
	for row := range t.Graph.Edges.More(n) {
		_, err = stmt.Exec(row...)
		if err != nil {
			break
		}
		done++
		if stop.Err() != nil {
			break
		}
	}
	return float64(done) / time.Since(start).Seconds(), done, errors.Join(err, stmt.Close())
}

func upkeep(ctx context.Context, c *Config) (string, error) {
	// The engine merges a table when a sixteenth of it has changed, and the rate should pay for that.
	const share, longest = 15, 10 * time.Second
	table := &report.Table{
		Title: "Upkeep", Head: []string{"View", "Inserts", "A second", "Share of the rate without", "Goal", "Met"},
		Note: "Single-edge inserts, each its own transaction, until the table has grown by a fifteenth, which includes a merge, or for 10 s.",
	}
	var without float64
	for _, run := range []struct {
		views []workload.Query
		goal  float64
	}{{nil, 0}, {workload.Named("by_day"), 0.5}, {workload.Named("large_usd"), 0.5}, {workload.Named("money_flow"), 0.1}} {
		err := c.withTransfers(ctx, func(t *target.Target) error {
			if _, err := create(ctx, t, run.views...); err != nil {
				return err
			}
			stop, cancel := context.WithTimeout(ctx, longest)
			defer cancel()
			rate, done, err := insertEdges(stop, t, t.Graph.Edges.Count/share)
			if run.views == nil {
				without = rate
				table.Add("none", report.Number(float64(done)), report.Number(rate))
			} else {
				table.Add(run.views[0].Name, report.Number(float64(done)), report.Number(rate),
					report.Number(rate/without), report.Number(run.goal), yesOrNo(rate/without >= run.goal))
			}
			return err
		})
		if err != nil {
			return "", err
		}
	}
	return table.String(), nil
}

func changes(ctx context.Context, c *Config) (string, error) {
	table := &report.Table{
		Title: "Queries between merges", Head: []string{"Query", "Merged", "0.1% updated", "2% updated"},
		Note: "The updates write the same values again, to edges all over the graph.",
	}
	queries := c.chosen(workload.Named("triangle", "path3", "same_city_fan", "flow_3hop"))
	err := c.withTransfers(ctx, func(t *target.Target) error {
		merged, err := timeAll(ctx, t, queries, c.effort(), nil)
		if err != nil {
			return err
		}
		rows := make([][]string, len(queries))
		for _, edges := range []string{"id % 1000 = 0", "id % 1000 BETWEEN 1 AND 19"} {
			if err := t.Exec(ctx, "UPDATE Transfer SET amount = amount WHERE "+edges); err != nil {
				return err
			}
			changed, err := timeAll(ctx, t, queries, c.effort(), merged)
			if err != nil {
				return err
			}
			for i, m := range changed {
				rows[i] = append(rows[i], show(m))
			}
		}
		for i, q := range queries {
			table.Add(append([]string{q.Name, show(merged[i])}, rows[i]...)...)
		}
		return nil
	})
	return table.String(), err
}

func writer(ctx context.Context, c *Config) (string, error) {
	table := &report.Table{
		Title: "Lookups beside a writer", Head: []string{"Lookup", "Alone", "Beside the writer", "Share of its speed"},
	}
	queries := c.chosen(workload.Named("by_key", "payees", "second_circle", "own_triangles"))
	effort := target.Effort{Repeat: 3 * c.Repeat, Limit: ownLimit}
	err := c.withTransfers(ctx, func(t *target.Target) error {
		alone, err := timeAll(ctx, t, queries, effort, nil)
		if err != nil {
			return err
		}
		stop, cancel := context.WithCancel(ctx)
		ended := make(chan error)
		var rate float64
		go func() {
			var err error
			rate, _, err = insertEdges(stop, t, math.MaxInt32)
			ended <- err
		}()
		beside, err := timeAll(ctx, t, queries, effort, nil)
		cancel()
		if err := errors.Join(err, <-ended); err != nil {
			return err
		}
		table.Note = "A second connection commits one new edge after the other, " + report.Number(rate) +
			" a second. The goal is 0.7 of the speed."
		for i, q := range queries {
			table.Add(q.Name, show(alone[i]), show(beside[i]), report.Number(speedup(alone[i], beside[i]).Value))
		}
		return nil
	})
	return table.String(), err
}
