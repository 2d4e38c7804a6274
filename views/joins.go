package views

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Column is a column of a source.
type Column struct{ Source, Index int }

// ColumnOf returns the column that e is.
func ColumnOf(e *expr.Expr) Column { return Column{e.Source, e.Index} }

// End is a link of a source: where a row touches a vertex.
type End struct{ Source, Link int }

// Joins is what the equalities among some conjuncts say, however they are spelled:
// which columns are equal, and which links lead to the same query vertex.
type Joins struct {
	pattern *pipeline.Pattern
	tables  []*store.Table
	// Classes are the sets of two or more columns that hold equal values, compared as they are stored.
	Classes [][]Column
	class   map[Column]int
	// Vertices holds the ends of each query vertex. Every link of every table is in one.
	Vertices [][]End
	vertex   [][]int // by source and link
}

// FindJoins analyses conjuncts. tables is by source, and nil for one that is not stored.
// Without graph, no two links are put at one vertex.
func FindJoins(p *pipeline.Pattern, tables []*store.Table, conjuncts []*expr.Expr, graph bool) *Joins {
	j := &Joins{pattern: p, tables: tables, class: map[Column]int{}, vertex: make([][]int, len(tables))}
	var lossy []*expr.Expr
	for _, e := range conjuncts {
		if j.InClass(e) {
			j.unite(ColumnOf(e.Args[0]), ColumnOf(e.Args[1]))
		} else if joinsColumns(e) {
			lossy = append(lossy, e)
		}
	}
	j.Classes = slices.DeleteFunc(j.Classes, func(c []Column) bool { return c == nil })
	for i, class := range j.Classes {
		for _, c := range class {
			j.class[c] = i
		}
	}
	for source, t := range tables {
		for link := 0; t != nil && link < len(t.Links()); link++ {
			j.place(End{source, link}, lossy, graph)
		}
	}
	for i, ends := range j.Vertices {
		for _, end := range ends {
			if j.vertex[end.Source] == nil {
				j.vertex[end.Source] = make([]int, len(tables[end.Source].Links()))
			}
			j.vertex[end.Source][end.Link] = i
		}
	}
	return j
}

func joinsColumns(e *expr.Expr) bool {
	return e.Op == expr.Eq && e.Args[0].Op == expr.Column && e.Args[1].Op == expr.Column &&
		!expr.Equal(e.Args[0], e.Args[1])
}

// InClass reports whether e is an equality of two columns as they are stored. Such equalities are transitive.
func (j *Joins) InClass(e *expr.Expr) bool {
	return joinsColumns(e) && e.Collation == value.Binary &&
		j.pattern.Unconverted(e.Args[0], e.Affinity) && j.pattern.Unconverted(e.Args[1], e.Affinity)
}

func (j *Joins) unite(a, b Column) {
	for _, c := range []Column{a, b} {
		if _, ok := j.class[c]; !ok {
			j.class[c], j.Classes = len(j.Classes), append(j.Classes, []Column{c})
		}
	}
	if into, from := j.class[a], j.class[b]; into != from {
		for _, c := range j.Classes[from] {
			j.class[c] = into
		}
		j.Classes[into], j.Classes[from] = append(j.Classes[into], j.Classes[from]...), nil
	}
}

// place puts an end at the vertex of all ends that it is joined to.
func (j *Joins) place(end End, lossy []*expr.Expr, graph bool) {
	var ends []End
	j.Vertices = slices.DeleteFunc(j.Vertices, func(others []End) bool {
		joined := graph && slices.ContainsFunc(others, func(other End) bool { return j.sameID(end, other, lossy) })
		if joined {
			ends = append(ends, others...)
		}
		return joined
	})
	j.Vertices = append(j.Vertices, append(ends, end))
}

// Link returns the link of an end.
func (j *Joins) Link(end End) *store.Link { return &j.tables[end.Source].Links()[end.Link] }

func (j *Joins) sameID(a, b End, lossy []*expr.Expr) bool {
	linkA, linkB := j.Link(a), j.Link(b)
	if linkA.Space.Name != linkB.Space.Name {
		return false
	}
	for i, part := range linkA.Space.Parts {
		x := Column{a.Source, linkA.Columns[i]}
		y := Column{b.Source, linkB.Columns[i]}
		if !j.Equal(x, y) && !slices.ContainsFunc(lossy, func(e *expr.Expr) bool {
			left, right := ColumnOf(e.Args[0]), ColumnOf(e.Args[1])
			return (left == x && right == y || left == y && right == x) && j.Keeps(e, e.Args[0], part) &&
				j.Keeps(e, e.Args[1], part)
		}) {
			return false
		}
	}
	return true
}

// Keeps reports whether a column that a comparison finds equal to a value has the key of that value.
func (j *Joins) Keeps(comparison, column *expr.Expr, part store.KeyPart) bool {
	return (comparison.Collation == value.Binary || comparison.Collation == part.Collation) &&
		(j.pattern.Unconverted(column, comparison.Affinity) || (comparison.Affinity.IsNumeric() && part.Affinity.IsNumeric()))
}

// Equal reports whether two columns are in one class.
func (j *Joins) Equal(a, b Column) bool { return j.Class(a) >= 0 && j.Class(a) == j.Class(b) }

// Class returns the class of a column, or -1.
func (j *Joins) Class(c Column) int {
	if i, ok := j.class[c]; ok {
		return i
	}
	return -1
}

// Vertex returns the query vertex of an end.
func (j *Joins) Vertex(end End) int { return j.vertex[end.Source][end.Link] }

// ExactEnd returns the end whose IDs stand for exactly the values of a column.
func (j *Joins) ExactEnd(c Column) (End, bool) {
	link := j.pattern.Sources[c.Source].LinkOf(c.Index)
	return End{c.Source, link}, link >= 0 && j.tables[c.Source] != nil
}

// SameVertex reports whether two columns are equal wherever their links are at one vertex, as they are.
func (j *Joins) SameVertex(a, b Column) bool {
	x, exactA := j.ExactEnd(a)
	y, exactB := j.ExactEnd(b)
	return exactA && exactB && j.Vertex(x) == j.Vertex(y) || j.SamePart(a, b)
}

// SamePart reports whether two columns are the same part of composite keys at one vertex, and are stored as the keys
// hold them.
func (j *Joins) SamePart(a, b Column) bool {
	if j.tables[a.Source] == nil || j.tables[b.Source] == nil {
		return false
	}
	for link, l := range j.tables[a.Source].Links() {
		part := slices.Index(l.Columns, a.Index)
		if len(l.Columns) == 1 || part < 0 || !j.Preserves(l.Space.Parts[part], a) || !j.Preserves(l.Space.Parts[part], b) {
			continue
		}
		if slices.ContainsFunc(j.Vertices[j.Vertex(End{a.Source, link})], func(end End) bool {
			return end.Source == b.Source && j.Link(end).Columns[part] == b.Index
		}) {
			return true
		}
	}
	return false
}

// Preserves reports whether a part of a key holds the values of a column as they are.
func (j *Joins) Preserves(part store.KeyPart, c Column) bool {
	return part.Preserves(j.tables[c.Source].Schema.Columns[c.Index])
}
