// Package advise plans ADVISE. It is the engine's inside, and keeps no state.
package advise

import (
	"math"

	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/advisor"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/optimizer"
)

// Recorded reports whether ADVISE alone takes account of a statement.
func Recorded(stmt ast.Stmt) bool {
	switch stmt.(type) {
	case *ast.Select, *ast.Update, *ast.Delete:
		return true
	}
	return false
}

// Plan plans an ADVISE. The advice is found anew at each run.
func Plan(c *statement.Compiler, stmt *ast.Advise) (*statement.Plan, error) {
	statements := recorded
	if stmt.Select != nil {
		blocks, err := blocksOf(c, stmt.Select)
		if err != nil {
			return nil, err
		}
		statements = func(*statement.Env) []advisor.Statement { return []advisor.Statement{{Blocks: blocks, Runs: 1}} }
	}
	run := func(env *statement.Env) (statement.Rows, error) {
		env.Use()
		if err := env.Index(); err != nil {
			return nil, err
		}
		advice, err := advisor.Advise(env.Ctx, statements(env), advisor.Options{
			Catalog: env.Tx.Catalog, Store: env.Tx.Store, Off: env.Config.Off, Limits: env.Tx.Limits(),
			Budget: env.Config.AdviceMemory,
		})
		if err != nil {
			return nil, err
		}
		rows := make([][]value.Value, len(advice))
		for i, a := range advice {
			rows[i] = []value.Value{value.NewText(a.DDL), value.NewText(a.Name), value.NewText(a.Kind),
				rounded(a.Gain/1e6, 1e4), rounded(a.Speedup, 10), value.NewInt(a.Bytes)}
		}
		return statement.Listed(rows)
	}
	return &statement.Plan{Columns: statement.Untyped("ddl", "name", "kind", "gain_ms", "speedup", "bytes"), Run: run}, nil
}

// rounded returns x in whole parts of 1.
func rounded(x, parts float64) value.Value { return value.NewFloat(math.Round(x*parts) / parts) }

// recorded returns the statements that the database has run, without those that no longer fit its schema.
func recorded(env *statement.Env) (statements []advisor.Statement) {
	for _, entry := range env.Tx.Engine().Workload.Entries() {
		parsed, err := sqlfront.Parse(entry.SQL)
		if err != nil || env.Ctx.Err() != nil {
			continue
		}
		if blocks, err := blocksOf(statement.NewCompiler(env, len(parsed.Params)), parsed.Stmt); err == nil {
			statements = append(statements, advisor.Statement{Blocks: blocks, Runs: float64(entry.Runs)})
		}
	}
	return statements
}

// blocksOf returns the join blocks of a query, or those that find the rows of a write.
func blocksOf(c *statement.Compiler, stmt ast.Stmt) (blocks []*optimizer.Query, err error) {
	c.Observe = func(q *optimizer.Query) { blocks = append(blocks, q) }
	switch stmt := stmt.(type) {
	case *ast.Select:
		_, err = c.Select(stmt)
	case *ast.Update:
		c.With = stmt.With
		_, err = c.Change(bind.Change{
			Table: stmt.Table, Alias: stmt.Alias, Set: stmt.Set, From: stmt.From, Where: stmt.Where,
		})
	case *ast.Delete:
		c.With = stmt.With
		_, err = c.Change(bind.Change{Table: stmt.Table, Alias: stmt.Alias, Where: stmt.Where})
	}
	return blocks, err
}
