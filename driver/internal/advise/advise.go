// Package advise plans ADVISE: it gives package advisor the statements to advise on, and a lab in which to try indexes.
//
// It is the engine's inside, and keeps no state between runs. The lab builds on a fork of the transaction's snapshot
// that nobody else sees, so it takes no lock, works on a read-only database, and leaves nothing behind.
package advise

import (
	"math"

	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/advisor"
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
	subjects := recorded
	if stmt.Select != nil {
		blocks, err := blocksOf(c, stmt.Select)
		if err != nil {
			return nil, err
		}
		subjects = func(env *statement.Env) []subject { return []subject{asked(env, stmt, blocks)} }
	}
	run := func(env *statement.Env) (statement.Rows, error) {
		env.Use()
		if err := flush(env); err != nil {
			return nil, err
		}
		advice, err := advise(env, subjects(env), stmt.Select == nil)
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
	columns := statement.Untyped("ddl", "name", "kind", "gain_ms", "speedup", "bytes")
	return &statement.Plan{Columns: columns, Run: run}, nil
}

// flush brings all indexes up to the transaction's writes, so that a fork of its store has those too.
func flush(env *statement.Env) error {
	if err := env.Tx.FlushTexts(); err != nil {
		return err
	}
	return env.Index()
}

// advise returns the advice on some statements. whole says that they are all that the database has run.
func advise(env *statement.Env, subjects []subject, whole bool) ([]advisor.Advice, error) {
	options := advisor.Options{
		Catalog: env.Tx.Catalog, Store: env.Tx.Store, Off: env.Config.Off, Limits: env.Tx.Limits(),
		Budget: env.Config.AdviceMemory, Whole: whole,
	}
	if env.Config.AdviceTrials {
		options.Lab = newLab(env, subjects, whole)
	}
	statements := make([]advisor.Statement, len(subjects))
	for i, s := range subjects {
		statements[i] = s.Statement
	}
	return advisor.Advise(env.Ctx, statements, options)
}

// rounded returns x in whole parts of 1.
func rounded(x, parts float64) value.Value { return value.NewFloat(math.Round(x*parts) / parts) }
