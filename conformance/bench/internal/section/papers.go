package section

import (
	"context"
	"fmt"
	"strings"

	"github.com/aplusdb/aplus/conformance/bench/internal/dataset"
	"github.com/aplusdb/aplus/conformance/bench/internal/report"
	"github.com/aplusdb/aplus/conformance/bench/internal/target"
	"github.com/aplusdb/aplus/conformance/bench/internal/workload"
)

// experiment times some queries without and with one index.
type experiment struct {
	kind, index string
	queries     []string
}

var (
	onTransfers = []experiment{
		{"primary, re-sorted", "sorted_by_kind", []string{"typed_path", "typed_triangle"}},
		{"primary, re-partitioned", "partitioned_by_kind", []string{"typed_path", "typed_triangle"}},
		{"vertex-partitioned, re-sorted", "by_day", []string{"recent_2hop", "recent_diamond"}},
		{"vertex-partitioned, re-sorted", "by_city", []string{"same_city_fan", "same_city_cycle"}},
		{"vertex-partitioned, filtered", "large_usd", []string{"large_chain"}},
		{"edge-partitioned", "money_flow", []string{"flow_3hop", "flow_4hop"}},
		{"MINMAX", "amount_ranges", []string{"largest_amounts"}},
		{"BITMAP", "currencies", []string{"rare_currency"}},
	}
	onSupply = []experiment{{"path", "supply_chain", []string{"whole_chain", "chain_and_rival"}}}
)

func papers(ctx context.Context, c *Config) (string, error) {
	table := indexTable("The kinds of index")
	if err := c.experiments(ctx, dataset.Transfers(c.Scale), onTransfers, table); err != nil {
		return "", err
	}
	err := c.experiments(ctx, dataset.Supply(c.Scale), onSupply, table)
	return table.String(), err
}

// dense repeats the experiments of the A+ paper on lists as long as those of its Orkut graph.
func dense(ctx context.Context, c *Config) (string, error) {
	const inThePaper = 6
	table := indexTable("The views on lists of 75")
	err := c.experiments(ctx, dataset.DenseTransfers(c.Scale), onTransfers[:inThePaper], table)
	return table.String(), err
}

func indexTable(title string) *report.Table {
	return &report.Table{
		Title: title,
		Note:  "Each index alone, against the default primary indexes. Memory is what it adds, also as a share of those.",
		Head:  []string{"Kind", "Index", "Memory", "Built in", "Query", "Without", "With", "Speed-up", "In the plan"},
	}
}

func (c *Config) experiments(ctx context.Context, graph dataset.Graph, list []experiment, table *report.Table) error {
	return with(ctx, target.Aplus, graph, func(t *target.Target) error {
		// Queries leave sketches on the primary indexes, which count as their size until they are built again.
		// So the size to compare with is taken before the first query.
		primary, err := t.Size(ctx, "primary")
		if err != nil {
			return err
		}
		for _, e := range list {
			if err := e.run(ctx, c, t, primary, table); err != nil {
				return err
			}
		}
		return nil
	})
}

func (e experiment) run(ctx context.Context, c *Config, t *target.Target, primary target.Size, table *report.Table) error {
	queries, index := c.chosen(workload.Named(e.queries...)), workload.Named(e.index)[0]
	if len(queries) == 0 {
		return nil
	}
	before, err := timeAll(ctx, t, queries, c.effort(), nil)
	if err != nil {
		return err
	}
	cost, err := build(ctx, t, index, primary)
	if err != nil {
		return err
	}
	after, err := timeAll(ctx, t, queries, c.effort(), before)
	if err != nil {
		return err
	}
	for i, q := range queries {
		plan, err := explain(ctx, t, "EXPLAIN "+q.SQL)
		if err != nil {
			return err
		}
		used := yesOrNo(reconfigures(index) || strings.Contains(plan, e.index))
		table.Add(e.kind, e.index, cost.memory, cost.time, q.Name, show(before[i]), show(after[i]),
			speedup(before[i], after[i]).String(), used)
	}
	return t.Exec(ctx, undo(index))
}

type buildCost struct{ memory, time string }

// build makes an index, and sets what it adds against the size of the default primary indexes.
func build(ctx context.Context, t *target.Target, index workload.Query, primary target.Size) (buildCost, error) {
	took, err := create(ctx, t, index)
	if err != nil {
		return buildCost{}, err
	}
	name, replaced := index.Name, int64(0)
	if reconfigures(index) {
		name, replaced = "primary", primary.Bytes
	}
	size, err := t.Size(ctx, name)
	added := size.Bytes - replaced
	return buildCost{
		fmt.Sprintf("%s (%+.0f%%)", report.Bytes(max(0, added)), 100*float64(added)/float64(primary.Bytes)),
		report.Duration(took),
	}, err
}

func reconfigures(index workload.Query) bool { return strings.HasPrefix(index.SQL, "RECONFIGURE") }

// undo returns the statement that takes a definition back.
func undo(index workload.Query) string {
	switch {
	case reconfigures(index):
		return workload.Named("default_layout")[0].SQL
	case strings.HasPrefix(index.SQL, "CREATE INDEX"):
		return "DROP INDEX " + index.Name
	}
	return "DROP MATERIALIZED VIEW " + index.Name
}

// explain returns the lines of an EXPLAIN as one text.
func explain(ctx context.Context, t *target.Target, statement string) (string, error) {
	rows, err := t.Rows(ctx, statement)
	var plan strings.Builder
	for _, row := range rows {
		plan.WriteString(row[0].Text + "\n")
	}
	return plan.String(), err
}
