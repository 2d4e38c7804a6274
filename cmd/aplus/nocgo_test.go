//go:build !cgo

package main

import "testing"

func TestSQLiteNeedsCgo(t *testing.T) {
	inFolder(t, "s.sqlite", "SQLite format 3\x00")
	holds(t, piped("", "import", "g.db", "s.sqlite").err, "needs cgo")
	holds(t, piped("", "verify", ":memory:", "SELECT 1").err, "needs cgo")
}
