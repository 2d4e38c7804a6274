package driver_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
)

func TestSecureDeleteReachesTheTermsOfAFullTextIndex(t *testing.T) {
	path := filepath.Join(t.TempDir(), "db")
	db := open(t, path+"?_secure_delete=on", "CREATE VIRTUAL TABLE t USING fts5(a)",
		"INSERT INTO t VALUES ('Zanzibar'), ('one'), ('two'), ('three')", "DELETE FROM t WHERE rowid = 1")
	expect(t, db, "3", "SELECT rowid FROM t('two')")
	files, err := filepath.Glob(path + "*")
	must(t, err)
	for _, file := range files {
		data, err := os.ReadFile(file)
		must(t, err)
		if bytes.Contains(data, []byte("anzibar")) {
			t.Errorf("%s still has the term", file)
		}
	}
}
