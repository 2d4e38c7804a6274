package driver_test

import (
	"database/sql"
	"fmt"
	"testing"
)

// The table declares no key and no index, and its trigger reads it for each row.
const triggeredLoad = `CREATE TABLE e (a INTEGER, b INTEGER); CREATE TABLE log (n, total);
	CREATE TRIGGER one_way BEFORE INSERT ON e WHEN EXISTS (SELECT 1 FROM e WHERE a = new.b AND b = new.a)
		BEGIN SELECT RAISE(IGNORE); END;
	CREATE TRIGGER counted AFTER INSERT ON e
		BEGIN INSERT INTO log SELECT count(*), (SELECT count(*) FROM e) FROM e WHERE a = new.a; END;`

const loadRows = `WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r LIMIT ?1)
	INSERT INTO e SELECT n * 7919 % (?1 / 10 + 1), n * n % (?1 / 10 + 3) FROM r`

func TestATriggerEarnsListsWhileItsTableIsLoaded(t *testing.T) {
	subject, oracle := pair(t, triggeredLoad)
	run(t, oracle, "CREATE INDEX i ON e (a, b)")
	for _, db := range []*sql.DB{subject, oracle} {
		run(t, db, "BEGIN") // the commit drops lists whose table has changed so much
		must(t, execError(db, loadRows, 30000))
	}
	const sums = "SELECT count(*), sum(n), sum(total) FROM log"
	expect(t, subject, show(oracle, sums), sums)
	expect(t, subject, "1", "SELECT count(*) > 0 FROM aplus_indexes WHERE kind = 'automatic'")
	run(t, subject, "COMMIT")
}

// The time of a row should not grow with their number.
func BenchmarkLoadWithTriggers(b *testing.B) {
	for _, rows := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			for b.Loop() {
				must(b, execError(open(b, ":memory:", triggeredLoad), loadRows, rows))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
		})
	}
}
