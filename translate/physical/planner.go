package physical

import (
	"cmp"
	"math"
	"strconv"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/recurse"
	"github.com/aplusdb/aplus/graphcore/exec/stream"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/optimizer"
	"github.com/aplusdb/aplus/views"
)

// Guesses at the rows of what has no statistics.
const (
	functionRows    = 25
	workingRows     = 10
	recursionGrowth = 100
	endlessRows     = 1e20
	filterShare     = 0.25
	groupShare      = 0.1
	repeatedStarts  = 100 // of a correlated subquery or a recursive step
)

// unnamed is what EXPLAIN calls a derived table without an alias.
const unnamed = "subquery"

var null = expr.NewConst(value.Value{})

// planner builds the plans of one statement. It keeps its first error and carries on.
type planner struct {
	program    *logical.Program
	rewriter   logical.Rewriter
	store      *views.Store
	off        exec.Switches
	subqueries []exec.Subquery // the program's, then the shared tables
	shared     map[*logical.Shared]sharedTable
	observe    func(*optimizer.Query) // optional
	cost       float64                // of the blocks so far
	seeking    bool                   // a seek is being planned
	seekBlocks int
	demands    []optimizer.Demand
	err        error
}

func newPlanner(program *logical.Program, target Target) *planner {
	return &planner{
		program:    program,
		rewriter:   logical.Rewriter{Program: program, Off: target.Off},
		store:      target.Store,
		off:        target.Off,
		observe:    target.Observe,
		subqueries: make([]exec.Subquery, len(program.Subqueries)),
	}
}

// demand is what the reader of a relation does with it.
type demand struct {
	// ordered says that the order of the rows can show in the result.
	ordered bool
	// repeated says that the plan starts many times in an execution.
	repeated bool
	// asSet says that how often a row comes cannot show.
	asSet bool
	// whole says that the reader never stops early.
	whole bool
	// unread marks those of the first 64 columns that the reader ignores. Only a recursion heeds it.
	unread uint64
}

// stage is a plan with what is known of its rows.
type stage struct {
	plan  exec.Plan
	piped exec.Plan // the same plan, if it was made from a pipeline of this package
	rows  float64
	width int
	name  func(column int) string // for EXPLAIN; optional
	// presorted says that a join block has found its rows in the order that was asked for, without sorting them.
	presorted bool
}

func (s stage) columnName(_, column int) string {
	if s.name == nil {
		return "column" + strconv.Itoa(column+1)
	}
	return s.name(column)
}

// endless reports whether the rows seem to come from a recursion that only its reader can stop.
func (s stage) endless() bool { return s.rows > math.Sqrt(endlessRows) }

// with returns s with another plan for rows of the same shape.
func (s stage) with(plan exec.Plan, rows float64) stage {
	s.plan, s.rows = plan, rows
	return s
}

// note keeps what a block asks of the automatic lists.
func (p *planner) note(d optimizer.Demand) {
	if !p.seeking && len(d.Wishes)+len(d.Served) > 0 {
		p.demands = append(p.demands, d)
	}
}

func (p *planner) fail(err error) stage {
	if p.err == nil {
		p.err = err
	}
	return stage{}
}

// rewritten plans a relation as it was bound.
func (p *planner) rewritten(r logical.Relation, d demand) stage {
	r, err := p.rewriter.Rewrite(r)
	if err != nil {
		return p.fail(err)
	}
	return p.relation(r, d)
}

func (p *planner) relation(r logical.Relation, d demand) stage {
	if p.err != nil {
		return stage{}
	}
	switch r := r.(type) {
	case *logical.Select:
		return p.block(r, d)
	case *logical.Values:
		for _, row := range r.Rows {
			p.planSubqueries(row...)
		}
		return values(r.Rows...)
	case *logical.Compound:
		return p.compound(r, d)
	case *logical.Recursive:
		return p.recursive(r, d)
	case *logical.Working:
		return stage{plan: &recurse.Working{Label: named(r.Name, workingRows), ID: r.ID}, rows: workingRows, width: r.Columns}
	case *logical.Shared:
		return p.sharedTable(r, d.ordered)
	}
	return p.tableFunction(r.(*logical.Function), nil)
}

// planSubqueries plans the queries that the expressions run.
func (p *planner) planSubqueries(exprs ...*expr.Expr) {
	for _, e := range exprs {
		if e == nil {
			continue
		}
		if e.Op.IsSubquery() && p.subqueries[e.Index].Plan == nil && p.err == nil {
			p.planSubquery(e)
		}
		p.planSubqueries(e.Args...)
	}
}

func (p *planner) planSubquery(e *expr.Expr) {
	r, err := p.rewriter.RewriteSubquery(e)
	if err != nil {
		p.fail(err)
		return
	}
	s := p.relation(r, demand{ordered: e.Op == expr.Scalar, repeated: len(e.Binds) > 0, asSet: e.Op == expr.InQuery})
	def := p.program.Subqueries[e.Index]
	p.subqueries[e.Index] = exec.Subquery{Plan: s.plan, Affinities: def.Affinities, Collations: def.Collations}
}

// sharedTable is the plan of a Shared relation. Each of its users counts the cost.
type sharedTable struct {
	stage
	cost    float64
	ordered bool // some user sees the order of its rows
}

func (p *planner) sharedTable(r *logical.Shared, ordered bool) stage {
	table, known := p.shared[r]
	if known && (table.ordered || !ordered) {
		p.cost += table.cost
		return table.stage
	}
	before := p.cost
	rows := p.rewritten(r.Body, demand{ordered: ordered})
	if known {
		// The earlier users take the rows in any order, so they can share these.
		p.subqueries[table.plan.(*stream.Shared).Subquery].Plan = rows.plan
	} else {
		table.stage = p.materialized(rows, r.Name)
	}
	table.cost, table.ordered = p.cost-before, ordered
	if p.shared == nil {
		p.shared = map[*logical.Shared]sharedTable{}
	}
	p.shared[r] = table
	return table.stage
}

// materialized makes s run once in an execution, however often its rows are read.
func (p *planner) materialized(s stage, name string) stage {
	name = cmp.Or(name, unnamed)
	p.subqueries = append(p.subqueries, exec.Subquery{Plan: s.plan, Name: name})
	return s.with(&stream.Shared{Label: named(name, s.rows), Subquery: len(p.subqueries) - 1}, s.rows)
}
