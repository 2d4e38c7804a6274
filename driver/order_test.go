package driver_test

import "testing"

func TestATableWithoutRowIDComesInKeyOrder(t *testing.T) {
	subject, oracle := pair(t, "CREATE TABLE t (a COLLATE NOCASE, b, c, PRIMARY KEY (a, b DESC)) WITHOUT ROWID",
		"INSERT INTO t VALUES ('b', 1, 1), ('A', 1, 2), ('B', 2, 3), (7, 0, 4), ('a', 5, 5)")
	for _, query := range []string{
		"SELECT * FROM t", "SELECT c FROM t WHERE c > 1 LIMIT 2", "SELECT c FROM t WHERE a = 'b'", "SELECT c FROM t ORDER BY c",
	} {
		expect(t, subject, show(oracle, query), query)
	}
}
