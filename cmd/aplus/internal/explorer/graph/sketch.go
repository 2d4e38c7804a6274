package graph

import (
	"github.com/aplusdb/aplus/cmd/aplus/internal/render"
)

// More than this cannot be told apart on a screen.
const (
	maxVertices = 300
	maxEdges    = 1000
)

// Sketch is a graph to draw. One arrow stands for all edges of a relation between two vertices.
type Sketch struct {
	Vertices []Vertex `json:"vertices"`
	Edges    []Edge   `json:"edges"`
	CutOff   bool     `json:"cutOff"`

	hasVertex map[string]bool
	hasEdge   map[Edge]bool
}

// Vertex is a dot of a sketch.
type Vertex struct {
	ID      string `json:"id"`
	Table   string `json:"table"` // "" if it has none
	Caption string `json:"caption"`
}

// Edge is an arrow of a sketch.
type Edge struct {
	From  string `json:"from"`
	To    string `json:"to"`
	Label string `json:"label"`
	// Relation is the position of its relation in the model, or computed.
	Relation int `json:"relation"`
}

// computed is the relation of an edge that no table holds.
const computed = -1

func newSketch() *Sketch { return &Sketch{hasVertex: map[string]bool{}, hasEdge: map[Edge]bool{}} }

// addVertices adds some vertices if the sketch has room for them all, and reports whether it has.
func (s *Sketch) addVertices(vertices ...vertex) bool {
	var ids []string
	missing := 0
	for _, v := range vertices {
		ids = append(ids, v.id())
		if !s.hasVertex[ids[len(ids)-1]] {
			missing++
		}
	}
	if len(s.Vertices)+missing > maxVertices {
		s.CutOff = true
		return false
	}
	for i, v := range vertices {
		if s.hasVertex[ids[i]] {
			continue
		}
		added := Vertex{ID: ids[i], Caption: v.caption()}
		if v.columns != nil {
			added.Table = render.Visible(v.table.Name, "")
		}
		s.hasVertex[added.ID] = true
		s.Vertices = append(s.Vertices, added)
	}
	return true
}

// addEdge adds an arrow with its ends, if there is room.
func (s *Sketch) addEdge(m *Model, relation int, from, to vertex) {
	edge := Edge{From: from.id(), To: to.id(), Relation: relation}
	if relation != computed {
		edge.Label = render.Visible(m.Relations[relation].Label, "")
	}
	switch {
	case s.hasEdge[edge]:
	case len(s.Edges) == maxEdges:
		s.CutOff = true
	case s.addVertices(from, to):
		s.hasEdge[edge] = true
		s.Edges = append(s.Edges, edge)
	}
}
