package sqlfront_test

import (
	"errors"
	"reflect"
	"testing"

	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

func addExamples(f *testing.F) {
	for _, path := range exampleFiles(f) {
		for _, e := range readExamples(f, path) {
			f.Add(e.sql)
		}
	}
}

func FuzzScript(f *testing.F) {
	addExamples(f)
	f.Fuzz(func(t *testing.T, sql string) {
		sqlfront.Complete(sql)
		for script := sqlfront.NewScript(sql); script.More(); {
			stmt, err := script.Next()
			if err != nil {
				checkError(t, sql, err)
				continue
			}
			checkTree(t, sql, stmt.Stmt)
			if _, err := sqlfront.Parse(stmt.Source.Text); err != nil {
				t.Errorf("the source %q does not parse alone: %v", stmt.Source.Text, err)
			}
		}
	})
}

func FuzzExpr(f *testing.F) {
	addExamples(f)
	f.Fuzz(func(t *testing.T, sql string) {
		if e, err := sqlfront.ParseExpr(sql); err != nil {
			checkError(t, sql, err)
		} else {
			checkTree(t, sql, e)
		}
	})
}

func checkError(t *testing.T, sql string, err error) {
	fault, ok := errors.AsType[*sqlfront.Error](err)
	if !ok || fault.Message == "" || fault.Offset < 0 || fault.Offset > len(sql) {
		t.Errorf("malformed error %#v", err)
	}
}

// checkTree requires that Inspect visits every node that reflection finds.
func checkTree(t *testing.T, sql string, root ast.Node) {
	visited := 0
	ast.Inspect(root, func(n ast.Node) bool {
		if visited++; n.Pos() < 0 || n.Pos() > len(sql) {
			t.Errorf("%T lies at %d, outside the text", n, n.Pos())
		}
		return true
	})
	if all := countNodes(reflect.ValueOf(root)); visited != all {
		t.Errorf("Inspect visits %d of %d nodes", visited, all)
	}
}

func countNodes(v reflect.Value) (count int) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		if v.Kind() == reflect.Pointer && !v.IsNil() && v.Type().Implements(reflect.TypeFor[ast.Node]()) {
			count = 1
		}
		count += countNodes(v.Elem())
	case reflect.Slice:
		for _, item := range v.Seq2() {
			count += countNodes(item)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			count += countNodes(v.Field(i))
		}
	}
	return count
}
