package durability

import (
	"flag"
	"fmt"
	"path/filepath"
	"runtime"
	"testing"
)

var (
	accounts = flag.Int("accounts", 200_000, "vertices of the benchmarks' graph, which has 15 edges for each")
)

// subject is a driver, and the indexes that it is told to make after a load.
type subject struct{ name, driver, after string }

var (
	aplus  = subject{name: "aplus", driver: "aplus"}
	sqlite = subject{name: "sqlite", driver: "sqlite3", after: sqliteIndexes}
)

// loaded returns a closed file with the data.
func (s subject) loaded(b *testing.B, data *dataset) (path string) {
	path = filepath.Join(b.TempDir(), "graph.db")
	db := open(b, s.driver, path, "FULL")
	data.load(b, db, s.after)
	must(b, db.Close())
	return path
}

// BenchmarkCommit times transactions that insert one edge, on a tenth of the graph and on all of it.
func BenchmarkCommit(b *testing.B) {
	for _, size := range []int{*accounts / 10, *accounts} {
		for _, s := range []subject{aplus, sqlite} {
			b.Run(fmt.Sprintf("accounts=%d/%s", size, s.name), func(b *testing.B) { commits(b, s, newDataset(size)) })
		}
	}
}

func commits(b *testing.B, s subject, data *dataset) {
	path, g := s.loaded(b, data), data.graph
	for _, synchronous := range []string{"FULL", "NORMAL", "OFF"} {
		b.Run(synchronous, func(b *testing.B) {
			db := open(b, s.driver, path, synchronous)
			stmt, err := db.Prepare(insertTransfer)
			must(b, err)
			runtime.GC()
			for b.Loop() {
				must(b, g.transfer().insert(stmt))
			}
			must(b, db.Close())
		})
	}
}
