package ddl

import (
	"strings"

	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

func (e *editor) createGraph(stmt *ast.CreateGraph) error {
	if stmt.OrReplace && e.schema.Graph(stmt.Name.Name.Name) != nil {
		e.schema = e.schema.Remove(catalog.GraphKind, stmt.Name.Name.Name)
	}
	if free, err := e.claim(&stmt.CreateHead, catalog.GraphKind); !free {
		return err
	}
	if _, err := bind.Graph(e.schema, stmt); err != nil {
		return err
	}
	return e.define(&stmt.CreateHead, catalog.GraphKind, "CREATE PROPERTY GRAPH ", nil)
}

func (e *editor) reconfigure(stmt *ast.Reconfigure) error {
	entry := catalog.Entry{Kind: catalog.LayoutKind, SQL: "RECONFIGURE PRIMARY INDEXES"}
	if stmt.Table.Name.IsZero() {
		for _, old := range e.schema.Layouts() {
			e.schema = e.schema.Remove(catalog.LayoutKind, old.Name)
		}
	} else {
		t, err := e.table(stmt.Table)
		if err != nil {
			return err
		}
		entry.Name, entry.SQL = t.Name, entry.SQL+" ON "+token.QuoteNameIfNeeded(t.Name)
	}
	entry.SQL += [...]string{"", " FW", " BW", " FW-BW"}[stmt.Layout.Direction] +
		spellKeys(" PARTITION BY ", stmt.Layout.PartitionBy) + spellKeys(" SORT BY ", stmt.Layout.SortBy)
	return unplaced(e.put(entry))
}

func spellKeys(words string, keys []*ast.ColumnRef) string {
	if len(keys) == 0 {
		return ""
	}
	names := make([]string, len(keys))
	for i, key := range keys {
		for _, qualifier := range []ast.Ident{key.Schema, key.Table} {
			if !qualifier.IsZero() {
				names[i] += token.QuoteNameIfNeeded(qualifier.Name) + "."
			}
		}
		names[i] += token.QuoteNameIfNeeded(key.Column.Name)
	}
	return words + strings.Join(names, ", ")
}
