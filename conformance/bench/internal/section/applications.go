package section

import (
	"context"
	"errors"

	"github.com/aplusdb/aplus/conformance/bench/internal/dataset"
	"github.com/aplusdb/aplus/conformance/bench/internal/report"
	"github.com/aplusdb/aplus/conformance/bench/internal/target"
	"github.com/aplusdb/aplus/conformance/bench/internal/workload"
)

// applications compares aplus with SQLite on the schemas of three programs. Both get the same statements.
func applications(ctx context.Context, c *Config) (string, error) {
	table := &report.Table{
		Title: "Three applications", Note: "Both have the applications' own indexes.",
		Head: []string{"Application", "Query", "aplus", "SQLite", "SQLite ÷ aplus"},
	}
	for _, a := range workload.Applications() {
		queries := c.chosen(a.Queries)
		if len(queries) == 0 {
			continue
		}
		own, err := c.timeApplication(ctx, target.Aplus, a, c.effort(), nil)
		if err != nil {
			return "", err
		}
		others, err := c.timeApplication(ctx, target.SQLite, a, target.Effort{Repeat: c.Repeat, Limit: c.PeerLimit}, own)
		if err != nil {
			return "", err
		}
		for i, q := range queries {
			table.Add(a.Name, q.Name, show(own[i]), show(others[i]), speedup(others[i], own[i]).String())
		}
	}
	return table.String(), nil
}

func (c *Config) timeApplication(
	ctx context.Context, driver string, a workload.Application, e target.Effort, like []target.Timing,
) (_ []target.Timing, err error) {
	size := max(200, int(20_000*c.Scale))
	t, err := target.Reopen(ctx, driver, ":memory:", dataset.Graph{Vertices: dataset.Table{Count: size}})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, t.Close()) }()
	if _, err := create(ctx, t, workload.Query{SQL: a.Script(size)}); err != nil {
		return nil, err
	}
	return timeAll(ctx, t, c.chosen(a.Queries), e, like)
}
