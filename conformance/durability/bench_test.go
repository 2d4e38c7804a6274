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
	drivers  = []string{"aplus", "sqlite3"}
)

// BenchmarkLoad times a load with its indexes and its commit, and reports the size of the file once it is closed.
func BenchmarkLoad(b *testing.B) {
	for _, driver := range drivers {
		b.Run(driver, func(b *testing.B) {
			var path string
			for b.Loop() {
				path = filepath.Join(b.TempDir(), "graph.db")
				db := open(b, driver, path, "FULL")
				newGraph(*accounts).load(b, driver, db)
				must(b, db.Close())
			}
			b.ReportMetric(float64(diskUse(b, path))/1e6, "file-MB")
		})
	}
}

// BenchmarkOpen times all from opening the loaded file to the answer of a first join. The file is in the system's cache.
func BenchmarkOpen(b *testing.B) {
	path := filepath.Join(b.TempDir(), "graph.db")
	db := open(b, "aplus", path, "FULL")
	newGraph(*accounts).load(b, "aplus", db)
	must(b, db.Close())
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
		for _, driver := range drivers {
			b.Run(fmt.Sprintf("accounts=%d/%s", size, driver), func(b *testing.B) { commits(b, driver, newGraph(size)) })
		}
	}
}

func commits(b *testing.B, driver string, g *graph) {
	path := filepath.Join(b.TempDir(), "graph.db")
	db := open(b, driver, path, "FULL")
	g.load(b, driver, db)
	must(b, db.Close())
	for _, synchronous := range []string{"FULL", "NORMAL", "OFF"} {
		b.Run(synchronous, func(b *testing.B) {
			db := open(b, driver, path, synchronous)
			stmt, err := db.Prepare(insertTransfer)
			must(b, err)
			runtime.GC()
			for b.Loop() {
				_, err := stmt.Exec(g.transfer()...)
				must(b, err)
			}
			must(b, db.Close())
		})
	}
}
