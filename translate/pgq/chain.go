package pgq

import (
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

// chain is a path pattern, or the inside of a quantified group, in which vertices and links alternate.
type chain struct {
	// vertices holds all the patterns that stand for each vertex: none if it was left out, and two in (a)(b).
	vertices [][]*ast.ElementPattern
	links    []link
	where    []ast.Expr // of its groups without a quantifier
}

// link is one edge, or else a chain with a quantifier.
type link struct {
	at         int
	edge       *ast.EdgePattern
	quantifier *ast.Quantifier
	body       *chain
}

func newChain() *chain { return &chain{vertices: make([][]*ast.ElementPattern, 1)} }

// add appends some parts. Inside a quantifier, nested says so.
func (c *chain) add(parts []ast.PathPart, nested bool) error {
	for _, part := range parts {
		var err error
		switch part := part.(type) {
		case *ast.VertexPattern:
			last := &c.vertices[len(c.links)]
			*last = append(*last, &part.ElementPattern)
		case *ast.EdgePattern:
			err = c.addEdge(part, nested)
		case *ast.PathGroup:
			err = c.addGroup(part, nested)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *chain) addLink(l link) {
	c.links = append(c.links, l)
	c.vertices = append(c.vertices, nil)
}

// addEdge takes a quantified edge for a group of that one edge.
func (c *chain) addEdge(edge *ast.EdgePattern, nested bool) error {
	if edge.Quantifier == nil {
		c.addLink(link{at: edge.Pos(), edge: edge})
		return nil
	}
	once := *edge
	once.Quantifier = nil
	return c.addGroup(&ast.PathGroup{At: edge.At, Parts: []ast.PathPart{&once}, Quantifier: edge.Quantifier}, nested)
}

func (c *chain) addGroup(group *ast.PathGroup, nested bool) error {
	if group.Quantifier == nil {
		c.where = appendConjuncts(c.where, group.Where)
		return c.add(group.Parts, nested)
	}
	if nested {
		return fault.At(group.Pos(), "a quantifier cannot stand inside a quantified group")
	}
	body := newChain()
	body.where = appendConjuncts(nil, group.Where)
	if err := body.add(group.Parts, true); err != nil {
		return err
	}
	if len(body.links) == 0 {
		return fault.At(group.Pos(), "a quantified group needs an edge")
	}
	c.addLink(link{at: group.Pos(), quantifier: group.Quantifier, body: body})
	return nil
}

// eachVertex shows visit the patterns of each vertex, those inside quantified groups too.
func (c *chain) eachVertex(visit func(patterns []*ast.ElementPattern)) {
	for _, patterns := range c.vertices {
		visit(patterns)
	}
	for _, l := range c.links {
		if l.body != nil {
			l.body.eachVertex(visit)
		}
	}
}

// appendConjuncts appends the terms that AND joins in e, which may be nil.
func appendConjuncts(list []ast.Expr, e ast.Expr) []ast.Expr {
	if and, ok := e.(*ast.Binary); ok && and.Op == ast.And {
		return appendConjuncts(appendConjuncts(list, and.Left), and.Right)
	}
	if e != nil {
		list = append(list, e)
	}
	return list
}
