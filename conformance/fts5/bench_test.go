//go:build sqlite_fts5

package fts5

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/graphcore/fulltext"
	"github.com/aplusdb/aplus/graphcore/fulltext/fulltexttest"
	"github.com/aplusdb/aplus/graphcore/fulltext/query"
)

// corpus returns 20,000 documents of 40 words, whose frequencies follow Zipf's law. The commonest is "rs".
func corpus() []string {
	zipf := rand.NewZipf(rand.New(rand.NewPCG(1, 2)), 1.1, 2, 40_000)
	texts := make([]string, 20_000)
	for i := range texts {
		var words []string
		for range 40 {
			words = append(words, strconv.FormatUint(zipf.Uint64()*37+1000, 36))
		}
		texts[i] = strings.Join(words, " ")
	}
	return texts
}

// index fills a new index, in statements of that many documents.
func (p *pair) index(texts []string, batch int) {
	p.store = fulltexttest.Store{}
	for first := 0; first < len(texts); first += batch {
		w := must(fulltext.NewWriter(p.config, p.store))
		for i := first; i < first+batch; i++ {
			check(w.Insert(int64(i+1), texts[i:i+1]))
		}
		check(w.Flush())
	}
}

func BenchmarkIndex(b *testing.B) {
	texts := corpus()
	p := newPair(b, "a", "content=''")
	must(p.db.Exec("CREATE TABLE source (a)"))
	insert := must(p.db.Prepare("INSERT INTO t VALUES (?)"))
	for _, text := range texts {
		must(p.db.Exec("INSERT INTO source VALUES (?)", text))
	}
	run(b, "bulk/aplus", func() { p.index(texts, len(texts)) })
	run(b, "bulk/sqlite", func() { must(p.db.Exec("INSERT INTO t (t) VALUES ('delete-all'); INSERT INTO t SELECT a FROM source")) })
	run(b, "single/aplus", func() { p.index(texts, 1) })
	run(b, "single/sqlite", func() {
		must(p.db.Exec("INSERT INTO t (t) VALUES ('delete-all')"))
		for _, text := range texts {
			must(insert.Exec(text))
		}
	})
}

func run(b *testing.B, name string, f func()) {
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			f()
		}
	})
}

// BenchmarkSearch reads an index that was written one document at a time, and SQLite's after optimize.
func BenchmarkSearch(b *testing.B) {
	texts := corpus()
	p := newPair(b, "a", "content=''")
	p.index(texts, 1)
	must(p.db.Exec("BEGIN"))
	for _, text := range texts {
		must(p.db.Exec("INSERT INTO t VALUES (?)", text))
	}
	must(p.db.Exec("COMMIT; INSERT INTO t (t) VALUES ('optimize')"))
	search := func(text string) *fulltext.Cursor {
		return must(fulltext.NewReader(p.config, p.store)).Search(must(query.Parse(&p.config.Schema, text, query.AllColumns)))
	}
	var n int64
	batch := make([]int64, 1024)
	count := must(p.db.Prepare("SELECT count(*) FROM t WHERE t MATCH ?"))
	for _, q := range [][2]string{{"rare", strconv.FormatUint(5000*37+1000, 36)}, {"common", "rs"}, {"phrase", "rs + st"}, {"prefix", "2*"}} {
		run(b, q[0]+"/aplus", func() {
			for c := search(q[1]); c.NextRowids(batch) == len(batch); {
				n++
			}
		})
		run(b, q[0]+"/sqlite", func() { check(count.QueryRow(q[1]).Scan(&n)) })
	}
	run(b, "top10/aplus", func() {
		best := make([]float64, 10, 11)
		for c := search("st OR tu"); c.Next(); {
			if score := must(c.BM25(nil)); score < best[9] {
				at, _ := slices.BinarySearch(best, score)
				best = slices.Insert(best, at, score)[:10]
			}
		}
	})
	top := must(p.db.Prepare("SELECT sum(r) FROM (SELECT rowid r FROM t('st OR tu') ORDER BY bm25(t) LIMIT 10)"))
	run(b, "top10/sqlite", func() { check(top.QueryRow().Scan(&n)) })
}
