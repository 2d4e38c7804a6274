package verify

import (
	"context"
	"database/sql"
	"fmt"
	"io"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
	"github.com/aplusdb/aplus/cmd/aplus/internal/dump"
	"github.com/aplusdb/aplus/translate/catalog"
)

// comparableTexts returns the full-text tables that SQLite can have too, and says which it cannot. Those must not keep
// the other tables from being checked. isCopy says that SQLite gets its rows from db.
func comparableTexts(ctx context.Context, db *database.DB, sqlite *sql.DB, isCopy bool, out io.Writer) (
	texts []*catalog.FullText, _ error,
) {
	schema, err := db.Catalog()
	if err != nil {
		return nil, err
	}
	var hasModule bool
	if err := sqlite.QueryRowContext(ctx, "SELECT sqlite_compileoption_used('ENABLE_FTS5')").Scan(&hasModule); err != nil {
		return nil, err
	}
	for _, f := range schema.FullTexts() {
		var reason error
		if !hasModule {
			reason = fmt.Errorf("the full-text table %s: SQLite has FTS5 only if aplus is built with -tags sqlite_fts5", f.Name)
		} else if isCopy {
			reason = dump.CheckPortable(ctx, db, f)
		}
		if reason == nil {
			texts = append(texts, f)
		} else if _, err := fmt.Fprintln(out, "skipped ", reason); err != nil {
			return nil, err
		}
	}
	return texts, nil
}
