package driver_test

import (
	"database/sql"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"testing"
	"time"

	"github.com/aplusdb/aplus/driver"
)

func TestEachConnectionRunsThePragmasOfItsName(t *testing.T) {
	db := open(t, "file:"+filepath.ToSlash(filepath.Join(t.TempDir(), "a.db"))+"?synchronous=normal"+
		"&_pragma=busy_timeout%3d123&_pragma=journal_mode(WAL)&_pragma=foreign_keys(ON)&_pragma=cache_size(-32000)"+
		"&_pragma=synchronous(OFF)&_pragma=synchronous%20=%20NORMAL&_pragma=temp_store(MEMORY)")
	for range 3 {
		tx := begin(t, db) // it keeps its connection, so the next one is new
		for name, want := range map[string]string{
			"busy_timeout": "123", "foreign_keys": "1", "cache_size": "-32000", "synchronous": "1", "temp_store": "2",
		} {
			expect(t, tx, want, "PRAGMA "+name)
		}
	}

	late := open(t, ":memory:?_query_only=on&_fk=0&_pragma=foreign_keys(true)&_pragma=user_version(3)")
	expect(t, late, "3", "PRAGMA user_version")
	expect(t, late, "0", "PRAGMA foreign_keys")
	expectError(t, execError(late, "CREATE TABLE t (a)"), driver.ErrReadOnly)
	expectError(t, connectError(t, ":memory:?_pragma=foreign_kees(1)"), driver.ErrSQL)
}

func TestMemdbSharesNamesWithASlash(t *testing.T) {
	for name, want := range map[string]string{"file:/shared?vfs=memdb": "1", "file:private?vfs=memdb": "0"} {
		open(t, name, "CREATE TABLE t (a)")
		expect(t, open(t, name), want, "SELECT count(*) FROM sqlite_master")
	}
}

func TestModeOfGivesANewFileItsRights(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("files have no mode")
	}
	path, model := filepath.Join(t.TempDir(), "a.db"), filepath.Join(t.TempDir(), "model")
	name := path + "?modeof=" + model
	expectError(t, connectError(t, name), driver.ErrCantOpen)
	must(t, os.WriteFile(model, nil, 0o600))
	open(t, name, "CREATE TABLE t (a)")
	expect(t, open(t, name), "0", "SELECT count(*) FROM t")
	info, err := os.Stat(path)
	must(t, err)
	if info.Mode().Perm() != 0o600 {
		t.Errorf("the file has mode %v", info.Mode())
	}
}

func TestTimesAreStoredAsTheNameSays(t *testing.T) {
	moment := time.Date(2020, 1, 2, 3, 4, 5, 250e6, time.FixedZone("EET", 2*60*60))
	const exact, inUTC, whole = "2020-01-02T03:04:05.25+02:00", "2020-01-02T01:04:05.25Z", "2020-01-02T01:04:05Z"
	for keys, want := range map[string][2]string{
		"":                                    {"2020-01-02 03:04:05.25+02:00", exact},
		"_time_format=sqlite":                 {"2020-01-02 03:04:05.25+02:00", exact},
		"_time_format=string_no_monotonic":    {"2020-01-02 03:04:05.25 +0200 EET", exact},
		"_time_format=datetime&_timezone=UTC": {"2020-01-02 01:04:05", whole},
		"_time_format=datetime&_timezone=Asia/Tokyo":      {"2020-01-02 10:04:05", "2020-01-02T10:04:05+09:00"},
		"_time_integer_format=unix&_time_format=datetime": {"1577927045", whole},
		"_time_integer_format=unix_micro&_inttotime=1":    {"1577927045250000", inUTC},
		"_time_integer_format=unix_milli&_inttotime=0":    {"1577927045250", "1577927045250"},
		"_timefmt=auto":           {exact, exact},
		"_timefmt=sqlite":         {"2020-01-02 01:04:05", whole},
		"_timefmt=unixepoch_nano": {"1577927045250000000", inUTC},
		"_timefmt=unixepoch_frac": {"1577927045.25", inUTC},
		"_timefmt=julianday":      {"2458850.544505", inUTC},
		"_timefmt=15:04":          {"01:04", "2000-01-01T01:04:00Z"},
		"_timefmt=02.01.2006":     {"02.01.2020", "2020-01-02T00:00:00Z"},
	} {
		db := open(t, ":memory:?"+keys, "CREATE TABLE t (at DATETIME)")
		must(t, execError(db, "INSERT INTO t VALUES (?), (?), (?)", moment, &moment, sql.NullTime{Time: moment, Valid: true}))
		_, err := driver.Append(t.Context(), db, "t", nil, func(a *driver.Appender) error { return a.Row(moment) })
		must(t, err)
		var got [2]string
		var equal int
		must(t, db.QueryRow(`SELECT '=' || iif(typeof(at) = 'real', round(at, 6), at), at, count(*) FROM t WHERE at = ?`,
			moment).Scan(&got[0], &got[1], &equal))
		if got[0] != "="+want[0] || got[1] != want[1] || equal != 4 {
			t.Errorf("%s: got %q in %d rows, want %q", keys, got, equal, want)
		}
	}
}

