package catalog

import (
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/token"
)

// FullText is a table made by CREATE VIRTUAL TABLE ... USING fts5. Its kind is TableKind, but no stored table has its
// ID. Its data is in ordinary tables, its shadows: NAME_data has the blobs of the index, and NAME_content the texts.
type FullText struct {
	Entry
	Def    *ast.CreateVirtualTable
	Config *fulltext.Config
	// Row is the shape of its rows: the declared columns, a hidden one with the table's name, rank, and the rowid.
	Row *Table
	// Kept lists the columns whose values are in NAME_content, behind the rowid.
	Kept []int
}

func newFullText(e Entry, def *ast.CreateVirtualTable) (*FullText, error) {
	config, err := fulltext.ParseConfig(e.Name, def.Arguments)
	if err != nil {
		return nil, err
	}
	f := &FullText{Entry: e, Def: def, Config: config}
	var columns []Column
	for i, name := range config.Columns {
		columns = append(columns, Column{Name: name, Affinity: value.AffinityBlob})
		if config.Content == fulltext.OwnContent || config.ContentlessUnindexed && config.Unindexed[i] {
			f.Kept = append(f.Kept, i)
		}
	}
	columns = append(columns,
		Column{Name: e.Name, Affinity: value.AffinityBlob}, Column{Name: "rank", Affinity: value.AffinityBlob})
	if len(columns) > MaxColumns {
		return nil, fault.Errorf("too many columns on %s", e.Name)
	}
	f.Row = RowOf(e.Name, columns)
	f.Row.WithoutRowID, f.Row.Hidden = false, len(columns)-len(config.Columns)
	return f, nil
}

// Handle returns the position in Row of the column with the table's name. That of rank is the next.
func (f *FullText) Handle() int { return len(f.Config.Columns) }

// DataName returns the name of the shadow table that holds the index.
func (f *FullText) DataName() string { return f.Name + "_data" }

// ContentName returns the name of the shadow table that holds the Kept columns, if there are any.
func (f *FullText) ContentName() string { return f.Name + "_content" }

// Shadows returns the name and the definition of each shadow table.
func (f *FullText) Shadows() []Entry {
	shadow := func(name, columns string) Entry {
		sql := "CREATE TABLE " + value.NewText(name).Literal() + "(id INTEGER PRIMARY KEY" + columns + ")"
		return Entry{Kind: TableKind, Name: name, SQL: sql}
	}
	shadows := []Entry{shadow(f.DataName(), ", block BLOB")}
	if f.Kept == nil {
		return shadows
	}
	var columns strings.Builder
	for _, i := range f.Kept {
		columns.WriteString(", c" + strconv.Itoa(i))
	}
	return append(shadows, shadow(f.ContentName(), columns.String()))
}

// Command returns the statement that gives the table a command, with a value unless that is NULL.
func (f *FullText) Command(command string, v value.Value) string {
	name := token.QuoteNameIfNeeded(f.Name)
	columns, values := name, value.NewText(command).Literal()
	if !v.IsNull() {
		columns, values = columns+", rank", values+", "+v.Literal()
	}
	return "INSERT INTO " + name + " (" + columns + ") VALUES (" + values + ")"
}

// FullText returns the full-text table with the name, or nil.
func (c *Catalog) FullText(name string) *FullText { return named[*FullText](c, TableKind, name) }

// FullTexts returns the full-text tables in the order of creation.
func (c *Catalog) FullTexts() []*FullText { return all[*FullText](c) }

// ShadowOwner returns the full-text table of which the table with the name is a shadow, or nil.
func (c *Catalog) ShadowOwner(name string) *FullText {
	f := c.FullText(name[:max(strings.LastIndexByte(name, '_'), 0)])
	if f != nil && (SameName(name, f.DataName()) || f.Kept != nil && SameName(name, f.ContentName())) {
		return f
	}
	return nil
}

// DataOf returns the shadow table that holds an index.
func (c *Catalog) DataOf(f *FullText) (*Table, error) { return c.shadow(f.DataName(), 1) }

// ContentOf returns the shadow table that holds the Kept columns, or nil if there are none.
func (c *Catalog) ContentOf(f *FullText) (*Table, error) {
	if f.Kept == nil {
		return nil, nil
	}
	return c.shadow(f.ContentName(), len(f.Kept))
}

// shadow returns a table of a rowid and so many more columns. A user may have dropped or altered it. It is written
// without a look at constraints, so it must have no unique index.
func (c *Catalog) shadow(name string, columns int) (*Table, error) {
	t := c.Table(name)
	if t == nil || t.RowID != 0 || t.Width() != 1+columns {
		return nil, fault.Damaged("the shadow table %s is missing or has been altered", name)
	}
	for _, index := range c.IndexesOn(name) {
		if index.Unique {
			return nil, fault.Damaged("the shadow table %s has a unique index", name)
		}
	}
	return t, nil
}
