package explorer

import (
	"context"

	"github.com/aplusdb/aplus/cmd/aplus/internal/explorer/graph"
)

// vertexID names a vertex of a sketch.
type vertexID struct {
	ID string `json:"id"`
}

// vertex returns the row of a vertex, which may have none.
func (e *Explorer) vertex(ctx context.Context, in vertexID) (table, error) {
	finder, err := graph.NewFinder(own(ctx), e.db)
	if err != nil {
		return table{}, err
	}
	rows, err := finder.VertexRow(in.ID)
	return newTable(rows.Columns, rows.Values, rows.CutOff), err
}

// edge returns the rows that an arrow stands for.
func (e *Explorer) edge(ctx context.Context, in graph.Edge) (table, error) {
	finder, err := graph.NewFinder(own(ctx), e.db)
	if err != nil {
		return table{}, err
	}
	rows, err := finder.EdgeRows(in)
	return newTable(rows.Columns, rows.Values, rows.CutOff), err
}

// neighbours returns a vertex with its edges.
func (e *Explorer) neighbours(ctx context.Context, in vertexID) (*graph.Sketch, error) {
	finder, err := graph.NewFinder(own(ctx), e.db)
	if err != nil {
		return nil, err
	}
	return finder.Neighbours(in.ID)
}
