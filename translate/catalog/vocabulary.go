package catalog

import (
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext/query"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

// Vocabulary is a table of the module fts5vocab, which lists the terms of a FullText. That need not exist.
type Vocabulary struct {
	Entry
	Def *ast.CreateVirtualTable
	// Of names the full-text table. Only a vocabulary in temp may name a database.
	Of ast.ObjectName
	// Type is 0 for row, 1 for col and 2 for instance.
	Type int
	Row  *Table
}

var (
	vocabularyTypes   = []string{"row", "col", "instance"}
	vocabularyColumns = []string{"term doc cnt", "term col doc cnt", "term doc col offset"}
)

// ErrVocabularyArguments is the error of a vocabulary with too many or too few arguments.
var ErrVocabularyArguments = fault.Errorf("wrong number of vtable arguments")

// newVirtualTable returns a *FullText or a *Vocabulary.
func newVirtualTable(e Entry, def *ast.CreateVirtualTable) (Object, error) {
	if !def.Vocabulary {
		return newFullText(e, def)
	}
	words := slices.Clone(def.Arguments)
	for i, word := range words {
		if strings.ContainsAny(word[:1], "\"'`[") {
			words[i], _, _ = query.CutQuoted(word)
		}
	}
	v := &Vocabulary{Entry: e, Def: def}
	if len(words) == 3 {
		v.Of.Schema.Name, words = words[0], words[1:]
	}
	if len(words) != 2 {
		return nil, ErrVocabularyArguments
	}
	v.Of.Name.Name, v.Type = words[0], slices.Index(vocabularyTypes, value.LowerASCII(words[1]))
	if v.Type < 0 {
		return nil, fault.Errorf("fts5vocab: unknown table type: %s", value.NewText(words[1]).Literal())
	}
	var columns []Column
	for name := range strings.FieldsSeq(vocabularyColumns[v.Type]) {
		columns = append(columns, Column{Name: name, Affinity: value.AffinityBlob})
	}
	v.Row = RowOf(e.Name, columns)
	v.Row.WithoutRowID = false
	return v, nil
}

// Vocabulary returns the fts5vocab table with the name, or nil.
func (c *Catalog) Vocabulary(name string) *Vocabulary { return named[*Vocabulary](c, TableKind, name) }

// IsVirtual reports whether there is a FullText or a Vocabulary with the name.
func (c *Catalog) IsVirtual(name string) bool {
	return c.Lookup(TableKind, name) != nil && c.Table(name) == nil
}
