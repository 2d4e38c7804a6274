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

// subject is a driver, and where in a load it is told to make its indexes.
type subject struct{ name, driver, before, after string }

var (
	aplus = subject{name: "aplus", driver: "aplus"}
	// SQLite loads quickest if its indexes come last.
	sqlite             = subject{name: "sqlite", driver: "sqlite3", after: sqliteIndexes}
	sqliteIndexesFirst = subject{name: "indexed-sqlite", driver: "sqlite3", before: sqliteIndexes}
)

// loaded returns a closed file with the data.
func (s subject) loaded(b *testing.B, data *dataset) (path string) {
	path = filepath.Join(b.TempDir(), "graph.db")
	db := open(b, s.driver, path, "FULL")
	data.load(b, db, s.before, s.after)
	must(b, db.Close())
	return path
}

// BenchmarkLoad times a load with its indexes and its commit, and reports the size of the file once it is closed.
func BenchmarkLoad(b *testing.B) {
	data := newDataset(*accounts)
	for _, s := range []subject{aplus, sqlite, sqliteIndexesFirst} {
		b.Run(s.name, func(b *testing.B) {
			var path string
			for b.Loop() {
				path = s.loaded(b, data)
			}
			b.ReportMetric(float64(diskUse(b, path))/1e6, "file-MB")
		})
	}
}

// BenchmarkOpen times all from opening the loaded file to the answer of a first join. The file is in the system's cache.
func BenchmarkOpen(b *testing.B) {
	path := aplus.loaded(b, newDataset(*accounts))
	runtime.GC()
	for b.Loop() {
		db := open(b, "aplus", path, "FULL")
		var n int
		must(b, db.QueryRow("SELECT count(*) FROM transfer a JOIN transfer b ON b.dst = a.src WHERE a.dst = 7").Scan(&n))
		must(b, db.Close())
	}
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
