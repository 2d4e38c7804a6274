// Package adopt copies an SQLite database into an aplus database. It is the engine's inside, not an
// offered API. It reaches both through database/sql, and keeps no state between calls.
package adopt

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"

	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/catalog"
)

type copier struct {
	ctx      context.Context
	dst, src *sql.Tx
	refusal  error
	omitted  []string
	texts    []*catalog.FullText // that have been created
}

// object is a row of sqlite_master.
type object struct{ kind, name, sql string }

func (o object) String() string { return o.kind + " " + token.QuoteNameIfNeeded(o.name) }

// Copy implements driver.CopySQLite. An error that matches refusal means that aplus lacks something; any other ends
// the copy.
func Copy(ctx context.Context, dst, src *sql.DB, refusal error) (omitted []string, err error) {
	if dst == src {
		return nil, errors.New("cannot copy a database into itself")
	}
	c := &copier{ctx: ctx, refusal: refusal}
	c.src, err = src.BeginTx(ctx, nil)
	if err != nil {
		return nil, err
	}
	defer func() { _ = c.src.Rollback() }() // it only read
	c.dst, err = dst.BeginTx(ctx, nil)
	if err != nil {
		return nil, err
	}
	if err = c.copyAll(); err == nil {
		err = c.dst.Commit()
	}
	if err != nil {
		_ = c.dst.Rollback() // it fails only if the transaction has ended
		return nil, err
	}
	return c.omitted, nil
}

func (c *copier) copyAll() error {
	if err := c.copyNumbers(); err != nil {
		return err
	}
	objects, err := c.objects()
	if err != nil {
		return err
	}
	tables, err := c.createTables(objects)
	if err != nil {
		return err
	}
	for _, table := range tables {
		if err := c.copyRows(table.name); err != nil {
			return fmt.Errorf("%s: %w", table, err)
		}
	}
	if err := c.createOthers(objects); err != nil {
		return err
	}
	for _, f := range c.texts { // after the views, since one may be its content
		if err := c.fillFullText(f, objects); err != nil {
			return fmt.Errorf("%s: %w", object{kind: "table", name: f.Name}, err)
		}
	}
	return c.copySequences()
}

// copyNumbers copies the numbers in the header, unless they are 0, and lets children come before their parents.
func (c *copier) copyNumbers() error {
	script := "PRAGMA defer_foreign_keys = ON;"
	for _, name := range []string{"user_version", "application_id"} {
		var n int64
		if err := c.src.QueryRowContext(c.ctx, "PRAGMA "+name).Scan(&n); err != nil {
			return err
		}
		if n != 0 {
			script += fmt.Sprintf("PRAGMA %s = %d;", name, n)
		}
	}
	_, err := c.dst.ExecContext(c.ctx, script)
	return err
}

func (c *copier) objects() (objects []object, err error) {
	var o object
	err = c.each(`SELECT type, name, sql FROM sqlite_master WHERE sql IS NOT NULL AND name NOT LIKE 'sqlite\_%' ESCAPE '\'`,
		nil, []any{&o.kind, &o.name, &o.sql}, func() error {
			objects = append(objects, o)
			var taken int
			err := c.dst.QueryRowContext(c.ctx, "SELECT count(*) FROM sqlite_master WHERE name = ? COLLATE NOCASE",
				o.name).Scan(&taken)
			if err == nil && taken > 0 && o.kind != "trigger" {
				return fmt.Errorf("%s already exists", o)
			}
			return err
		})
	return objects, err
}

// each runs a query on the source, and calls visit after scanning each row into dest.
func (c *copier) each(query string, args, dest []any, visit func() error) error {
	rows, err := c.src.QueryContext(c.ctx, query, args...)
	if err != nil {
		return err
	}
	for err == nil && rows.Next() {
		if err = rows.Scan(dest...); err == nil {
			err = visit()
		}
	}
	return errors.Join(err, rows.Err(), rows.Close())
}