func TestTimesAreReadAsTheNameSays(t *testing.T) {
	for _, test := range []struct{ keys, column, stored, want string }{
		{"", "TIME", "'2020-01-02'", "2020-01-02"},
		{"", "", "'2020-01-02'", "2020-01-02"},
		{"", "DATE", "1.5", "1.5"},
		{"_texttotime=1", "", "'2020-01-02'", "2020-01-02T00:00:00Z"},
		{"_texttotime=1", "TEXT", "'2020-01-02'", "2020-01-02"},
		{"_texttotime=1", "DATE", "'2020-01-02 03:04:05 +0100 CET m=+0.25'", "2020-01-02T03:04:05+01:00"},
		{"_timezone=Asia/Tokyo", "DATE", "'2020-01-02 03:04Z'", "2020-01-02T12:04:00+09:00"},
		{"_loc=Asia/Tokyo", "DATE", "'2020-01-02 03:04'", "2020-01-02T12:04:00+09:00"},
		{"_timefmt=auto", "", "'2020-01-02'", "2020-01-02"},
		{"_timefmt=auto", "TIME", "'03:04'", "2000-01-01T03:04:00Z"},
		{"_timefmt=auto", "DATE", "julianday('2020-01-02 03:04')", "2020-01-02T03:04:00Z"},
		{"_timefmt=sqlite", "DATE", "1577927045250000", "2020-01-02T01:04:05.25Z"},
	} {
		db := open(t, ":memory:?"+test.keys, "CREATE TABLE t (a "+test.column+"); INSERT INTO t VALUES ("+test.stored+")")
		var got string
		must(t, db.QueryRow("SELECT a FROM t").Scan(&got))
		if got != test.want {
			t.Errorf("%+v: got %s", test, got)
		}
	}
}

func TestEachValueScansIntoItsColumnsScanType(t *testing.T) {
	for _, declared := range []string{"DATETIME", "BOOLEAN", "INT", "REAL", "DECIMAL(5,2)", "TEXT", "BLOB", ""} {
		for _, stored := range []string{"'soon'", "''", "1.5", "7", "x'ff'", "NULL", "'2020-01-02'"} {
			db := open(t, ":memory:", "CREATE TABLE t (a "+declared+"); INSERT INTO t VALUES (1), ("+stored+"), (0)")
			rows, err := db.Query("SELECT a FROM t")
			must(t, err)
			types, err := rows.ColumnTypes()
			must(t, err)
			count := 0
			for ; rows.Next(); count++ {
				if err := rows.Scan(reflect.New(types[0].ScanType()).Interface()); err != nil {
					t.Errorf("%s in a column of type %q: %v", stored, declared, err)
				}
			}
			if rows.Err() != nil || count != 3 {
				t.Errorf("%s in a column of type %q: %d rows, %v", stored, declared, count, rows.Err())
			}
		}
	}
}

func TestAskingForScanTypesKeepsRowsAndErrors(t *testing.T) {
	db := open(t, ":memory:", "CREATE TABLE t (a INT)", upTo(3000)+"INSERT INTO t SELECT i FROM n")
	for _, failsAt := range []int{1500, 2900, 4000} {
		rows, err := db.Query("SELECT a, json(iif(a = ?, '{', '1')) FROM t", failsAt)
		must(t, err)
		count := 0
		for rows.Next() {
			count++
			if count%700 == 0 {
				_, err := rows.ColumnTypes()
				must(t, err)
			}
			var a int
			must(t, rows.Scan(&a, new(string)))
			if a != count {
				t.Fatalf("row %d is %d", count, a)
			}
		}
		if failed := rows.Err() != nil; failed != (failsAt <= 3000) || failed == (count == 3000) {
			t.Errorf("a fault in row %d: %d rows, %v", failsAt, count, rows.Err())
		}
	}
}

func TestErrorsAnswerTheChecksOfOtherDrivers(t *testing.T) {
	db := open(t, ":memory:?_timeout=0", "CREATE TABLE t (a UNIQUE); INSERT INTO t VALUES (1)")
	duplicate := fmt.Errorf("saving: %w", execError(db, "INSERT INTO t VALUES (1)"))
	run(t, begin(t, db), "DELETE FROM t")
	busy := execError(db, "DELETE FROM t")
	for _, test := range []struct {
		err  error
		code int
	}{{duplicate, 2067}, {busy, 5}} {
		var coded interface{ Code() int }
		var temporary interface{ Temporary() bool }
		var timeout interface{ Timeout() bool }
		isBusy := test.code == 5
		if !errors.As(test.err, &coded) || coded.Code() != test.code {
			t.Errorf("%v: no code %d", test.err, test.code)
		}
		if !errors.As(test.err, &temporary) || temporary.Temporary() != isBusy {
			t.Errorf("%v: Temporary is not %v", test.err, isBusy)
		}
		if timedOut := errors.As(test.err, &timeout) && timeout.Timeout(); timedOut != isBusy {
			t.Errorf("%v: Timeout is not %v", test.err, isBusy)
		}
		if _, ok := errors.AsType[net.Error](test.err); ok {
			t.Errorf("%v passes for an error of the network", test.err)
		}
	}
}
