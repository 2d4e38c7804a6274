// Package section holds the benchmark's experiments. Each loads its own databases, compares the rows of
// all that it times, and gives tables. It is the inside of the benchmark. Sections run one at a time.
package section

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"runtime"
	"slices"
	"time"

	"github.com/aplusdb/aplus/conformance/bench/internal/dataset"
	"github.com/aplusdb/aplus/conformance/bench/internal/report"
	"github.com/aplusdb/aplus/conformance/bench/internal/target"
	"github.com/aplusdb/aplus/conformance/bench/internal/workload"
)

// Config is what the flags say.
type Config struct {
	Scale     float64
	Only      *regexp.Regexp // the names of the queries to run
	Peers     []string
	PeerLimit time.Duration
	Repeat    time.Duration
	Chart     string // the file that the peers section draws; optional

	// For the profile section.
	Schema     string
	Views      bool
	CPUProfile string
}

// Section is a named experiment. Run returns Markdown.
type Section struct {
	Name string
	Run  func(context.Context, *Config) (string, error)
}

// Usual holds the sections of a default run.
var Usual = []Section{
	{"peers", peers}, {"papers", papers}, {"dense", dense}, {"memory", memory}, {"upkeep", upkeep}, {"advice", advice},
	{"cores", cores}, {"changes", changes}, {"writer", writer}, {"plans", plans}, {"everyday", everyday},
	{"files", files}, {"programs", programs}, {"applications", applications},
}

// All holds those, and the sections that run only if they are asked for.
var All = slices.Concat(Usual, []Section{{"growth", growth}, {"profile", profile}})

// ownLimit keeps a query that aplus is very slow on from holding up the run.
const ownLimit = time.Minute

func (c *Config) effort() target.Effort { return target.Effort{Repeat: c.Repeat, Limit: ownLimit} }

// chosen returns the queries that Only matches.
func (c *Config) chosen(queries []workload.Query) []workload.Query {
	return slices.DeleteFunc(slices.Clone(queries), func(q workload.Query) bool { return !c.Only.MatchString(q.Name) })
}

// with calls use with a graph freshly loaded into a database.
func with(ctx context.Context, driver string, graph dataset.Graph, use func(*target.Target) error) error {
	t, err := target.Open(ctx, driver, ":memory:", graph)
	if err != nil {
		return err
	}
	runtime.GC() // of what loading has left
	return errors.Join(use(t), t.Close())
}

// withTransfers calls use with the transfer graph in aplus.
func (c *Config) withTransfers(ctx context.Context, use func(*target.Target) error) error {
	return with(ctx, target.Aplus, dataset.Transfers(c.Scale), use)
}

// timeAll times each query. Unless like is nil, the rows must be those of its timings.
func timeAll(
	ctx context.Context, t *target.Target, queries []workload.Query, e target.Effort, like []target.Timing,
) ([]target.Timing, error) {
	timings := make([]target.Timing, len(queries))
	for i, q := range queries {
		var err error
		timings[i], err = t.Time(ctx, q, e)
		if err != nil {
			return nil, err
		}
		if like == nil {
			continue
		}
		if err := timings[i].Check(like[i]); err != nil {
			return nil, fmt.Errorf("%s on %s: %w", q.Name, t.Driver, err)
		}
	}
	return timings, nil
}

// create runs definitions, and returns how long they took.
func create(ctx context.Context, t *target.Target, definitions ...workload.Query) (time.Duration, error) {
	defer runtime.GC()
	start := time.Now()
	for _, d := range definitions {
		if err := t.Exec(ctx, d.SQL); err != nil {
			return 0, err
		}
	}
	return time.Since(start), nil
}

func show(m target.Timing) string { return report.Above(m.Stopped) + report.Duration(m.Time) }

// speedup returns how many times faster the second is.
func speedup(slow, fast target.Timing) report.Ratio {
	return report.Ratio{Value: float64(slow.Time) / float64(fast.Time), AtLeast: slow.Stopped}
}
