package logical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/textsearch"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Program is what the relations of one statement share.
type Program struct {
	// Arguments is the number of the statement's own parameters. Those from there up to Params carry
	// values of outer queries.
	Arguments, Params int
	// Subqueries are named by the Index of the expressions that run them.
	Subqueries []Subquery
	// Recursions is the number of Recursive relations.
	Recursions int
}

// NewParam returns a parameter that nothing else uses.
func (p *Program) NewParam() int {
	p.Params++
	return p.Params - 1
}

// Subquery is a query inside an expression.
type Subquery struct {
	Query Relation
	// Affinities and Collations say how IN compares each column.
	Affinities []value.Affinity
	Collations []value.Collation
}

// Relation is a *Select, *Values, *Compound, *Recursive, *Working, *Function, *Paths or *Shared.
type Relation interface {
	// Width returns the number of columns.
	Width() int
}

// Values is one or more rows of expressions that read no column.
type Values struct{ Rows [][]*expr.Expr }

// SetOp is a compound operator.
type SetOp uint8

// The compound operators.
const (
	UnionAll SetOp = iota
	Union
	Intersect
	Except
)

// Compound joins relations from left to right.
type Compound struct {
	Arms       []Relation
	Ops        []SetOp // Ops[i] joins Arms[i+1] to those before it
	Collations []value.Collation
}

// Recursive is a recursive common table expression.
type Recursive struct {
	Name  string
	ID    int
	Seed  Relation
	Steps []*Select // each has one source that is a Working with this ID
	// Distinct, for UNION, holds the collation of each column.
	Distinct      []value.Collation
	OrderBy       []Key // columns of source 0
	Limit, Offset *expr.Expr
}

// Working is the row that a step of a recursion starts from.
type Working struct {
	Name        string
	ID, Columns int
}

// Function is a table function, or a table that the host computes. Its Source has the arguments.
type Function struct {
	Table    *function.Table
	Analysis *Analysis // set if it is a graph algorithm
	Search   *Search   // set if it is a full-text table
	// Vocabulary is set if it lists the terms of one. The planner completes a copy.
	Vocabulary *textsearch.Vocabulary
}

// Shared is a relation that reads no outer query, and is computed once for all its uses.
type Shared struct {
	Name string
	Body Relation
	Uses int
	// Forced keeps it from being merged into the queries that use it.
	Forced bool
}

// Width implements Relation.
func (v *Values) Width() int { return len(v.Rows[0]) }

// Width implements Relation.
func (c *Compound) Width() int { return len(c.Collations) }

// Width implements Relation.
func (r *Recursive) Width() int { return r.Seed.Width() }

// Width implements Relation.
func (w *Working) Width() int { return w.Columns }

// Width implements Relation.
func (f *Function) Width() int {
	if f.Search != nil {
		return len(f.Search.Columns)
	}
	return len(f.Table.Columns) + len(f.Table.Hidden)
}

// Width implements Relation.
func (s *Shared) Width() int { return s.Body.Width() }

// onlyUnionAll reports whether c keeps every row of its arms.
func (c *Compound) onlyUnionAll() bool {
	return !slices.ContainsFunc(c.Ops, func(op SetOp) bool { return op != UnionAll })
}

// Varies reports whether the rows of r depend on an outer query or on a recursion around it.
func (p *Program) Varies(r Relation) bool { return p.varies(r, nil) }

// ReadsOuter reports whether e reads a value of an outer query.
func (p *Program) ReadsOuter(e *expr.Expr) bool {
	return e != nil && e.Any(func(x *expr.Expr) bool { return x.Op == expr.Param && x.Index >= p.Arguments })
}

func (p *Program) varies(r Relation, inside *Recursive) bool {
	switch r := r.(type) {
	case *Select:
		varies := slices.ContainsFunc(r.Sources, func(s Source) bool { return p.varies(s.Query, inside) })
		r.Each(func(e *expr.Expr) { varies = varies || p.ReadsOuter(e) })
		return varies
	case *Values:
		return slices.ContainsFunc(r.Rows, func(row []*expr.Expr) bool {
			return slices.ContainsFunc(row, p.ReadsOuter)
		})
	case *Compound:
		return slices.ContainsFunc(r.Arms, func(arm Relation) bool { return p.varies(arm, inside) })
	case *Recursive:
		return p.Varies(r.Seed) || slices.ContainsFunc(r.Steps, func(step *Select) bool { return p.varies(step, r) })
	case *Function:
		return r.Analysis != nil && slices.ContainsFunc(r.Analysis.Exprs(), p.ReadsOuter)
	case *Working:
		return inside == nil || inside.ID != r.ID
	}
	return false
}
