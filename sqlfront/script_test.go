package sqlfront_test

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"testing"

	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

func TestScriptGoesOnAfterErrors(t *testing.T) {
	script := sqlfront.NewScript(`;; SELECT ';', ? ; SELEC 1; -- note;
		CREATE TRIGGER x AFTER INSERT ON t BEGIN DELETE FROM u; DELETE FROM v; END;
		SELECT * FROM GRAPH_TABLE (g MATCH ()-[WHERE '];' oops]->() COLUMNS (1));
		SELECT :a /* last */; /* trailing */`)
	var got []string
	for script.More() {
		stmt, err := script.Next()
		if fault, ok := errors.AsType[*sqlfront.Error](err); ok {
			got = append(got, fmt.Sprint(fault.Offset, " ", fault))
		} else {
			got = append(got, fmt.Sprintf("%s %q", stmt.Source.Text, stmt.Params))
		}
	}
	want := []string{
		`SELECT ';', ? [""]`,
		`19 near "SELEC": syntax error`,
		`CREATE TRIGGER x AFTER INSERT ON t BEGIN DELETE FROM u; DELETE FROM v; END []`,
		`167 near "oops": syntax error`,
		`SELECT :a [":a"]`,
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
	if _, err := script.Next(); !errors.Is(err, io.EOF) {
		t.Errorf("at the end: %v", err)
	}
}

func TestComplete(t *testing.T) {
	for sql, want := range map[string]bool{
		"":                       false,
		";":                      true,
		"SELECT 1":               false,
		"SELECT 1; -- done":      true,
		"SELECT 1; /* open":      false,
		"SELECT 1; SELECT":       false,
		"SELECT ';":              false,
		"SELECT [a;":             false,
		"SELECT 1 -- ;":          false,
		"nonsense ^ here;\n":     true,
		"CREATE TRIGGER a; b;":   false,
		"CREATE TRIGGER a; END;": true,
	} {
		if got := sqlfront.Complete(sql); got != want {
			t.Errorf("Complete(%q) = %v", sql, got)
		}
	}
}

// ALTER TABLE edits stored text at these spans.
func TestSpans(t *testing.T) {
	const sql = `/* é */ CREATE TABLE t ("a b" INT CHECK ([a b] > c) , c DEFAULT 1 , UNIQUE ('c'))`
	stmt, err := sqlfront.Parse(sql)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	add := func(s ast.Span) { got = append(got, sql[s.Start:s.End]) }
	ast.Inspect(stmt.Stmt, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.CreateTable:
			add(ast.Span{Start: n.ColumnsEnd, End: n.Tail.Span.End})
		case *ast.ColumnDef:
			add(n.Span)
		case *ast.Constraint:
			add(n.Span)
		case *ast.ColumnRef:
			add(n.Column.Span)
		}
		return true
	})
	want := []string{", UNIQUE ('c'))", `"a b" INT CHECK ([a b] > c)`, "CHECK ([a b] > c)", "[a b]", "c",
		"c DEFAULT 1", "DEFAULT 1", "UNIQUE ('c')", "'c'"}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}
