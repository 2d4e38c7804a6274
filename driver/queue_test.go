package driver_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// Queues leave long stretches of deleted rows in an index, which its cursors learn to jump over.
func TestQueuesAgreeWithSQLite(t *testing.T) {
	subject, oracle := pair(t, `CREATE TABLE job AS WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r LIMIT 60000)
		SELECT n % 6 AS queue, n * 7919 % 60000 AS due FROM r`, "CREATE INDEX waiting ON job (queue, due)", "BEGIN", "SAVEPOINT s")
	random := rand.New(rand.NewPCG(3, 4))
	for step := range 3000 {
		queue, direction := random.IntN(6), [...]string{"ASC", "DESC"}[random.IntN(5)/4]
		statement := fmt.Sprintf(`DELETE FROM job
			WHERE rowid = (SELECT rowid FROM job WHERE queue = %d ORDER BY due %s LIMIT 1) RETURNING due`, queue, direction)
		switch {
		case step%700 == 699:
			statement = "ROLLBACK TO s"
		case step%700 == 500:
			statement = "SAVEPOINT s"
		case step%40 == 0:
			statement = fmt.Sprintf("INSERT INTO job VALUES (%d, %d.5)", queue, step)
		case step%40 == 1:
			statement = fmt.Sprintf("SELECT count(*), sum(due) FROM job WHERE queue = %d AND due BETWEEN %d AND 3000", queue, step)
		}
		expect(t, subject, show(oracle, statement), statement)
	}
	run(t, subject, "COMMIT")
}
