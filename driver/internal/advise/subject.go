package advise

import (
	"slices"

	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/driver/internal/workload"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/advisor"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/optimizer"
)

// subject is a statement to advise on, with what it takes to run it.
type subject struct {
	advisor.Statement
	tree    ast.Stmt
	samples [][]value.Value // of its arguments; without any it cannot be run
}

// recorded returns the statements that the database has run, without those that no longer fit its schema.
func recorded(env *statement.Env) (subjects []subject) {
	for _, entry := range env.Tx.Engine().Workload.Entries() {
		parsed, err := sqlfront.Parse(entry.SQL)
		if err != nil || env.Ctx.Err() != nil {
			continue
		}
		s := subject{tree: parsed.Stmt, samples: entry.Samples}
		slots := len(parsed.Params)
		if entry.Tree != nil && len(entry.Samples) > 0 {
			s.tree, slots = entry.Tree, len(entry.Samples[0])
		}
		s.Runs, s.Written = float64(entry.Runs), share(entry.Written, 1)
		s.Blocks, err = blocksOf(statement.NewCompiler(env, slots), s.tree)
		if err == nil {
			subjects = append(subjects, s)
		}
	}
	return subjects
}

// asked returns the query of an ADVISE as if it ran once. If its text has run before, it brings the writes that have
// come with each run.
func asked(env *statement.Env, stmt *ast.Advise, blocks []*optimizer.Query) subject {
	s := subject{tree: stmt.Select, samples: [][]value.Value{slices.Clone(env.Args)}}
	s.Blocks, s.Runs = blocks, 1
	for _, entry := range env.Tx.Engine().Workload.Entries() {
		if entry.SQL == stmt.SelectSource.Text {
			s.Written = share(entry.Written, entry.Runs)
		}
	}
	return s
}

// share returns the writes for one of so many runs.
func share(written workload.Writes, runs int64) []float64 {
	rows := make([]float64, len(written))
	for id, n := range written {
		rows[id] = float64(n) / float64(runs)
	}
	return rows
}

// blocksOf returns the join blocks of what compile gives.
func blocksOf(c *statement.Compiler, stmt ast.Stmt) (blocks []*optimizer.Query, err error) {
	c.Observe = func(q *optimizer.Query) { blocks = append(blocks, q) }
	_, err = compile(c, stmt)
	return blocks, err
}

// compile compiles a query, or the query that finds the rows of a write. Running it changes nothing.
func compile(c *statement.Compiler, stmt ast.Stmt) (*statement.Query, error) {
	switch stmt := stmt.(type) {
	case *ast.Update:
		c.With = stmt.With
		return c.Change(bind.Change{
			Table: stmt.Table, Alias: stmt.Alias, Set: stmt.Set, From: stmt.From, Where: stmt.Where,
		})
	case *ast.Delete:
		c.With = stmt.With
		return c.Change(bind.Change{Table: stmt.Table, Alias: stmt.Alias, Where: stmt.Where})
	}
	return c.Select(stmt.(*ast.Select))
}
