package explorer

import (
	"context"
	"fmt"
	"slices"

	"github.com/mattn/go-runewidth"

	"github.com/aplusdb/aplus/cmd/aplus/internal/explorer/drawing"
	"github.com/aplusdb/aplus/cmd/aplus/internal/explorer/graph"
	"github.com/aplusdb/aplus/translate/catalog"
)

// The page sets the schema in a fixed-width font, so its sizes follow from its text. page/schema.js has the same numbers.
const (
	characterWidth = 7.3
	lineHeight     = 19
	headHeight     = 30
	padding        = 10

	maxBoxLines  = 14
	maxNameWidth = 32
)

// picture is the schema, laid out.
type picture struct {
	Boxes  []box   `json:"boxes"`
	Arrows []arrow `json:"arrows"`
}

// box is a table. That of an edge table is the label of its arrow.
type box struct {
	Name   string        `json:"name"`
	Table  string        `json:"table"` // the whole name, or "" for vertices that have no table
	Edges  bool          `json:"edges"`
	Query  string        `json:"query"`
	Lines  []columnLine  `json:"lines"`
	Size   drawing.Size  `json:"size"`
	Centre drawing.Point `json:"centre"`
}

type columnLine struct {
	Name string `json:"name"`
	Type string `json:"type"`
	Key  bool   `json:"key"`
}

// arrow is an edge table, or another foreign key, which has a label.
type arrow struct {
	Label string `json:"label"`
	drawing.Route
}

func clipped(name string) string { return runewidth.Truncate(shown(name), maxNameWidth, "…") }

func textWidth(text string) float64 { return characterWidth * float64(runewidth.StringWidth(text)) }

func newBox(name string, t *catalog.Table) box {
	b := box{Name: clipped(name)}
	if t != nil {
		b.Table, b.Query = shown(t.Name), firstRows(t.Name)
		for i, c := range t.Columns {
			b.Lines = append(b.Lines, columnLine{clipped(c.Name), clipped(c.Type), slices.Contains(t.PrimaryKey, i)})
		}
	}
	if more := len(b.Lines) - maxBoxLines + 1; more > 1 {
		b.Lines = append(b.Lines[:maxBoxLines-1], columnLine{Type: fmt.Sprintf("%d more columns", more)})
	}
	width := textWidth(b.Name + "    ")
	for _, line := range b.Lines {
		width = max(width, textWidth(line.Name+"   "+line.Type))
	}
	b.Size = drawing.Size{Width: width + 2*padding, Height: headHeight + float64(lineHeight*len(b.Lines)) + padding}
	return b
}

// schema draws a box for each table of vertices, a labelled arrow for each table of edges, and a dashed arrow for each
// other foreign key.
func (e *Explorer) schema(ctx context.Context, _ struct{}) (picture, error) {
	schema, err := e.db.Catalog()
	if err != nil {
		return picture{}, err
	}
	var d diagram
	model := graph.NewModel(schema)
	for _, t := range model.Tables {
		if !model.IsEdgeTable(t) {
			d.boxOf(t, nil)
		}
	}
	for _, r := range model.Relations {
		if !r.Shadowed {
			d.link(r)
		}
	}
	return d.arrange(ctx)
}

// diagram is a picture before it is laid out.
type diagram struct {
	drawing.Diagram
	picture
	tables []*catalog.Table // by box
	labels map[int]box      // by link, for edge tables
}

// boxOf returns the box of a table. Vertices that have no table get one that is named after their edges.
func (d *diagram) boxOf(t, edges *catalog.Table) int {
	owner := t
	if t == nil {
		owner = edges
	}
	if i := slices.Index(d.tables, owner); i >= 0 {
		return i
	}
	b := newBox(owner.Name, t)
	if t == nil {
		b = newBox("vertices of "+edges.Name, nil)
	}
	d.tables = append(d.tables, owner)
	d.Boxes = append(d.Boxes, b)
	d.Nodes = append(d.Nodes, b.Size)
	return len(d.Boxes) - 1
}

func (d *diagram) link(r graph.Relation) {
	link := drawing.Link{From: d.boxOf(r.From.Vertices, r.Table), To: d.boxOf(r.To.Vertices, r.Table)}
	var a arrow
	if r.Reference {
		a.Label = clipped(r.Label)
		link.Label = drawing.Size{Width: textWidth(a.Label) + padding, Height: lineHeight}
	} else {
		label := newBox(r.Table.Name, r.Table)
		label.Edges = true
		link.Label = drawing.Size{Width: label.Size.Width + padding, Height: label.Size.Height + padding}
		if d.labels == nil {
			d.labels = map[int]box{}
		}
		d.labels[len(d.Links)] = label
	}
	d.Links = append(d.Links, link)
	d.Arrows = append(d.Arrows, a)
}

func (d *diagram) arrange(ctx context.Context) (picture, error) {
	centres, routes, err := drawing.Arrange(ctx, d.Diagram)
	if err != nil {
		return picture{}, err
	}
	for i, centre := range centres {
		d.Boxes[i].Centre = centre
	}
	for i, route := range routes {
		d.Arrows[i].Route = route
		if label, isEdgeTable := d.labels[i]; isEdgeTable {
			label.Centre = route.LabelCentre
			d.Boxes = append(d.Boxes, label)
		}
	}
	return d.picture, nil
}
