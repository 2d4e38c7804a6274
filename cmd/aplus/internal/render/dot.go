package render

import (
	"bufio"
	"errors"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/layout"
	"github.com/aplusdb/aplus/translate/pgq"
)

// Graphviz reads entities, and escapes such as \N, within labels.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", `\n`)

func dotString(text string) string { return `"` + dotEscapes.Replace(Visible(text, "\n")) + `"` }

// edges draws each row as an edge, labelled with the columns that are not its ends.
type edges struct {
	out  *bufio.Writer
	ends [2]int
}

func (e *edges) Columns(names []string) error {
	if len(names) < 2 {
		return errors.New("to draw edges, select at least two columns: the source and the destination")
	}
	e.ends = Ends(names)
	return put(e.out, "digraph {\n")
}

// Ends returns the source and the destination among two or more columns: by their names, or else the first two.
func Ends(names []string) [2]int {
	for _, pair := range pgq.EndpointNames {
		var found [2]int
		for i, wanted := range pair {
			found[i] = slices.IndexFunc(names, func(name string) bool { return catalog.SameName(name, wanted) })
		}
		if min(found[0], found[1]) >= 0 {
			return found
		}
	}
	return [2]int{0, 1}
}

func (e *edges) Row(row []value.Value) error {
	var ends, labels []string
	for _, i := range e.ends {
		if !row[i].IsNull() {
			ends = append(ends, dotString(display(row[i])))
		}
	}
	for i, v := range row {
		if !slices.Contains(e.ends[:], i) && !v.IsNull() {
			labels = append(labels, display(v))
		}
	}
	switch {
	case len(ends) == 0:
		return nil
	case len(ends) == 1 || labels == nil: // an outer join gives vertices without an edge
		return put(e.out, "  ", strings.Join(ends, " -> "), ";\n")
	}
	return put(e.out, "  ", ends[0], " -> ", ends[1], " [label=", dotString(strings.Join(labels, ", ")), "];\n")
}

func (e *edges) End() error { return put(e.out, "}\n") }

// Schema draws a box for each table of vertices, an arrow for each table of edges, and a dashed one for each other
// foreign key.
func Schema(out *bufio.Writer, c *catalog.Catalog) error {
	lines, endpoints := []string{"digraph {", "  node [shape=box];"}, layout.Endpoints(c)
	for _, t := range c.Tables() {
		if strings.HasPrefix(t.Name, "sqlite_") {
			continue
		}
		ends, isEdge := endpoints[t]
		var keys []string
		for _, fk := range t.ForeignKeys {
			if !slices.ContainsFunc(ends[:], func(end layout.Endpoint) bool {
				return sameColumns(end.Columns, fk.Columns)
			}) || isVertex(c, t) {
				keys = append(keys, arrow(t.Name, parentName(c, fk), columnNames(t, fk.Columns), ", style=dashed"))
			}
		}
		if !isEdge || isVertex(c, t) || keys != nil {
			lines = append(lines, "  "+dotString(t.Name)+";")
		}
		lines = append(lines, keys...)
		if isEdge && !isVertex(c, t) {
			label := t.Name + "\n" + columnNames(t, ends[0].Columns) + " → " + columnNames(t, ends[1].Columns)
			lines = append(lines, arrow(verticesName(t, ends[0]), verticesName(t, ends[1]), label, ""))
		}
	}
	return put(out, strings.Join(lines, "\n"), "\n}\n")
}

func arrow(from, to, label, style string) string {
	return "  " + dotString(from) + " -> " + dotString(to) + " [label=" + dotString(label) + style + "];"
}

// isVertex reports whether some foreign key references a table.
func isVertex(c *catalog.Catalog, t *catalog.Table) bool {
	return slices.ContainsFunc(c.Tables(), func(child *catalog.Table) bool {
		return slices.ContainsFunc(child.ForeignKeys, func(fk *catalog.ForeignKey) bool {
			return catalog.SameName(fk.Parent, t.Name)
		})
	})
}

func parentName(c *catalog.Catalog, fk *catalog.ForeignKey) string {
	if parent := c.Table(fk.Parent); parent != nil {
		return parent.Name
	}
	return fk.Parent
}

func verticesName(t *catalog.Table, end layout.Endpoint) string {
	if end.Vertices == nil {
		return "(vertices of " + t.Name + ")"
	}
	return end.Vertices.Name
}

func sameColumns(a, b []int) bool {
	return slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}

func columnNames(t *catalog.Table, columns []int) string {
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = t.Columns[column].Name
	}
	return strings.Join(names, ", ")
}
