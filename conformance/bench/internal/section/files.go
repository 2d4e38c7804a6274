package section

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/aplusdb/aplus/conformance/bench/internal/dataset"
	"github.com/aplusdb/aplus/conformance/bench/internal/report"
	"github.com/aplusdb/aplus/conformance/bench/internal/target"
	"github.com/aplusdb/aplus/conformance/bench/internal/workload"
)

// coldLookups is how many lookups follow the first while the file is not yet in the system's cache.
const coldLookups = 20

func files(ctx context.Context, c *Config) (string, error) {
	folder, err := os.MkdirTemp("", "bench")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(folder) }() // it is temporary
	table := &report.Table{
		Title: "Files",
		Head: []string{
			"Engine", "Load", "Size", "Opening and a first lookup, cold", "The next lookups, cold",
			"by_key, warm", "payees, warm", "triangle, warm",
		},
		Note: "Cold means that the file was dropped from the system's cache, which only Linux does here. That lookup is payees.",
	}
	graph := dataset.Transfers(c.Scale)
	var like []target.Timing
	for _, driver := range append([]string{target.Aplus}, c.Peers...) {
		path := filepath.Join(folder, driver+".db")
		row, err := storeGraph(ctx, driver, path, graph)
		if err != nil {
			return "", err
		}
		t, cold, err := openCold(ctx, driver, path, graph)
		if err != nil {
			return "", err
		}
		effort := target.Effort{Repeat: c.Repeat, Limit: c.PeerLimit}
		warm, err := timeAll(ctx, t, workload.Named("by_key", "payees", "triangle"), effort, like)
		if err := errors.Join(err, t.Close()); err != nil {
			return "", err
		}
		like = warm
		table.Add(append(append(row, cold...), show(warm[0]), show(warm[1]), show(warm[2]))...)
	}
	return table.String(), nil
}

// storeGraph loads a graph into a file and closes it. It returns the engine, the time and the file's size.
func storeGraph(ctx context.Context, driver, path string, graph dataset.Graph) ([]string, error) {
	start := time.Now()
	t, err := target.Open(ctx, driver, path, graph)
	if err != nil {
		return nil, err
	}
	if err := t.Close(); err != nil {
		return nil, err
	}
	took := time.Since(start)
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	return []string{driver, report.Duration(took), report.Number(float64(info.Size())/1e6) + " MB"}, nil
}

// openCold opens a file that is not in the cache. It returns the time to the first lookup's rows, and that of a later one.
func openCold(ctx context.Context, driver, path string, graph dataset.Graph) (*target.Target, []string, error) {
	if err := dropFromCache(path); err != nil {
		return nil, nil, err
	}
	lookup, keys := workload.Named("payees")[0], rand.New(rand.NewPCG(2, 2))
	start := time.Now()
	t, err := target.Reopen(ctx, driver, path, graph)
	if err != nil {
		return nil, nil, err
	}
	var first time.Duration
	for i := range 1 + coldLookups {
		key := graph.Vertices.Key(keys.Int64N(int64(graph.Vertices.Count)))
		if _, err := t.Rows(ctx, lookup.SQL, key); err != nil {
			return nil, nil, errors.Join(err, t.Close())
		}
		if i == 0 {
			first = time.Since(start)
		}
	}
	return t, []string{report.Duration(first), report.Duration((time.Since(start) - first) / coldLookups)}, nil
}
