package adopt

import (
	"errors"
	"fmt"
	"slices"

	"github.com/aplusdb/aplus/graphcore/fulltext"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/catalog"
)

// createFullText creates a virtual table, and returns its definition. That is nil for a vocabulary, and if aplus
// refuses it.
func (c *copier) createFullText(o object) (*catalog.FullText, error) {
	refused, err := c.create(o.sql)
	if err != nil {
		return nil, err
	}
	if refused != nil {
		c.omit(o, refused)
		return nil, nil
	}
	schema, err := catalog.Empty().Put(catalog.Entry{Kind: catalog.TableKind, Name: o.name, SQL: o.sql})
	if err != nil {
		return nil, err
	}
	return schema.FullText(o.name), nil
}

// fillFullText copies the texts and the settings of a table, and rebuilds its index. It reads only shadow tables, so
// the source's driver need not have FTS5. The source may be another aplus database, whose index is copied as it is.
func (c *copier) fillFullText(f *catalog.FullText, objects []object) error {
	has := func(name string) bool {
		isNamed := func(o object) bool { return o.kind == "table" && catalog.SameName(o.name, name) }
		return slices.ContainsFunc(objects, isNamed)
	}
	isFromSQLite, table := has(f.Name+"_config"), object{kind: "table", name: f.Name}
	isContentless := f.Config.Content == fulltext.Contentless
	if f.Kept != nil && (!isFromSQLite || !isContentless) {
		if err := c.copyRows(f.ContentName()); err != nil {
			return err
		}
	}
	if !isFromSQLite {
		return c.copyRows(f.DataName())
	}
	if err := c.copySettings(f); err != nil {
		return err
	}
	if isContentless {
		c.omit(table, errors.New("its documents, since a contentless table has no texts to index again: insert them anew"))
		return nil
	}
	_, err := c.dst.ExecContext(c.ctx, f.Command("rebuild", value.Value{}))
	if errors.Is(err, c.refusal) {
		c.omit(table, fmt.Errorf("its index, which cannot be rebuilt: %w", err))
		return nil
	}
	return err
}

// copySettings copies those of SQLite's settings that have an effect.
func (c *copier) copySettings(f *catalog.FullText) error {
	var name string
	var setting value.Value
	query := "SELECT k, v FROM " + token.QuoteName(f.Name+"_config") + " WHERE k IN ('rank', 'secure-delete')"
	return c.each(query, nil, []any{&name, scanned{&setting}}, func() error {
		_, err := c.dst.ExecContext(c.ctx, f.Command(name, setting))
		return err
	})
}