// create runs a definition, and returns why aplus refuses it, if it does.
func (c *copier) create(definition string) (refused, err error) {
	// A crafted file could hold any statement here.
	parsed, refused := sqlfront.Parse(definition)
	if refused != nil {
		return refused, nil
	}
	switch parsed.Stmt.(type) {
	case *ast.CreateTable, *ast.CreateIndex, *ast.CreateView, *ast.CreateTrigger, *ast.CreateGraph, *ast.Reconfigure,
		*ast.CreateVirtualTable:
	default:
		return errors.New("its SQL defines nothing"), nil
	}
	_, err = c.dst.ExecContext(c.ctx, definition)
	if errors.Is(err, c.refusal) {
		return err, nil
	}
	return nil, err
}

func (c *copier) omit(what fmt.Stringer, why error) {
	c.omitted = append(c.omitted, fmt.Sprintf("%s: %v", what, why))
}

func (c *copier) createTables(objects []object) (created []object, err error) {
	var refused []object
	for _, o := range objects {
		if o.kind != "table" || !o.isVirtual() {
			continue
		}
		before := len(c.omitted)
		f, err := c.createFullText(o)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", o, err)
		}
		if f != nil {
			c.texts = append(c.texts, f)
		} else if len(c.omitted) > before {
			refused = append(refused, o)
		}
	}
	for _, o := range objects {
		switch {
		case o.kind != "table" || o.isVirtual():
		case slices.ContainsFunc(c.texts, o.shadowsText):
		case slices.ContainsFunc(refused, o.shadows):
			c.omit(o, errors.New("it is part of a virtual table"))
		default:
			ok, err := c.createTable(o)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", o, err)
			}
			if ok {
				created = append(created, o)
			}
		}
	}
	return created, nil
}

// createTable does without the clauses that aplus refuses. If that is not enough it falls back on the columns and keys
// alone, so that nothing odd costs the rows.
func (c *copier) createTable(o object) (bool, error) {
	refused, err := c.create(o.sql)
	if refused == nil {
		return err == nil, err
	}
	if created, err := c.createMost(o); created || err != nil {
		return created, err
	}
	plain, err := c.plainTable(o)
	if err != nil {
		return false, err
	}
	if again, err := c.create(plain); again != nil || err != nil {
		c.omit(o, refused)
		return false, err
	}
	c.omit(o, fmt.Errorf("all but its rows, types, primary key and foreign keys: %w", refused))
	return true, nil
}

func (c *copier) createOthers(objects []object) error {
	var views []object
	for _, o := range objects {
		if o.kind == "table" {
			continue
		}
		refused, err := c.create(o.sql)
		var changed bool
		if refused != nil && o.kind == "index" {
			changed, err = c.createMost(o)
		}
		switch {
		case err != nil:
			return fmt.Errorf("%s: %w", o, err)
		case changed:
		case refused != nil:
			c.omit(o, refused)
		case o.kind == "view":
			views = append(views, o)
		}
	}
	// A view's names are checked only when it is read, and may be those of later views.
	for _, view := range views {
		stmt, err := c.dst.PrepareContext(c.ctx, "SELECT * FROM "+token.QuoteName(view.name))
		if err == nil {
			err = stmt.Close()
		} else if errors.Is(err, c.refusal) {
			c.omit(view, err)
			_, err = c.dst.ExecContext(c.ctx, "DROP VIEW "+token.QuoteName(view.name))
		}
		if err != nil {
			return fmt.Errorf("%s: %w", view, err)
		}
	}
	return nil
}

// copySequences keeps AUTOINCREMENT from giving out the keys of deleted rows again.
func (c *copier) copySequences() error {
	for _, db := range []*sql.Tx{c.src, c.dst} {
		var present bool
		err := db.QueryRowContext(c.ctx,
			"SELECT count(*) > 0 FROM sqlite_master WHERE name = 'sqlite_sequence'").Scan(&present)
		if err != nil || !present {
			return err
		}
	}
	var name string
	var last int64
	return c.each("SELECT name, seq FROM sqlite_sequence", nil, []any{&name, &last}, func() error {
		_, err := c.dst.ExecContext(c.ctx,
			"DELETE FROM sqlite_sequence WHERE name = :name; INSERT INTO sqlite_sequence VALUES (:name, :last)",
			sql.Named("name", name), sql.Named("last", last))
		return err
	})
}
