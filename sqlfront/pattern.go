package sqlfront

import (
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/internal/cursor"
)

func (p *parser) graphTable() *ast.GraphTable {
	table := &ast.GraphTable{At: p.At()}
	p.Expect("GRAPH_TABLE", "(")
	table.Graph = p.ObjectName()
	p.Expect("MATCH")
	table.Paths = cursor.List(p.Cursor, p.pathPattern)
	table.Where = p.Where()
	p.Expect("COLUMNS", "(")
	table.Columns = p.Columns()
	p.Expect(")", ")")
	return table
}

func (p *parser) pathPattern() *ast.PathPattern {
	path := &ast.PathPattern{At: p.At()}
	if p.Peek(1).Is("=") {
		path.Variable = p.Name()
		p.Advance()
	}
	path.Selector = p.selector()
	path.Mode = ast.PathMode(max(p.Choice("WALK", "TRAIL", "ACYCLIC", "SIMPLE")-1, 0))
	p.Choice("PATH", "PATHS")
	if !p.Is("(") && !p.atEdge() {
		p.Unexpected()
	}
	path.Vertices = append(path.Vertices, p.vertexPattern())
	for p.atEdge() {
		path.Edges = append(path.Edges, p.edgePattern())
		path.Vertices = append(path.Vertices, p.vertexPattern())
	}
	return path
}

func (p *parser) selector() ast.Selector {
	switch {
	case p.Accept("ANY", "SHORTEST"):
		return ast.AnyShortest
	case p.Accept("ANY", "CHEAPEST"):
		return ast.AnyCheapest
	case p.Accept("ALL", "SHORTEST"):
		return ast.AllShortest
	case p.Accept("ANY"):
		return ast.AnyPath
	case p.Is("SHORTEST"), p.Is("CHEAPEST"), p.Is("ALL", "CHEAPEST"):
		p.Failf(p.Tok.Pos, "unsupported path selector: use ANY, ANY SHORTEST, ALL SHORTEST or ANY CHEAPEST")
	}
	p.Accept("ALL")
	return ast.AllPaths
}

// vertexPattern reads a vertex, which may be left out beside an edge.
func (p *parser) vertexPattern() *ast.ElementPattern {
	vertex := &ast.ElementPattern{At: p.At()}
	if p.Accept("(") {
		if p.Is("(") || p.atEdge() {
			p.Failf(vertex.Pos(), "parenthesized path patterns are not supported: put the quantifier on one edge")
		}
		p.element(vertex, false)
		p.Expect(")")
	}
	return vertex
}

func (p *parser) element(e *ast.ElementPattern, edge bool) {
	if cursor.IsName(p.Tok) && (!edge || !p.atCost()) {
		e.Variable = p.Name()
	}
	if p.Accept("IS") || p.acceptByte(':') {
		for more := true; more; more = p.Accept("|") {
			e.Labels = append(e.Labels, p.Name())
		}
	}
	e.Where = p.Where()
}

// atCost tells the keyword COST from an edge variable of that name.
func (p *parser) atCost() bool {
	next := p.Peek(1)
	return p.Is("COST") && !next.Is("IS") && !next.Is("WHERE") && !next.Is("COST") &&
		next.Text != "]" && !strings.HasPrefix(next.Text, ":")
}

// acceptByte reads a mark that SQL proper lacks or takes as the start of a
// longer token: [ of a quoted name, : of a parameter.
func (p *parser) acceptByte(mark byte) bool {
	if p.Tok.Text == "" || p.Tok.Text[0] != mark {
		return false
	}
	p.AdvanceByte()
	return true
}

func (p *parser) expectByte(mark byte) {
	if !p.acceptByte(mark) {
		p.Unexpected()
	}
}

func (p *parser) atEdge() bool { return p.Is("-") || p.Is("->") || p.Is("<") }

func (p *parser) edgePattern() *ast.EdgePattern {
	edge := &ast.EdgePattern{ElementPattern: ast.ElementPattern{At: p.At()}}
	left := p.Accept("<")
	right := p.ExpectChoice("-", "->") == 1
	if !right && p.acceptByte('[') {
		p.element(&edge.ElementPattern, true)
		if p.Accept("COST") {
			edge.Cost = p.Expr()
			if edge.Where == nil {
				edge.Where = p.Where()
			}
		}
		p.expectByte(']')
		right = p.ExpectChoice("-", "->") == 1
	}
	if left == right {
		edge.Direction = ast.EitherWay
	} else if left {
		edge.Direction = ast.PointsLeft
	}
	edge.Quantifier = p.quantifier()
	return edge
}

func (p *parser) quantifier() *ast.Quantifier {
	start := p.Tok.Pos
	switch {
	case p.Accept("*"):
		return &ast.Quantifier{Max: ast.Unbounded}
	case p.Accept("+"):
		return &ast.Quantifier{Min: 1, Max: ast.Unbounded}
	case !p.acceptByte('{'):
		return nil
	}
	q := &ast.Quantifier{}
	if !p.Is(",") {
		q.Min = p.hopCount()
	}
	q.Max = q.Min
	if p.Accept(",") {
		q.Max = ast.Unbounded
		if p.Tok.Text != "}" {
			q.Max = p.hopCount()
		}
	}
	p.expectByte('}')
	if q.Max != ast.Unbounded && q.Max < q.Min {
		p.Failf(start, "the upper bound of quantifier {%d,%d} is below its lower bound", q.Min, q.Max)
	}
	return q
}

func (p *parser) hopCount() int {
	n, err := strconv.ParseUint(p.Tok.Text, 10, 31)
	if err != nil {
		p.Failf(p.Tok.Pos, "the bounds of a quantifier must be whole numbers below 2147483648")
	}
	p.Advance()
	return int(n)
}
