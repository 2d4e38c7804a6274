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

// box is a table.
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

// arrow is a line into or out of an edge table, or another foreign key, which has a label.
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

// schema draws a box for each table. An edge table lies on an arrow from its sources to its destinations, and each other
// foreign key is an arrow with a label.
func (e *Explorer) schema(ctx context.Context, _ struct{}) (picture, error) {
	schema, err := e.db.Catalog()
	if err != nil {
		return picture{}, err
	}
	model := graph.NewModel(schema)
	d := diagram{boxOf: map[*catalog.Table]int{}}
	for _, t := range model.Tables {
		d.boxOf[t] = d.addBox(newBox(t.Name, t))
	}
	for _, r := range model.Relations {
		if !r.Reference && !r.Shadowed {
			d.addEdges(r)
		}
	}
	for _, t := range model.Tables {
		for _, r := range model.References(t) {
			if parent, isDrawn := d.boxOf[r.To.Vertices]; isDrawn {
				d.addArrow(d.boxOf[t], parent, arrow{Label: clipped(r.Label)})
			}
		}
	}
	return d.arrange(ctx)
}

// diagram is a picture before it is laid out. Its nodes are the boxes, and its links the arrows.
type diagram struct {
	drawing.Diagram
	picture
	boxOf map[*catalog.Table]int
}

func (d *diagram) addBox(b box) int {
	d.Boxes = append(d.Boxes, b)
	d.Nodes = append(d.Nodes, b.Size)
	return len(d.Boxes) - 1
}

func (d *diagram) addArrow(from, to int, a arrow) {
	link := drawing.Link{From: from, To: to}
	if a.Label != "" {
		link.Label = drawing.Size{Width: textWidth(a.Label) + padding, Height: lineHeight}
	}
	d.Links = append(d.Links, link)
	d.Arrows = append(d.Arrows, a)
}

// addEdges leads an arrow through the box of an edge table. Vertices that have no table get a box of their own.
func (d *diagram) addEdges(r graph.Relation) {
	edges := d.boxOf[r.Table]
	d.Boxes[edges].Edges = true
	from, hasFrom := d.boxOf[r.From.Vertices]
	to, hasTo := d.boxOf[r.To.Vertices]
	if !hasFrom || !hasTo {
		bare := d.addBox(newBox("vertices of "+r.Table.Name, nil))
		if !hasFrom {
			from = bare
		}
		if !hasTo {
			to = bare
		}
	}
	d.addArrow(from, edges, arrow{})
	d.addArrow(edges, to, arrow{})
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
	}
	return d.picture, nil
}
