package drawing

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/goccy/go-graphviz"
)

// The largest network that is laid out, which takes about a second.
const (
	maxVertices = 500
	maxEdges    = 5000
)

// Network is vertices and edges.
type Network struct {
	// Vertices holds where each is now, or nil for a new one. The layout starts from there.
	Vertices []*Point `json:"vertices"`
	Edges    [][2]int `json:"edges"`
}

// Spread returns a position for each vertex, such that the distances follow those in the graph.
func Spread(ctx context.Context, n Network) ([]Point, error) {
	if len(n.Vertices) > maxVertices || len(n.Edges) > maxEdges {
		return nil, fmt.Errorf("at most %d vertices and %d edges are drawn", maxVertices, maxEdges)
	}
	var dot strings.Builder
	// The nodes have the size of a dot with its caption, which keeps the parts of a graph apart.
	dot.WriteString(`graph { mode=sgd; splines=none; pack=12; node [shape=box, width=1.3, height=0.6, label=""];`)
	for i, at := range n.Vertices {
		fmt.Fprintf(&dot, "%d", i)
		if at != nil && math.Hypot(at.X, at.Y) < 1e6 {
			fmt.Fprintf(&dot, ` [pos="%.3f,%.3f"]`, at.X/pixelsPerInch, -at.Y/pixelsPerInch)
		}
		dot.WriteString(";")
	}
	degrees := make([]float64, len(n.Vertices))
	for _, edge := range n.Edges {
		if min(edge[0], edge[1]) < 0 || max(edge[0], edge[1]) >= len(n.Vertices) {
			return nil, errors.New("an edge names a vertex that is not there")
		}
		degrees[edge[0]]++
		degrees[edge[1]]++
	}
	for i, edge := range n.Edges {
		// The neighbours of a hub need a wider circle to have room for their captions.
		length := 1.1 + 0.2*math.Sqrt(degrees[edge[0]]+degrees[edge[1]])
		fmt.Fprintf(&dot, "%d -- %d [id=%d, len=%.2f];", edge[0], edge[1], i, length)
	}
	out, err := run(ctx, graphviz.NEATO, dot.String()+"}")
	if err != nil {
		return nil, err
	}
	return out.centres(len(n.Vertices)), nil
}
