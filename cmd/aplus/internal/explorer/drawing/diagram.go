package drawing

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/goccy/go-graphviz"
)

// maxDiagram bounds the nodes and links of a diagram, which keeps its layout to seconds.
const maxDiagram = 1000

// Size is the room that something takes.
type Size struct {
	Width  float64 `json:"width"`
	Height float64 `json:"height"`
}

// Diagram is boxes, and labelled arrows between them.
type Diagram struct {
	Nodes []Size
	Links []Link
}

// Link is an arrow between two nodes.
type Link struct {
	From, To int
	Label    Size // zero for none
}

// Route is the way of a link.
type Route struct {
	// Curve is a start, and then three points for each cubic Bézier segment. The arrowhead goes from its end to Tip.
	Curve       []Point `json:"curve"`
	Tip         Point   `json:"tip"`
	LabelCentre Point   `json:"labelCentre"`
}

// Arrange lays a diagram out from left to right. It returns the centre of each node, and the route of each link.
func Arrange(ctx context.Context, d Diagram) ([]Point, []Route, error) {
	if size := len(d.Nodes) + len(d.Links); size > maxDiagram {
		return nil, nil, fmt.Errorf("the schema has %d boxes and arrows, and at most %d are drawn", size, maxDiagram)
	}
	var dot strings.Builder
	dot.WriteString(`digraph { rankdir=LR; nodesep=0.4; ranksep=0.45; nslimit=4; mclimit=0.5; pack=24; packmode="array";`)
	dot.WriteString(`node [shape=box, fixedsize=true, label=""];`)
	for i, size := range d.Nodes {
		fmt.Fprintf(&dot, "%d [width=%.3f, height=%.3f];", i, size.Width/pixelsPerInch, size.Height/pixelsPerInch)
	}
	for i, link := range d.Links {
		if link.Label == (Size{}) {
			fmt.Fprintf(&dot, "%d -> %d [id=%d];", link.From, link.To, i)
			continue
		}
		// An empty table keeps the room for a label.
		const edge = `%d -> %d [id=%d, label=<<table border="0" cellpadding="0" cellspacing="0"><tr>` +
			`<td width="%.0f" height="%.0f" fixedsize="true"></td></tr></table>>];`
		fmt.Fprintf(&dot, edge, link.From, link.To, i, math.Ceil(link.Label.Width), math.Ceil(link.Label.Height))
	}
	out, err := run(ctx, graphviz.DOT, dot.String()+"}")
	if err != nil {
		return nil, nil, err
	}
	routes := make([]Route, len(d.Links))
	for _, edge := range out.Edges {
		route := &routes[edge.ID]
		route.LabelCentre = parsePoint(edge.LabelPosition)
		for point := range strings.FieldsSeq(edge.Position) {
			if tip, isTip := strings.CutPrefix(point, "e,"); isTip {
				route.Tip = parsePoint(tip)
			} else {
				route.Curve = append(route.Curve, parsePoint(point))
			}
		}
	}
	return out.centres(len(d.Nodes)), routes, nil
}
