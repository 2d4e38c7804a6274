package section

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/aplusdb/aplus/conformance/bench/internal/dataset"
	"github.com/aplusdb/aplus/conformance/bench/internal/report"
	"github.com/aplusdb/aplus/conformance/bench/internal/target"
	"github.com/aplusdb/aplus/conformance/bench/internal/workload"
)

// series is the timings of all queries on one database.
type series struct {
	name    string
	db      *target.Target
	effort  target.Effort
	loaded  time.Duration
	timings []target.Timing
}

// comparison holds aplus, perhaps aplus with views, and then the peers.
type comparison struct {
	queries   []workload.Query
	series    []series
	firstPeer int
}

func (c *comparison) peers() []series { return c.series[c.firstPeer:] }

func (c *comparison) close() (err error) {
	for _, s := range c.series {
		err = errors.Join(err, s.db.Close())
	}
	return err
}

func peers(ctx context.Context, c *Config) (_ string, err error) {
	all := &comparison{queries: c.chosen(workload.Transfers)}
	defer func() { err = errors.Join(err, all.close()) }()
	if err := all.load(ctx, c); err != nil {
		return "", err
	}
	if err := all.measure(ctx); err != nil {
		return "", err
	}
	if c.Chart != "" {
		err = os.WriteFile(c.Chart, []byte(all.chart().SVG()), 0o644)
	}
	return all.times().String() + all.means().String(), err
}

// open loads a graph into some databases of aplus, and into the peers.
func (c *comparison) open(ctx context.Context, config *Config, graph dataset.Graph, own ...string) error {
	c.firstPeer = len(own)
	for i, driver := range slices.Concat(own, config.Peers) {
		db, err := target.Open(ctx, driver, ":memory:", graph)
		if err != nil {
			return err
		}
		s := series{name: driver, db: db, effort: config.effort(), loaded: db.Loaded}
		if i >= c.firstPeer {
			s.effort.Limit = config.PeerLimit
		}
		c.series = append(c.series, s)
	}
	return nil
}

func (c *comparison) load(ctx context.Context, config *Config) error {
	if err := c.open(ctx, config, dataset.Transfers(config.Scale), target.Aplus, target.Aplus); err != nil {
		return err
	}
	tuned := &c.series[1]
	built, err := create(ctx, tuned.db, workload.Views...)
	tuned.name, tuned.loaded = "aplus with views", tuned.loaded+built
	return err
}

// measure times a query on all databases before the next, so that a machine whose speed drifts is fair to them.
func (c *comparison) measure(ctx context.Context) error {
	for q := range c.queries {
		var like []target.Timing
		for i := range c.series {
			s := &c.series[i]
			timing, err := timeAll(ctx, s.db, c.queries[q:q+1], s.effort, like)
			if err != nil {
				return err
			}
			s.timings = append(s.timings, timing...)
			like = c.series[0].timings[q:]
		}
	}
	return nil
}

func (c *comparison) times() *report.Table {
	t := &report.Table{Title: "Beside the peers", Head: []string{"Query"},
		Note: "A peer that was stopped has a lower bound, marked >. The rows of every run that finished are the same as those of aplus."}
	load := []string{"loading and indexing"}
	for _, s := range c.series {
		t.Head, load = append(t.Head, s.name), append(load, report.Duration(s.loaded))
	}
	for _, peer := range c.peers() {
		t.Head = append(t.Head, peer.name+" ÷ aplus")
	}
	for i, q := range c.queries {
		row := []string{q.Name}
		for _, s := range c.series {
			row = append(row, show(s.timings[i]))
		}
		for _, peer := range c.peers() {
			row = append(row, speedup(peer.timings[i], c.series[0].timings[i]).String())
		}
		t.Add(row...)
	}
	t.Add(load...)
	return t
}

func newMeans(title string) *report.Table {
	return &report.Table{Title: title, Head: []string{"Queries", "Of", "Over", "Geometric mean", "Least", "Slower on"},
		Note: "How many times faster aplus is. The last column names the queries that take over a tenth longer."}
}

func isNoLookup(q workload.Query) bool { return !q.IsLookup() }

func (c *comparison) means() *report.Table {
	t := newMeans("Speed-ups in all")
	tuned := func(q workload.Query) bool { return slices.Contains(workload.Tuned, q) }
	for _, peer := range c.peers() {
		c.addMean(t, "lookups", workload.Query.IsLookup, c.series[0], peer)
		c.addMean(t, "all but lookups", isNoLookup, c.series[0], peer)
		c.addMean(t, "those with views", tuned, c.series[1], peer)
	}
	c.addMean(t, "those with views", tuned, c.series[1], c.series[0])
	c.addMean(t, "the others", func(q workload.Query) bool { return !tuned(q) }, c.series[1], c.series[0])
	return t
}

func (c *comparison) addMean(t *report.Table, group string, member func(workload.Query) bool, own, other series) {
	var ratios []report.Ratio
	var least report.Ratio
	var slower []string
	for i, q := range c.queries {
		if !member(q) {
			continue
		}
		r := speedup(other.timings[i], own.timings[i])
		ratios = append(ratios, r)
		if len(ratios) == 1 || r.Value < least.Value {
			least = r
		}
		if r.Value < 1/1.1 && !r.AtLeast {
			slower = append(slower, q.Name)
		}
	}
	if len(ratios) > 0 {
		t.Add(group, own.name, other.name, report.Mean(ratios).String(), least.String(), strings.Join(slower, ", "))
	}
}

func (c *comparison) chart() *report.Chart {
	chart := &report.Chart{Rows: make([]report.ChartRow, len(c.queries))}
	for _, s := range c.series {
		chart.Series = append(chart.Series, s.name)
		for i, m := range s.timings {
			row := &chart.Rows[i]
			row.Name, row.Points = c.queries[i].Name, append(row.Points, report.Point{Time: m.Time, AtLeast: m.Stopped})
		}
	}
	return chart
}
