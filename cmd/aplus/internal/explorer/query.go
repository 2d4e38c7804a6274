package explorer

import (
	"context"
	"time"

	"github.com/aplusdb/aplus/cmd/aplus/internal/explorer/graph"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

// script is the text of the editor.
type script struct {
	SQL string `json:"sql"`
}

// result is the outcome of a script's last statement.
type result struct {
	table
	Changes int64         `json:"changes"`
	Millis  float64       `json:"millis"` // of the whole script
	Graph   *graph.Sketch `json:"graph"`  // nil if the rows hold no edges
}

func millis(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

// query runs a script until a statement fails. If one has bad syntax or is not allowed, none runs.
func (e *Explorer) query(ctx context.Context, in script) (out result, err error) {
	defer func() { e.remember(in.SQL, out.Millis, err) }()
	statements, err := parse(in.SQL)
	if err != nil {
		return out, err
	}
	for _, stmt := range statements {
		if !e.writable && !onlyReads(stmt.Stmt) {
			return out, failIn(in.SQL, stmt, "", errReadOnly)
		}
	}
	var rows collector
	began := time.Now()
	for _, stmt := range statements {
		rows = collector{}
		out.Changes, err = e.db.Stream(ctx, stmt.Source.Text, &rows)
		if err != nil && !rows.cutOff {
			return result{}, failIn(in.SQL, stmt, "", err)
		}
		e.rememberQuery(stmt)
	}
	out.Millis = millis(time.Since(began))
	out.table = newTable(rows.columns, rows.rows, rows.cutOff)
	out.Graph, err = e.graphOf(ctx, statements[len(statements)-1], &rows)
	return out, err
}

func (e *Explorer) graphOf(ctx context.Context, stmt *sqlfront.Statement, rows *collector) (*graph.Sketch, error) {
	query, isQuery := stmt.Stmt.(*ast.Select)
	if !isQuery {
		return nil, nil
	}
	finder, err := graph.NewFinder(own(ctx), e.db)
	if err != nil {
		return nil, err
	}
	return finder.InResult(query, rows.columns, rows.rows)
}
