package durability

import (
	"database/sql"
	"path/filepath"
	"runtime"
	"testing"
)

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// TestChurnStaysBounded replaces all rows again and again, by ones with new keys and new texts, while some reader always has an old snapshot.
func TestChurnStaysBounded(t *testing.T) {
	const live, batch, rounds, readerLife = 1000, 200, 800, 5
	path := filepath.Join(t.TempDir(), "graph.db")
	db := open(t, "aplus", path, "OFF")
	_, err := db.Exec(schema + `; CREATE INDEX cities ON account (city);
		CREATE MATERIALIZED VIEW large AS SELECT t.* FROM transfer t WHERE amount > 50`)
	must(t, err)
	before := liveHeap()
	var reader *sql.Tx
	var heap, file [4]int64 // for each quarter of the rounds, the mean and the peak
	for round := range rounds {
		_, err := db.Exec(`BEGIN;
			WITH RECURSIVE n(i) AS (VALUES (?1) UNION ALL SELECT i + 1 FROM n LIMIT ?2) INSERT INTO account SELECT i, 'a', printf('%050d', i), NULL FROM n;
			INSERT INTO transfer SELECT id, id, id - id % 7, 'W', id % 100, id, city FROM account WHERE id >= ?;
			DELETE FROM transfer WHERE id < ?; DELETE FROM account WHERE id < ?;
			COMMIT`, round*batch, batch, round*batch, round*batch-live, round*batch-live)
		must(t, err)
		part := round * 4 / rounds
		file[part] = max(file[part], diskUse(t, path))
		if round%readerLife == 0 {
			heap[part] += (liveHeap() - before) * readerLife * 4 / rounds
			next, err := db.Begin()
			must(t, err)
			must(t, next.QueryRow("SELECT count(*) FROM large").Scan(new(int)))
			if reader != nil {
				must(t, reader.Rollback())
			}
			reader = next
		}
	}
	t.Logf("bytes by quarter: heap %d, file %d", heap, file)
	if heap[3] > heap[1]*4/3 || file[3] > file[1]*4/3 {
		t.Error("memory or the file grows with the number of changes")
	}
	var verdict string
	must(t, reader.Rollback())
	if err := db.QueryRow("PRAGMA integrity_check").Scan(&verdict); verdict != "ok" {
		t.Error(verdict, err)
	}
	must(t, db.Close())
}

func TestOldLongValuesAreFreed(t *testing.T) {
	db := open(t, "aplus", filepath.Join(t.TempDir(), "graph.db"), "OFF")
	_, err := db.Exec(`CREATE TABLE page (id INTEGER PRIMARY KEY, body);
		WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n LIMIT 3000) INSERT INTO page SELECT i, x'' FROM n`)
	must(t, err)
	before := liveHeap()
	for range 1000 {
		_, err := db.Exec("UPDATE page SET body = randomblob(20000) WHERE id = 1")
		must(t, err)
	}
	if grown := liveHeap() - before; grown > 10e6 {
		t.Errorf("%d bytes are kept of 20 MB that were overwritten", grown)
	}
	must(t, db.Close())
}
