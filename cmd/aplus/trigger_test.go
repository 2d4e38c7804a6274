package main

import "testing"

func TestDumpFiresNoTrigger(t *testing.T) {
	inFolder(t)
	succeed(t, "g.db", `CREATE TABLE t (a); CREATE TABLE log (a); CREATE VIEW v AS SELECT a FROM t;
		CREATE TRIGGER logged AFTER INSERT ON t BEGIN INSERT INTO log VALUES (new.a); SELECT ';'; END;
		CREATE TRIGGER through INSTEAD OF INSERT ON v BEGIN INSERT INTO t VALUES (new.a); END; INSERT INTO t VALUES (1)`)
	dumped := succeed(t, "dump", "g.db")
	if o := piped(dumped, "copy.db"); o.status != 0 {
		t.Fatal(o.err)
	}
	same(t, succeed(t, "dump", "copy.db"), dumped)
	holds(t, succeed(t, "copy.db", "INSERT INTO v VALUES (2); SELECT group_concat(a, '+') FROM log"), "1+2")
}
