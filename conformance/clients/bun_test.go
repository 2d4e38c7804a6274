package clients

import (
	"context"
	"database/sql"
	"errors"
	"testing"
	"testing/fstest"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/sqlitedialect"
	"github.com/uptrace/bun/migrate"
)

type Author struct {
	ID      int64  `bun:",pk,autoincrement"`
	Name    string `bun:",notnull,unique"`
	Living  bool
	Links   map[string]string
	Photo   []byte
	Created time.Time `bun:",nullzero,notnull,default:current_timestamp"`
	Books   []*Book   `bun:"rel:has-many,join:id=author_id"`
}

type Book struct {
	ID       int64 `bun:",pk,autoincrement"`
	Title    string
	AuthorID int64
	Author   *Author   `bun:"rel:belongs-to,join:author_id=id"`
	Deleted  time.Time `bun:",soft_delete,nullzero"`
}

// changed returns a function that checks how many rows a statement has changed.
func changed(t *testing.T, want string) func(sql.Result, error) {
	return func(result sql.Result, err error) {
		t.Helper()
		ok(t, err)
		rows, err := result.RowsAffected()
		ok(t, err)
		equal(t, rows, want)
	}
}

func TestBunModels(t *testing.T) {
	onBothPools(t, func(t *testing.T, pool *sql.DB) {
		ctx, db := t.Context(), bun.NewDB(pool, sqlitedialect.New())
		for _, model := range []any{(*Author)(nil), (*Book)(nil)} {
			changed(t, "0")(db.NewCreateTable().Model(model).IfNotExists().WithForeignKeys().Exec(ctx))
		}
		authors := []Author{{Name: "O'Neil", Living: true, Links: map[string]string{"a": "b"}, Photo: []byte{0, 1}}, {Name: "Poe"}}
		changed(t, "2")(db.NewInsert().Model(&authors).Exec(ctx))
		books := []Book{{Title: "a", AuthorID: authors[0].ID}, {Title: "b", AuthorID: authors[0].ID}, {Title: "c", AuthorID: 2}}
		changed(t, "3")(db.NewInsert().Model(&books).Exec(ctx))

		books[0].Title, books[1].Title = "first", "second"
		changed(t, "3")(db.NewUpdate().Model(&books).Column("title").Bulk().Exec(ctx))
		changed(t, "1")(db.NewDelete().Model(&books[1]).WherePK().Exec(ctx))
		again := &Author{Name: "Poe", Living: true}
		changed(t, "1")(db.NewInsert().Model(again).On("CONFLICT (name) DO UPDATE").Set("living = EXCLUDED.living").Exec(ctx))
		equal(t, again.ID, "2")

		undo := errors.New("undo")
		equal(t, db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
			changed(t, "3")(tx.NewDelete().Model((*Book)(nil)).Where("true").WhereAllWithDeleted().ForceDelete().Exec(ctx))
			return undo
		}), "undo")

		var got Author
		ok(t, db.NewSelect().Model(&got).Relation("Books").Where("name = ?", "O'Neil").Scan(ctx))
		equal(t, []any{got.Living, got.Links, got.Photo, got.Created.IsZero(), len(got.Books)}, "[true map[a:b] [0 1] false 1]")
		var page []Book
		total, err := db.NewSelect().Model(&page).Relation("Author").Order("title DESC").Limit(1).ScanAndCount(ctx)
		ok(t, err)
		equal(t, []any{total, page[0].Title, page[0].Author.Name}, "[2 first O'Neil]")
		var row map[string]any
		ok(t, db.NewSelect().Table("authors").Column("id", "name", "living").Where("id = 2").Scan(ctx, &row))
		equal(t, row, "map[id:2 living:true name:Poe]")
	})
}

// migrationFiles serve bun and golang-migrate, which name their files alike.
var migrationFiles = fstest.MapFS{
	"20240101000000_account.up.sql":   {Data: []byte("CREATE TABLE account (id INTEGER PRIMARY KEY);\nINSERT INTO account VALUES (1);")},
	"20240101000000_account.down.sql": {Data: []byte("DROP TABLE account;")},
	"20240102000000_city.up.sql": {Data: []byte(`ALTER TABLE account ADD COLUMN city TEXT NOT NULL DEFAULT 'Oslo';
		CREATE INDEX by_city ON account (city); -- for the map`)},
	"20240102000000_city.down.sql": {Data: []byte("DROP INDEX by_city; ALTER TABLE account DROP COLUMN city;")},
}

func TestBunMigrations(t *testing.T) {
	onBothPools(t, func(t *testing.T, pool *sql.DB) {
		migrations := migrate.NewMigrations()
		ok(t, migrations.Discover(migrationFiles))
		ctx, migrator := t.Context(), migrate.NewMigrator(bun.NewDB(pool, sqlitedialect.New()), migrations)
		ok(t, migrator.Init(ctx))
		ok(t, migrator.Lock(ctx))
		equal(t, migrator.Lock(ctx) != nil, "true")
		group, err := migrator.Migrate(ctx)
		ok(t, err)
		equal(t, []any{len(group.Migrations), ask(t, pool, "SELECT city FROM account")}, "[2 Oslo]")
		_, err = migrator.Rollback(ctx)
		ok(t, errors.Join(err, migrator.Unlock(ctx)))
		equal(t, ask(t, pool, "SELECT count(*) FROM sqlite_master WHERE tbl_name = 'account'"), "0")
	})
}
