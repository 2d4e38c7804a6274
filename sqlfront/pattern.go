package sqlfront

import (
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/internal/cursor"
	"github.com/aplusdb/aplus/sqlfront/token"
)

func (p *parser) graphTable() *ast.GraphTable {
	table := &ast.GraphTable{At: p.At()}
	p.Expect("GRAPH_TABLE", "(")
	table.Graph = p.ObjectName()
	p.Expect("MATCH")
	table.Paths = cursor.List(p.Cursor, p.pathPattern)
	table.Where = p.Where()
	table.Rows = p.rowsPer()
	p.Expect("COLUMNS", "(")
	table.Columns = p.Columns()
	p.Expect(")", ")")
	return table
}

func (p *parser) rowsPer() *ast.RowsPer {
	rows := &ast.RowsPer{At: p.At()}
	if !p.Accept("ONE") {
		return nil
	}
	p.Expect("ROW", "PER")
	unit := p.ExpectChoice("MATCH", "VERTEX", "STEP")
	if unit == 0 {
		return nil
	}
	rows.Variables = p.Names()
	if len(rows.Variables) != 2*unit-1 {
		p.Failf(rows.Pos(), "write ONE ROW PER VERTEX (v), or ONE ROW PER STEP (u, e, v)")
	}
	if p.Accept("IN", "(") {
		rows.Path = p.Name()
		p.Expect(")")
	}
	return rows
}

func (p *parser) pathPattern() *ast.PathPattern {
	path := &ast.PathPattern{At: p.At()}
	if p.Peek(1).Is("=") {
		path.Variable = p.Name()
		p.Advance()
	}
	mayGroup := p.Is("SHORTEST")
	path.Selector, path.Count = p.selector()
	// The standard has GROUPS after the mode, and people write it before.
	acceptGroups := func() {
		if mayGroup && p.Choice("GROUP", "GROUPS") > 0 {
			path.Selector = ast.ShortestGroups
		}
	}
	acceptGroups()
	path.Mode = ast.PathMode(max(p.Choice("WALK", "TRAIL", "ACYCLIC", "SIMPLE")-1, 0))
	p.Choice("PATH", "PATHS")
	acceptGroups()
	path.Parts = p.pathParts()
	return path
}

func (p *parser) selector() (selector ast.Selector, count int) {
	switch {
	case p.Accept("ANY", "SHORTEST"):
		return ast.Shortest, 1
	case p.Accept("ANY", "CHEAPEST"):
		return ast.Cheapest, 1
	case p.Accept("ALL", "SHORTEST"):
		return ast.ShortestGroups, 1
	case p.Accept("ANY"), p.Accept("SHORTEST"):
		return ast.Shortest, p.pathCount()
	case p.Accept("CHEAPEST"):
		return ast.Cheapest, p.pathCount()
	case p.Is("ALL", "CHEAPEST"):
		p.Failf(p.Tok.Pos, "unsupported path selector: use ANY CHEAPEST or CHEAPEST k")
	}
	p.Accept("ALL")
	return ast.AllPaths, 0
}

// pathCount reads the number behind a selector, which is 1 if it is left out.
func (p *parser) pathCount() int {
	if p.Tok.Kind != token.Integer && p.Tok.Kind != token.Float && p.Tok.Kind != token.Param {
		return 1
	}
	n, err := strconv.ParseUint(p.Tok.Text, 10, 31)
	if err != nil || n == 0 {
		p.Failf(p.Tok.Pos, "the count of a selector must be written as a whole number from 1 to 2147483647")
	}
	p.Advance()
	return int(n)
}

// pathParts reads one or more vertices, edges and groups.
func (p *parser) pathParts() (parts []ast.PathPart) {
	for p.Fault == nil && (p.Is("(") || p.atEdge()) {
		parts = append(parts, p.pathPart())
	}
	if len(parts) == 0 {
		p.Unexpected()
	}
	return parts
}

func (p *parser) pathPart() ast.PathPart {
	at := p.At()
	if !p.Accept("(") {
		return p.edgePattern()
	}
	if p.Is("(") || p.atEdge() {
		return p.pathGroup(at)
	}
	vertex := &ast.VertexPattern{ElementPattern: ast.ElementPattern{At: at}}
	p.element(&vertex.ElementPattern, false)
	p.Expect(")")
	return vertex
}

// pathGroup reads what follows the opening parenthesis of a group.
func (p *parser) pathGroup(at ast.At) *ast.PathGroup {
	group := &ast.PathGroup{At: at}
	p.Enter()
	group.Parts = p.pathParts()
	group.Where = p.Where()
	p.Leave()
	p.Expect(")")
	group.Quantifier = p.quantifier()
	return group
}

func (p *parser) element(e *ast.ElementPattern, edge bool) {
	if cursor.IsName(p.Tok) && (!edge || !p.atCost()) {
		e.Variable = p.Name()
	}
	if p.Accept("IS") || p.acceptByte(':') {
		e.Label = p.label()
	}
	e.Where = p.Where()
}

// label reads a label expression, in which ! binds tighter than &, and that tighter than |.
func (p *parser) label() *ast.Label {
	return p.labelList(ast.LabelOr, "|", func() *ast.Label { return p.labelList(ast.LabelAnd, "&", p.labelFactor) })
}

func (p *parser) labelList(op ast.LabelOp, mark string, item func() *ast.Label) *ast.Label {
	list := &ast.Label{Op: op, Args: []*ast.Label{item()}}
	for p.Accept(mark) {
		list.Args = append(list.Args, item())
	}
	if len(list.Args) == 1 {
		return list.Args[0]
	}
	return list
}

func (p *parser) labelFactor() *ast.Label {
	p.Enter()
	defer p.Leave()
	switch {
	case p.Accept("%"):
		return &ast.Label{Op: ast.LabelAny}
	case p.acceptByte('!'):
		return &ast.Label{Op: ast.LabelNot, Args: []*ast.Label{p.labelFactor()}}
	case p.Accept("("):
		inner := p.label()
		p.Expect(")")
		return inner
	}
	return &ast.Label{Name: p.Name()}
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
