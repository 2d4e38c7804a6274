package driver_test

import (
	"context"
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/aplusdb/aplus/driver"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

// elsewhere opens a file as another process would. The caller closes it.
func elsewhere(t *testing.T, dsn string) *sql.DB {
	connector, err := driver.NewConnector(dsn)
	must(t, err)
	connector.UseFiles(&process{vfs.OS{}})
	return sql.OpenDB(connector)
}

func TestOneWriterAFileByAnyName(t *testing.T) {
	for way, name := range map[string]func(from, to string) error{"link": os.Link, "rename": os.Rename} {
		dir := t.TempDir()
		a, b := filepath.Join(dir, "a.db"), filepath.Join(dir, "b.db")
		first := open(t, a, life[0])
		must(t, name(a, b))
		rival := elsewhere(t, b+"?_busy_timeout=0")
		expectError(t, rival.Ping(), driver.ErrBusy)
		second := open(t, b, "INSERT INTO v VALUES (1, 'b')")
		run(t, first, "INSERT INTO v VALUES (2, 'a')", "VACUUM")
		run(t, second, "INSERT INTO v VALUES (3, 'c')")
		reader := elsewhere(t, b+"?mode=ro")
		if got := show(reader, "SELECT name FROM v ORDER BY id"); got != "b; a; c" {
			t.Errorf("%s: the file holds %s", way, got)
		}
		must(t, errors.Join(reader.Close(), rival.Close()))
	}
}

func TestAFileThatIsReplacedWhileOpen(t *testing.T) {
	dir := t.TempDir()
	path, backup := filepath.Join(dir, "a.db"), filepath.Join(dir, "backup.db")
	write(t, backup, life[0], "INSERT INTO v VALUES (1, 'restored')")
	old := open(t, path, life[0], life[2])
	must(t, os.Rename(backup, path))
	open(t, path, "INSERT INTO v VALUES (9, 'new')")
	expectError(t, execError(old, "INSERT INTO v VALUES (8, 'lost')"), driver.ErrReadOnly)
	reader := elsewhere(t, path+"?mode=ro")
	expect(t, reader, "restored; new", "SELECT name FROM v ORDER BY id")
	must(t, reader.Close())
}

func TestCopyRefusesTheDatabaseByAnyName(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	db := open(t, "a.db?_file_access=on", life[0], life[2])
	must(t, os.Link("a.db", "b.db"))
	t.Chdir(t.TempDir())
	for _, name := range []string{"a.db", "b.db"} {
		expect(t, db, "error 1: COPY would overwrite the database", "COPY v TO ?", filepath.Join(dir, name))
	}
}

func TestEachWaitForAFileEndsWithItsContext(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.db")
	open(t, path, life[0])
	rival := elsewhere(t, path+"?_busy_timeout=600000")
	patient, giveUp := context.WithCancel(t.Context())
	var waiting sync.WaitGroup
	for range 3 {
		waiting.Go(func() { expectError(t, rival.PingContext(patient), context.Canceled) })
	}
	for range 3 {
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
		expectError(t, rival.PingContext(ctx), context.DeadlineExceeded)
		cancel()
	}
	giveUp()
	waiting.Wait()
	must(t, rival.Close())
}
