package dump

import (
	"context"
	"fmt"
	"strings"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
	"github.com/aplusdb/aplus/graphcore/fulltext"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Shadows returns the shadow tables whose rows a copy of a full-text table needs: the texts, and the index if it cannot
// be rebuilt from them. SQLite cannot read that index. Creating the full-text table creates them.
func Shadows(schema *catalog.Catalog, f *catalog.FullText, forSQLite bool) (tables []*catalog.Table, _ error) {
	content, err := schema.ContentOf(f)
	if content != nil {
		tables = append(tables, content)
	}
	if err != nil || forSQLite || f.Config.Content != fulltext.Contentless {
		return tables, err
	}
	data, err := schema.DataOf(f)
	return append(tables, data), err
}

// CheckPortable returns an error if a copy for SQLite would lack the documents of a table.
func CheckPortable(ctx context.Context, db *database.DB, f *catalog.FullText) error {
	if f.Config.Content != fulltext.Contentless {
		return nil
	}
	return db.Each(ctx, "SELECT rowid FROM "+token.QuoteName(f.Name)+" LIMIT 1", func([]value.Value) error {
		return fmt.Errorf("the full-text table %s is contentless, so it has no texts from which SQLite could index it", f.Name)
	})
}

// Commands returns the statements that set up and rebuild a full-text index, once all rows and views are in.
func Commands(ctx context.Context, db *database.DB, f *catalog.FullText) (statements []string) {
	blobs := storedBlobs{ctx: ctx, db: db, table: f.DataName()}
	if reader, err := fulltext.NewReader(f.Config, blobs); err == nil { // a damaged index loses only its settings
		for _, setting := range reader.Settings() {
			statements = append(statements, f.Command(setting.Name, setting.Value))
		}
	}
	if f.Config.Content != fulltext.Contentless && hasContent(ctx, db, f) {
		statements = append(statements, f.Command("rebuild", value.Value{}))
	}
	return statements
}

// fullText writes a full-text table with its rows.
func (d *dumper) fullText(ctx context.Context, schema *catalog.Catalog, f *catalog.FullText) error {
	d.statement(f.SQL)
	shadows, err := Shadows(schema, f, d.ForSQLite)
	if err == nil && d.ForSQLite && !d.SchemaOnly {
		err = CheckPortable(ctx, d.db, f)
	}
	for i := 0; i < len(shadows) && err == nil; i++ {
		err = d.rows(ctx, shadows[i])
	}
	return err
}

// hasContent reports whether the texts of a table can be read. An external table may have been dropped.
func hasContent(ctx context.Context, db *database.DB, f *catalog.FullText) bool {
	return db.Each(ctx, "SELECT * FROM "+token.QuoteName(f.Name)+" LIMIT 0", func([]value.Value) error { return nil }) == nil
}

// storedBlobs reads a full-text index through SQL.
type storedBlobs struct {
	ctx   context.Context
	db    *database.DB
	table string
}

func (b storedBlobs) Get(id int64) (data string, found bool) {
	query := fmt.Sprintf("SELECT block FROM %s WHERE id = %d", token.QuoteName(b.table), id)
	err := b.db.Each(b.ctx, query, func(row []value.Value) error {
		data, found = strings.Clone(row[0].Str()), true
		return nil
	})
	return data, found && err == nil
}
