// Package explain plans EXPLAIN. It is the engine's inside, and keeps no state.
package explain

import (
	"strings"
	"unicode/utf8"

	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

// Plan plans an EXPLAIN, given a way to plan the statement inside it.
func Plan(stmt *ast.Explain, planInner func() (*statement.Plan, error)) (*statement.Plan, error) {
	inner, err := planInner()
	if err != nil {
		return nil, err
	}
	if inner.Explain == nil {
		return nil, fault.At(stmt.Stmt.Pos(), "only SELECT, INSERT, UPDATE and DELETE have a plan to explain")
	}
	columns, format := statement.Untyped("plan"), asTree
	if stmt.QueryPlan {
		columns, format = statement.Untyped("id", "parent", "notused", "detail"), asTable
	}
	return &statement.Plan{Columns: columns, Run: func(env *statement.Env) (statement.Rows, error) {
		lines, err := inner.Explain(env, stmt.Analyze)
		if err != nil {
			return nil, err
		}
		return statement.Listed(format(lines))
	}}, nil
}

func asTree(lines []string) (rows [][]value.Value) {
	for _, line := range lines {
		rows = append(rows, []value.Value{value.NewText(line)})
	}
	return rows
}

// asTable gives the tree in the columns of SQLite's EXPLAIN QUERY PLAN. A level is three characters wide.
func asTable(lines []string) (rows [][]value.Value) {
	ancestors := []int64{0}
	for i, line := range lines {
		detail := strings.TrimLeft(line, "├└│─ ")
		depth := min(utf8.RuneCountInString(line[:len(line)-len(detail)])/3, len(ancestors)-1)
		id := int64(i + 1)
		rows = append(rows, []value.Value{
			value.NewInt(id), value.NewInt(ancestors[depth]), value.NewInt(0), value.NewText(detail),
		})
		ancestors = append(ancestors[:depth+1], id)
	}
	return rows
}

// Under returns a tree of a head and the lines of its only child, if it has one.
func Under(head string, child []string) []string {
	lines, branch := []string{strings.NewReplacer("\n", `\n`, "\r", `\r`).Replace(head)}, "└─ "
	for _, line := range child {
		lines, branch = append(lines, branch+line), "   "
	}
	return lines
}
