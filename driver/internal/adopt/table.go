package adopt

import (
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/driver/internal/convert"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/bulk"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/catalog"
)

// names returns the one column of a query about a table of the source.
func (c *copier) names(query string, args ...any) (names []string, err error) {
	var name sql.NullString
	err = c.each(query, args, []any{&name}, func() error {
		if name.Valid {
			names = append(names, name.String)
		}
		return nil
	})
	return names, err
}

// plainTable returns a definition with only the columns, types and keys of a table.
func (c *copier) plainTable(o object) (string, error) {
	table, options := o.name, tableOptions(o.sql)
	var parts []string
	var name, declared string
	err := c.each("SELECT name, type FROM pragma_table_xinfo(?)", []any{table}, []any{&name, &declared}, func() error {
		if _, err := sqlfront.Parse("SELECT CAST(1 AS " + declared + ")"); err != nil {
			declared = value.AffinityOf(declared).String()
		}
		parts = append(parts, token.QuoteNameIfNeeded(name)+" "+declared)
		return nil
	})
	if err != nil {
		return "", err
	}
	key, err := c.names("SELECT name FROM pragma_table_xinfo(?) WHERE pk > 0 ORDER BY pk", table)
	if err != nil {
		return "", err
	}
	if key != nil {
		parts = append(parts, "PRIMARY KEY ("+bulk.QuoteNames(key)+")")
	}
	references, err := c.foreignKeys(table)
	parts = append(parts, references...)
	return "CREATE TABLE " + token.QuoteName(table) + " (" + strings.Join(parts, ", ") + ")" + options, err
}

// tableOptions returns what follows the columns of a definition: STRICT, which changes what ANY means, and WITHOUT ROWID.
func tableOptions(definition string) (options string) {
	scanner := token.NewScanner(definition, 0)
	for t := scanner.Next(); t.Kind != token.EOF; t = scanner.Next() {
		if t.Is(")") {
			options = definition[t.End():]
		}
	}
	return options
}

func (c *copier) foreignKeys(table string) (clauses []string, err error) {
	var from, to []string
	var seq int
	var parent, child, actions string
	var key sql.NullString
	err = c.each(`SELECT seq, "table", "from", "to", ' ON UPDATE ' || on_update || ' ON DELETE ' || on_delete
		FROM pragma_foreign_key_list(?) ORDER BY id DESC, seq`,
		[]any{table}, []any{&seq, &parent, &child, &key, &actions}, func() error {
			if seq == 0 {
				from, to, clauses = nil, nil, append(clauses, "")
			}
			from = append(from, child)
			clause := "FOREIGN KEY (" + bulk.QuoteNames(from) + ") REFERENCES " + token.QuoteName(parent)
			if key.Valid {
				to = append(to, key.String)
				clause += " (" + bulk.QuoteNames(to) + ")"
			}
			clauses[len(clauses)-1] = clause + actions
			return nil
		})
	return clauses, err
}

// storedColumns returns the columns to copy: those that the copy does not generate, and a rowid that both tables hide.
func (c *copier) storedColumns(table string) ([]string, error) {
	copied := copier{ctx: c.ctx, src: c.dst}
	columns, err := copied.names("SELECT name FROM pragma_table_xinfo(?) WHERE hidden = 0", table)
	if err != nil {
		return nil, err
	}
	all, err := copied.names("SELECT name FROM pragma_table_xinfo(?)", table)
	if err != nil {
		return nil, err
	}
	free := slices.DeleteFunc([]string{"rowid", "_rowid_", "oid"}, func(name string) bool {
		return slices.ContainsFunc(all, func(column string) bool { return catalog.SameName(column, name) })
	})
	if len(free) == 0 {
		c.omit(object{kind: "table", name: table}, errors.New("any rowids, since columns take all their names"))
		return columns, nil
	}
	for _, db := range []*sql.Tx{c.src, c.dst} {
		// The query fails for a table WITHOUT ROWID. A key without an index of its own is the rowid.
		var hidden bool
		query := "SELECT (SELECT count(" + free[0] + ") FROM " + token.QuoteName(table) + ` WHERE 0) = 0
			AND (NOT EXISTS (SELECT 1 FROM pragma_table_xinfo(?1) WHERE pk)
				OR EXISTS (SELECT 1 FROM pragma_index_list(?1) WHERE origin = 'pk'))`
		if db.QueryRowContext(c.ctx, query, table).Scan(&hidden) != nil || !hidden {
			return columns, c.ctx.Err()
		}
	}
	return append(columns, free[0]), nil
}

func (c *copier) copyRows(table string) error {
	columns, err := c.storedColumns(table)
	if err != nil {
		return err
	}
	row, dest, selected := make([]value.Value, len(columns)), make([]any, len(columns)), make([]string, len(columns))
	for i, name := range columns {
		// The plus hides the declared type, by which drivers turn values into times and booleans.
		dest[i], selected[i] = scanned{&row[i]}, "+t."+token.QuoteName(name)
	}
	pipe := bulk.NewPipe(func(n int) string {
		if n == 0 {
			return "its rows"
		}
		return fmt.Sprintf("row %d", n)
	})
	n := 0
	_, err = bulk.Load(c.ctx, c.dst, table, columns, pipe, func() error {
		return c.each("SELECT "+strings.Join(selected, ", ")+" FROM "+token.QuoteName(table)+" t", nil, dest, func() error {
			n++
			return pipe.Send(row, n)
		})
	})
	return err
}

// scanned receives a value from database/sql.
type scanned struct{ into *value.Value }

func (s scanned) Scan(src any) (err error) {
	if data, ok := src.([]byte); ok {
		*s.into = value.NewBlob(string(data)) // some drivers give nil for an empty blob
		return nil
	}
	*s.into, err = convert.FromGo(src)
	return err
}
