package graph

import (
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/cmd/aplus/internal/render"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/catalog"
)

// vertex is the row of a table that has some values in some columns.
type vertex struct {
	// table holds the row. For a vertex that has no table it is that of the edges, or nil, and columns is nil.
	table   *catalog.Table
	columns []int
	values  []value.Value
	row     []value.Value // nil unless exactly one row has the values
}

// at returns the vertex at an end of a relation.
func (r *Relation) at(end End, values []value.Value) vertex {
	if end.Vertices == nil {
		return vertex{table: r.Table, values: values}
	}
	return vertex{table: end.Vertices, columns: end.Key, values: values}
}

// keyFor returns what the edges hold that have the vertex at an end of a relation, or nil if none can or nobody knows.
func (v *vertex) keyFor(r *Relation, end End) []value.Value {
	other := r.at(end, nil)
	switch {
	case v.table != other.table:
		return nil
	case slices.Equal(v.columns, other.columns) && len(v.values) == len(end.Columns):
		return v.values
	case v.row != nil && other.columns != nil:
		return pick(v.row, end.Key)
	}
	return nil
}

func pick(row []value.Value, columns []int) []value.Value {
	values := make([]value.Value, len(columns))
	for i, column := range columns {
		values[i] = row[column]
	}
	return values
}

// identity is a vertex as the page holds it. Values are bytes, since a text need not be UTF-8.
type identity struct {
	Table   string
	Columns []int
	Kinds   []value.Kind
	Values  [][]byte
}

func (v *vertex) id() string {
	id := identity{Columns: v.columns}
	if v.table != nil {
		id.Table = v.table.Name
	}
	for _, part := range v.values {
		text := part.AsText()
		if part.Kind() == value.Float {
			text = strconv.FormatFloat(part.Float(), 'g', -1, 64)
		}
		id.Kinds = append(id.Kinds, part.Kind())
		id.Values = append(id.Values, []byte(text))
	}
	text, _ := json.Marshal(id) // its types cannot fail
	return string(text)
}

var errStale = errors.New("the schema has no such vertex or edge; run the query again")

// parseID is the inverse of id.
func (m *Model) parseID(text string) (vertex, error) {
	var id identity
	if json.Unmarshal([]byte(text), &id) != nil || len(id.Kinds) != len(id.Values) {
		return vertex{}, errStale
	}
	v := vertex{table: m.Catalog.Table(id.Table), columns: id.Columns}
	unknown := func(column int) bool { return v.table == nil || column < 0 || column >= v.table.Width() }
	if v.columns != nil && (len(v.columns) != len(id.Values) || slices.ContainsFunc(v.columns, unknown)) {
		return vertex{}, errStale
	}
	for i, kind := range id.Kinds {
		v.values = append(v.values, parseValue(kind, string(id.Values[i])))
	}
	return v, nil
}

func parseValue(kind value.Kind, text string) value.Value {
	switch kind {
	case value.Int:
		return value.NewInt(value.NewText(text).AsInt())
	case value.Float:
		number, _ := strconv.ParseFloat(text, 64) // a bad one names no vertex
		return value.NewFloat(number)
	case value.Text:
		return value.NewText(text)
	case value.Blob:
		return value.NewBlob(text)
	}
	return value.Value{}
}

// caption returns what to call the vertex: its name, if a column looks like one, or else its key.
func (v *vertex) caption() string {
	const longest = 28
	for i := 0; v.row != nil && i < len(v.table.Columns); i++ {
		name := strings.ToLower(v.table.Columns[i].Name)
		if (strings.HasSuffix(name, "name") || name == "title" || name == "label") && v.row[i].Kind() == value.Text {
			return render.Excerpt(v.row[i], longest)
		}
	}
	parts := make([]string, len(v.values))
	for i, part := range v.values {
		parts[i] = render.Excerpt(part, longest)
	}
	return strings.Join(parts, ", ")
}
