// Package drawing lays out graphs with Graphviz. It is the shell's inside.
//
// It takes numbers and gives numbers. No name or value reaches Graphviz, and none of its markup reaches the page.
// Lengths are in CSS pixels, and y grows downwards. It is safe for concurrent use, but layouts take turns.
package drawing

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync"

	"github.com/goccy/go-graphviz"

	"github.com/aplusdb/aplus/cmd/aplus/internal/explorer/drawing/cachedir"
)

func init() { cachedir.Restore() }

// pixelsPerInch is Graphviz's own scale: it takes sizes in inches, and gives positions in points.
const pixelsPerInch = 72

// Point is a position.
type Point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// output is the part of Graphviz's JSON that holds a layout. Nodes and edges have their numbers as their IDs.
type output struct {
	Nodes []struct {
		Name     int    `json:"name,string"`
		Position string `json:"pos"`
	} `json:"objects"`
	Edges []struct {
		ID            int    `json:"id,string"`
		Position      string `json:"pos"`
		LabelPosition string `json:"lp"`
	} `json:"edges"`
}

// The process has one instance of Graphviz, which is not safe for concurrent use.
var (
	mu       sync.Mutex
	instance = sync.OnceValues(func() (*graphviz.Graphviz, error) { return graphviz.New(context.Background()) })
)

// run lays out a graph in DOT. It cannot be stopped halfway, so callers bound the size.
func run(ctx context.Context, engine graphviz.Layout, dot string) (out output, err error) {
	mu.Lock()
	defer mu.Unlock()
	if err := ctx.Err(); err != nil {
		return out, err
	}
	g, err := instance()
	if err != nil {
		return out, err
	}
	graph, err := graphviz.ParseBytes([]byte(dot))
	if err != nil {
		return out, err
	}
	var text bytes.Buffer
	err = g.SetLayout(engine).Render(context.Background(), graph, "json0", &text)
	if err := errors.Join(err, graph.Close()); err != nil {
		return out, fmt.Errorf("the layout has failed: %w", err)
	}
	err = json.Unmarshal(text.Bytes(), &out)
	return out, err
}

// centres returns the positions of so many nodes.
func (o *output) centres(nodes int) []Point {
	centres := make([]Point, nodes)
	for _, node := range o.Nodes {
		centres[node.Name] = parsePoint(node.Position)
	}
	return centres
}

// parsePoint reads "x,y". What is missing is 0.
func parsePoint(text string) (p Point) {
	x, y, _ := strings.Cut(text, ",")
	p.X, _ = strconv.ParseFloat(x, 64)
	p.Y, _ = strconv.ParseFloat(y, 64)
	return Point{p.X, -p.Y}
}
