package traverse

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Algorithm is a table function that computes a value for each vertex of a graph. Its columns are the
// name of the vertex table, the vertex's key and that value; its first argument names the graph.
type Algorithm struct {
	function.Table
	// run returns the value by vertex. Arguments that were left out are NULL.
	run func(g *wholeGraph, args []value.Value) func(vertex uint32) value.Value
}

var algorithms = []*Algorithm{
	{
		function.Table{
			Name: "pagerank", Columns: []string{"vertex_table", "vertex", "rank"},
			Hidden: []string{"graph", "damping", "iterations"},
		}, pageRank,
	},
	{
		function.Table{
			Name: "weakly_connected_components", Columns: []string{"vertex_table", "vertex", "component"},
			Hidden: []string{"graph"},
		}, components,
	},
}

// LookupAlgorithm returns the algorithm with the name, in any case, or nil.
func LookupAlgorithm(name string) *Algorithm {
	for _, a := range algorithms {
		if a.Name == value.LowerASCII(name) {
			return a
		}
	}
	return nil
}

// Analysis gives the rows of an algorithm: its columns, then its arguments. Vertices come by table and rowid.
type Analysis struct {
	exec.Label
	Algorithm *Algorithm
	Graph     *Graph
	Hops      []Hop // one for each edge table, from source to destination
	Args      []*expr.Expr
}

// Open implements exec.Plan.
func (p *Analysis) Open(c *exec.Context) exec.Cursor {
	g := wholeGraph{work: work{ctx: c}, numbering: numbering{Graph: p.Graph}, hops: newHopWalkers(p.Hops, c)}
	return exec.Batched(c, &analysisCursor{
		plan: p, wholeGraph: g, row: make([]value.Value, len(p.Algorithm.Columns)+len(p.Algorithm.Hidden)),
	})
}

// wholeGraph reads all of a graph from its stored lists.
type wholeGraph struct {
	work
	numbering
	hops     []hopWalker
	vertices []uint32   // the live ones, by table and rowid
	rows     [][]uint32 // the live rows of each table
}

func (g *wholeGraph) load() {
	g.fail(g.open(g.ctx.Tables))
	if g.err != nil || !g.charge(8*int(g.count())) {
		return
	}
	g.vertices = make([]uint32, 0, g.count())
	for i := range g.Vertices {
		g.rows = append(g.rows, g.table(i).LiveRows(nil))
		for row := range g.table(i).Rows() {
			g.vertices = append(g.vertices, g.firsts[i]+row)
		}
	}
}

// eachEdge shows visit the sources and destinations of all edges, in batches.
func (g *wholeGraph) eachEdge(visit func(sources, destinations []uint32)) {
	var sources, destinations []uint32
	numbered := func(out, rows []uint32, table int) []uint32 {
		out = append(out[:0], rows...)
		for i := 0; g.firsts[table] > 0 && i < len(out); i++ {
			out[i] += g.firsts[table]
		}
		return out
	}
	for _, h := range g.hops {
		for h.offer(g.rows[h.From]); h.Next(); {
			sources, destinations = numbered(sources, h.Slot(h.Feed.Slot), h.From), numbered(destinations, h.Slot(h.Far), h.To)
			visit(sources, destinations)
		}
		g.fail(h.Err())
	}
}

type analysisCursor struct {
	wholeGraph
	plan   *Analysis
	result func(vertex uint32) value.Value
	row    []value.Value
}

func (c *analysisCursor) Start() error {
	c.Release()
	args := c.row[len(c.plan.Algorithm.Columns):]
	c.fail(c.ctx.Env.EvalAll(args[:len(c.plan.Args)], c.plan.Args))
	c.load()
	if c.err == nil {
		c.result = c.plan.Algorithm.run(&c.wholeGraph, args)
	}
	return c.err
}

func (c *analysisCursor) NextRow() ([]value.Value, error) {
	if !c.ok() || len(c.vertices) == 0 {
		return nil, c.err
	}
	table, row := c.locate(c.vertices[0])
	key, err := c.key(&c.Vertices[table], row)
	if err != nil {
		return nil, err
	}
	c.row[0], c.row[1], c.row[2] = value.NewText(c.Vertices[table].Name), value.AffinityNone.Apply(key),
		c.result(c.vertices[0])
	c.vertices = c.vertices[1:]
	return c.row, nil
}

func (c *analysisCursor) Release() {
	for _, h := range c.hops {
		h.release()
	}
	clear(c.row)
	c.vertices, c.rows, c.result, c.tables = nil, nil, nil, nil
	c.reset()
}

func (c *analysisCursor) Explain() *exec.Node {
	n := c.plan.Node("GraphAlgorithm")
	for _, h := range c.hops {
		n.Children = append(n.Children, h.explain())
	}
	return n
}
