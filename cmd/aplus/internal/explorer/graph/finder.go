package graph

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Finder looks up vertices and edges for one request.
type Finder struct {
	*Model
	ctx   context.Context
	db    *database.DB
	found map[string]vertex // by the ID that was asked for
	err   error             // the first failure of a look-up, after which none finds anything
}

// NewFinder returns a finder for the schema that a database has now.
func NewFinder(ctx context.Context, db *database.DB) (*Finder, error) {
	schema, err := db.Catalog()
	if err != nil {
		return nil, err
	}
	return &Finder{Model: NewModel(schema), ctx: ctx, db: db, found: map[string]vertex{}}, nil
}

// search is a query for the rows of a table that have some values in some columns.
type search struct {
	table    *catalog.Table
	columns  []int
	values   []value.Value
	distinct []int // if set, only the different values of these columns are wanted
	limit    int
}

func (s *search) sql() string {
	outputs, verb := s.distinct, "SELECT DISTINCT"
	if outputs == nil {
		outputs, verb = storedColumns(s.table), "SELECT"
	}
	names := columnNames(s.table, outputs)
	for i, name := range names {
		names[i] = token.QuoteName(name)
	}
	conditions := columnNames(s.table, s.columns)
	for i, name := range conditions {
		literal := s.values[i].Literal()
		if text := s.values[i]; text.Kind() == value.Text && strings.ContainsRune(text.Str(), 0) {
			literal = "CAST(" + value.NewBlob(text.Str()).Literal() + " AS TEXT)" // SQL text ends at a NUL
		}
		conditions[i] = token.QuoteName(name) + " = " + literal
	}
	return fmt.Sprintf("%s %s FROM main.%s WHERE %s LIMIT %d", verb, strings.Join(names, ", "),
		token.QuoteName(s.table.Name), strings.Join(conditions, " AND "), s.limit)
}

// storedColumns returns all columns of a table, and its rowid if SQL can see one.
func storedColumns(t *catalog.Table) (columns []int) {
	for i := range t.Width() {
		if i < len(t.Columns) || !t.WithoutRowID {
			columns = append(columns, i)
		}
	}
	return columns
}

func (f *Finder) rows(s search) (rows [][]value.Value) {
	if f.err != nil || len(s.columns) == 0 || len(s.columns) != len(s.values) {
		return nil
	}
	f.err = f.db.Each(f.ctx, s.sql(), func(row []value.Value) error {
		rows = append(rows, slices.Clone(row))
		return nil
	})
	return rows
}

// resolve returns the vertex with its row and under its key, if it is exactly one row.
func (f *Finder) resolve(v vertex) vertex {
	id := v.id()
	if known, ok := f.found[id]; ok {
		return known
	}
	if rows := f.rows(search{table: v.table, columns: v.columns, values: v.values, limit: 2}); len(rows) == 1 {
		v.row = rows[0]
		if key := pick(v.row, keyOf(v.table)); !slices.ContainsFunc(key, value.Value.IsNull) {
			v.columns, v.values = keyOf(v.table), key
		}
	}
	f.found[id] = v
	return v
}

// between returns some rows of a relation that lead from one vertex to another.
// known is false if a vertex is not known by the key that the relation uses.
func (f *Finder) between(r *Relation, from, to vertex, limit int) (rows [][]value.Value, known bool) {
	source, destination := from.keyFor(r, r.From), to.keyFor(r, r.To)
	if source == nil || destination == nil {
		return nil, false
	}
	return f.rows(search{
		table: r.Table, columns: slices.Concat(r.From.Columns, r.To.Columns), values: slices.Concat(source, destination),
		limit: limit,
	}), true
}
