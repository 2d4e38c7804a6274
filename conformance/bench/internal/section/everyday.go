package section

import (
	"context"
	"errors"

	"github.com/aplusdb/aplus/conformance/bench/internal/dataset"
	"github.com/aplusdb/aplus/conformance/bench/internal/report"
	"github.com/aplusdb/aplus/conformance/bench/internal/target"
	"github.com/aplusdb/aplus/conformance/bench/internal/workload"
)

// The names of the schemas: the transfer graph, and the messages with each kind of key.
const (
	Transfers = "transfers"
	IDs       = "ids"
	Emails    = "emails"
)

// schema returns the graph and the queries that have a name.
func (c *Config) schema(name string) (dataset.Graph, []workload.Query) {
	switch name {
	case IDs:
		return dataset.Messages(c.Scale, dataset.SparseID), c.chosen(workload.Messages)
	case Emails:
		return dataset.Messages(c.Scale, dataset.Email), c.chosen(workload.Messages)
	}
	return dataset.Transfers(c.Scale), c.chosen(workload.Transfers)
}

// everyday compares aplus with the peers on a schema that declares nothing, once for each kind of key.
func everyday(ctx context.Context, c *Config) (string, error) {
	byID, err := everydayWith(ctx, c, IDs, "sparse 64-bit keys")
	if err != nil {
		return "", err
	}
	byEmail, err := everydayWith(ctx, c, Emails, "e-mail addresses as keys")
	return byID + byEmail, err
}

func everydayWith(ctx context.Context, c *Config, schema, keys string) (_ string, err error) {
	graph, queries := c.schema(schema)
	all := &comparison{queries: queries}
	defer func() { err = errors.Join(err, all.close()) }()
	if err := all.open(ctx, c, graph, target.Aplus); err != nil {
		return "", err
	}
	if err := all.measure(ctx); err != nil {
		return "", err
	}

	times := all.times()
	times.Title = "An everyday schema with " + keys
	times.Note = "aplus has no key and no index here, while the peers have theirs. " + times.Note
	means := newMeans("Speed-ups with " + keys)
	for _, peer := range all.peers() {
		all.addMean(means, "lookups", workload.Query.IsLookup, all.series[0], peer)
		all.addMean(means, "all but lookups", isNoLookup, all.series[0], peer)
	}
	return times.String() + means.String() + all.firstRuns(keys).String(), nil
}

// firstRuns shows what aplus pays once. The queries run in the order of the table, on one database.
func (c *comparison) firstRuns(keys string) *report.Table {
	t := &report.Table{
		Title: "First runs with " + keys,
		Head:  []string{"Query", "First run", "Later runs"},
		Note: "On aplus. A first run includes planning, and building what no earlier query has built. " +
			"For a lookup it is the slowest of the runs that warm it up.",
	}
	for i, m := range c.series[0].timings {
		t.Add(c.queries[i].Name, report.Above(m.Stopped)+report.Duration(m.First), show(m))
	}
	return t
}
