package bind

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/logical"
)

// withFrame is one WITH clause. Its tables see each other and those of the clauses around it.
type withFrame struct {
	tables map[string]*cte
	outer  *withFrame
}

type cte struct {
	*ast.CTE
	frame *withFrame

	// While it is being bound, only ownRefs may name it, and they read working; for others, misuse is the error.
	misuse  string
	ownRefs []*ast.TableRef
	working *logical.Working

	columns []catalog.Column
	shared  *logical.Shared // set once it is known to read no outer query
	height  int             // how much deeper its body goes
}

func (b *binder) pushWith(with *ast.With) {
	if with == nil {
		return
	}
	b.with = &withFrame{tables: make(map[string]*cte, len(with.Tables)), outer: b.with}
	for _, def := range with.Tables {
		name := value.LowerASCII(def.Name.Name)
		if b.with.tables[name] != nil {
			b.fail(def.Pos(), "duplicate WITH table name: %s", def.Name.Name)
		}
		b.with.tables[name] = &cte{CTE: def, frame: b.with}
	}
}

func (b *binder) findCTE(name ast.ObjectName) *cte {
	for frame := b.with; frame != nil && name.Schema.IsZero(); frame = frame.outer {
		if c := frame.tables[value.LowerASCII(name.Name.Name)]; c != nil {
			return c
		}
	}
	return nil
}

// useCTE adds a common table expression as a source. As in SQLite, it sees the outer queries of the
// place where it is used.
func (s *scope) useCTE(c *cte, ref *ast.TableRef, alias string) {
	switch {
	case slices.Contains(c.ownRefs, ref):
		s.addRelation(alias, c.working, c.columns)
	case c.misuse != "":
		s.fail(ref.Pos(), "%s: %s", c.misuse, c.Name.Name)
	case c.shared != nil:
		s.reach(ref.Pos(), c.height)
		c.shared.Uses++
		s.addRelation(alias, c.shared, c.columns)
	case s.expand(ref.Pos(), c.Name.Name):
		s.addRelation(alias, s.defineCTE(c), c.columns)
	}
}

func (s *scope) defineCTE(c *cte) logical.Relation {
	with, outerReads, deepest := s.with, s.outer.state().reads, s.deepest
	s.with, c.misuse, s.deepest = c.frame, "circular reference", s.depth
	var q *query
	if seeds, refs := s.ownReferences(c); len(refs) > 0 {
		q = s.nested(c.Select, func() *query { return s.recursive(c, seeds, refs) })
	} else {
		q = s.query(c.Select, s.outer)
	}
	s.with, c.misuse, c.ownRefs = with, "", nil
	c.height, s.deepest = s.deepest-s.depth, max(s.deepest, deepest)
	s.setColumns(c, q)
	if s.outer.state().reads > outerReads || c.Hint == ast.NotMaterialized {
		return q.asSource()
	}
	c.shared = &logical.Shared{Name: c.Name.Name, Body: q.asSource(), Uses: 1, Forced: c.Hint == ast.Materialized}
	return c.shared
}

func (b *binder) setColumns(c *cte, q *query) {
	if n := len(c.Columns); n > 0 && n != len(q.columns) {
		b.fail(c.Pos(), "table %s has %d values for %d columns", c.Name.Name, len(q.columns), n)
	}
	c.columns = q.asColumns(q.names(c.Columns, writtenName))
}

// ownReferences finds the recursive arms of c: the last ones, joined by one kind of UNION, that each
// name c in their FROM. It returns the number of arms before them, and where they name it.
func (b *binder) ownReferences(c *cte) (seeds int, refs []*ast.TableRef) {
	cores := c.Select.Cores
	op := cores[len(cores)-1].Op
	isOwn := func(name ast.Ident) bool { return catalog.SameName(name.Name, c.Name.Name) }
	hidden := c.Select.With != nil &&
		slices.ContainsFunc(c.Select.With.Tables, func(def *ast.CTE) bool { return isOwn(def.Name) })
	if op != ast.Union && op != ast.UnionAll || hidden {
		return len(cores), nil
	}
	for seeds = len(cores); cores[seeds-1].Op == op; seeds-- {
		before := len(refs)
		for _, from := range cores[seeds-1].From {
			if ref, ok := from.Table.(*ast.TableRef); ok && ref.Name.Schema.IsZero() && isOwn(ref.Name.Name) {
				refs = append(refs, ref)
				if len(refs) > before+1 {
					b.fail(ref.Pos(), "multiple references to recursive table: %s", c.Name.Name)
				}
			}
		}
		if len(refs) == before {
			break
		}
	}
	return seeds, refs
}

func (s *scope) recursive(c *cte, seeds int, refs []*ast.TableRef) *query {
	sel := c.Select
	arms := s.arms(nil, sel.Cores[:seeds], s.outer)
	seed := s.compound(sel.Cores, arms)
	r := &logical.Recursive{Name: c.Name.Name, ID: s.program.Recursions, Seed: seed.Relation}
	s.program.Recursions++

	c.misuse, c.ownRefs = "multiple recursive references", refs
	arms = s.steps(c, r, seed, arms)
	if s.err != nil {
		return seed
	}
	for i, arm := range arms[seeds:] {
		switch at := sel.Cores[seeds+i].Pos(); {
		case arm.scope.block.Grouped:
			s.fail(at, "recursive aggregate queries not supported")
		case len(arm.scope.block.Windows) > 0:
			s.fail(at, "cannot use window functions in recursive queries")
		}
		r.Steps = append(r.Steps, arm.scope.block)
	}
	if sel.Cores[seeds].Op == ast.Union {
		r.Distinct = compoundCollations(arms)
	}
	r.OrderBy, r.Limit, r.Offset = s.compoundOrder(sel.OrderBy, arms), s.constant(sel.Limit), s.constant(sel.Offset)
	return &query{Relation: r, columns: compoundColumns(arms)}
}

// steps appends the recursive arms of c to its seeds. They read c with the affinities that its columns have over all
// arms, their own included. So they are bound with the seed's first, and again if that has shown those to be wrong.
func (s *scope) steps(c *cte, r *logical.Recursive, seed *query, seeds []*query) []*query {
	c.working = &logical.Working{Name: r.Name, ID: r.ID, Columns: len(seed.columns)}
	working := &query{Relation: c.working, columns: seed.columns}
	bind := func() []*query {
		s.setColumns(c, working)
		return s.arms(slices.Clip(seeds), c.Select.Cores[len(seeds):], s.outer)
	}
	arms := bind()
	if s.err != nil {
		return arms
	}
	working.columns = compoundColumns(arms)
	same := func(a, b column) bool { return a.Affinity == b.Affinity }
	if slices.EqualFunc(working.columns, seed.columns, same) || !s.expand(c.Pos(), r.Name) {
		return arms
	}
	return bind()
}
