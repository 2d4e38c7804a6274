package analyze

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Algorithm is a table function that computes some values for each vertex of a graph. Its columns are the name of the
// vertex table, the vertex's key and those values. Its first argument names the graph, and the others are its options.
type Algorithm struct {
	function.Table
	// Follows is the directions that it may read.
	Follows traverse.Direction
	// Weighted says that it takes a weight for each edge, and Personalized a share for each vertex.
	Weighted, Personalized bool

	// run returns the value columns, unless the graph has an error.
	run func(g *graph) []result
}

// result is a column, by vertex.
type result func(vertex uint32) value.Value

func table(name, columns, options string) function.Table {
	return function.Table{
		Name: name, Columns: strings.Fields("vertex_table vertex " + columns), Hidden: strings.Fields("graph " + options),
	}
}

var algorithms = []*Algorithm{
	{Table: table("pagerank", "rank", "damping iterations"), Follows: traverse.Out, Weighted: true, Personalized: true, run: pageRank},
	{Table: table("weakly_connected_components", "component", ""), Follows: traverse.Out, run: weakComponents},
	{Table: table("strongly_connected_components", "component", ""), Follows: traverse.Both, run: strongComponents},
	{Table: table("louvain", "community", "resolution"), Follows: traverse.Both, Weighted: true, run: louvain},
	{Table: table("label_propagation", "community", "iterations"), Follows: traverse.Both, run: propagateLabels},
	{Table: table("k_core", "core", ""), Follows: traverse.Both, run: coreNumbers},
	{Table: table("triangle_count", "triangles", ""), Follows: traverse.Both, run: triangleCounts},
	{Table: table("clustering_coefficient", "coefficient", "directed"), Follows: traverse.Both, run: clustering},
	{Table: table("betweenness", "betweenness", "samples directed"), Follows: traverse.Both, run: betweenness},
	{Table: table("topological_order", "position level", ""), Follows: traverse.Both, run: topologicalOrder},
}

// Lookup returns the algorithm with the name, in any case, or nil.
func Lookup(name string) *Algorithm {
	for _, a := range algorithms {
		if a.Name == value.LowerASCII(name) {
			return a
		}
	}
	return nil
}

// Plan gives the rows of an algorithm: its columns, then its arguments. Vertices come by table and rowid.
type Plan struct {
	exec.Label
	traverse.Whole
	Algorithm *Algorithm
	Args      []*expr.Expr
	Shares    []*expr.Expr // optional: by vertex table
}

// Open implements exec.Plan.
func (p *Plan) Open(c *exec.Context) exec.Cursor {
	row := make([]value.Value, len(p.Algorithm.Columns)+len(p.Algorithm.Hidden))
	g := graph{Lists: p.Whole.Open(c), plan: p, ctx: c, args: row[len(p.Algorithm.Columns):]}
	return exec.Batched(c, &cursor{graph: g, row: row})
}

type cursor struct {
	graph
	results []result
	row     []value.Value
}

func (c *cursor) Start() error {
	c.Release()
	if err := c.Lists.Start(); err != nil {
		return err
	}
	c.Fail(c.ctx.Env.EvalAll(c.args[:len(c.plan.Args)], c.plan.Args))
	if c.chargeEach(4) {
		c.vertices = c.Live()
		c.cores = c.countCores()
		defer c.dismiss()
		c.results = c.plan.Algorithm.run(&c.graph)
	}
	return c.Err()
}

func (c *cursor) NextRow() ([]value.Value, error) {
	if len(c.vertices) == 0 {
		return nil, nil
	}
	vertex := c.vertices[0]
	c.vertices = c.vertices[1:]
	table, key := c.Key(vertex)
	c.row[0], c.row[1] = value.NewText(c.Vertices[table].Name), key
	for i, result := range c.results {
		c.row[2+i] = result(vertex)
	}
	return c.row, c.Err()
}

func (c *cursor) Release() {
	c.Lists.Release()
	clear(c.row)
	c.vertices, c.results = nil, nil
}

func (c *cursor) Explain() *exec.Node {
	n := c.plan.Node("GraphAlgorithm")
	n.Children = c.Lists.Explain()
	return n
}
