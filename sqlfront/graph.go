package sqlfront

import (
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/internal/cursor"
)

func (p *parser) createGraph(head ast.CreateHead) *ast.CreateGraph {
	graph := &ast.CreateGraph{CreateHead: head}
	p.createName(&graph.CreateHead)
	p.ExpectChoice("VERTEX", "NODE")
	graph.Vertices = p.elementTables(false)
	if p.Choice("EDGE", "RELATIONSHIP") > 0 {
		graph.Edges = p.elementTables(true)
	}
	if len(p.Params) > 0 {
		p.Failf(head.Pos(), "parameters are not allowed in property graphs")
	}
	p.createTail(&graph.CreateHead)
	return graph
}

func (p *parser) elementTables(edges bool) []*ast.ElementTable {
	p.Expect("TABLES", "(")
	tables := cursor.List(p.Cursor, func() *ast.ElementTable { return p.elementTable(edges) })
	p.Expect(")")
	return tables
}

func (p *parser) elementTable(edge bool) *ast.ElementTable {
	table := &ast.ElementTable{At: p.At(), Table: p.ObjectName()}
	if p.Accept("AS") {
		table.Alias = p.Name()
	}
	if p.Accept("KEY") {
		table.Key = p.Names()
	}
	if edge && p.Accept("SOURCE") {
		table.Source = p.endpoint()
		p.Expect("DESTINATION")
		table.Destination = p.endpoint()
	}
	for p.Is("LABEL") || p.Is("DEFAULT") {
		var name ast.Ident
		if p.Accept("LABEL") {
			name = p.Name()
		} else {
			p.Expect("DEFAULT", "LABEL")
		}
		table.Labels = append(table.Labels, p.properties(name))
	}
	if table.Labels == nil {
		table.Labels = []ast.ElementLabel{p.properties(ast.Ident{})}
	}
	return table
}

func (p *parser) endpoint() *ast.Endpoint {
	end := &ast.Endpoint{}
	if p.Accept("KEY") {
		end.Key = p.Names()
		p.Expect("REFERENCES")
	}
	end.Vertex, end.Columns = p.Name(), p.OptionalNames()
	return end
}

func (p *parser) properties(name ast.Ident) ast.ElementLabel {
	label := ast.ElementLabel{Name: name}
	switch {
	case p.Accept("NO"):
		p.Expect("PROPERTIES")
	case p.Accept("PROPERTIES", "("):
		label.Properties = p.Columns()
		p.Expect(")")
		for _, property := range label.Properties {
			if property.Star {
				p.Failf(property.Pos(), "write PROPERTIES ALL COLUMNS instead of *")
			}
		}
	case p.Accept("PROPERTIES"):
		p.Accept("ARE")
		p.Expect("ALL", "COLUMNS")
		label.AllColumns = true
		if p.Accept("EXCEPT") {
			label.Except = p.Names()
		}
	default:
		label.AllColumns = true
	}
	return label
}
