package transfer

import (
	"io"
	"slices"

	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/delimited"
	"github.com/aplusdb/aplus/internal/outfile"
	"github.com/aplusdb/aplus/internal/textfile"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

func planTo(c *statement.Compiler, stmt *ast.Copy) (*statement.Plan, error) {
	query, err := c.Select(selectOf(c, stmt))
	if err != nil {
		return nil, err
	}
	run := func(env *statement.Env) (statement.Rows, error) {
		name, err := fileName(env, stmt)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(env.Databases, func(db *statement.Env) bool { return db.Tx.Engine().IsAt(name) }) {
			return nil, fault.At(stmt.File.Pos(), "COPY would overwrite the database")
		}
		extension := textfile.Extension(name)
		if stmt.Delimiter == "" && slices.Contains([]string{".parquet", ".xlsx", ".graphml"}, extension) {
			return nil, fault.At(stmt.File.Pos(),
				"COPY writes delimited text; use aplus export for a %s file, or give a DELIMITER", extension)
		}
		rows, err := query.Start(env.Args, false)
		if err != nil {
			return nil, err
		}
		defer rows.Close()
		return nil, failure(fault.IO, outfile.Replace(name, func(out io.Writer) error {
			w := &delimited.Writer{Out: out, Delimiter: outputDelimiter(stmt, name)}
			if stmt.Null != nil {
				w.Null = *stmt.Null
			}
			if stmt.Header != nil && *stmt.Header {
				if err := w.Header(query.Describe().Names); err != nil {
					return err
				}
			}
			return statement.Each(rows, func(row []value.Value) error {
				env.Changed++
				return w.Row(row)
			})
		}))
	}
	return &statement.Plan{Run: run, Explain: query.Explain}, nil
}

// selectOf returns the query of COPY TO. That of a table leaves out generated columns, as COPY FROM does.
func selectOf(c *statement.Compiler, stmt *ast.Copy) *ast.Select {
	if stmt.Select != nil {
		return stmt.Select
	}
	names := stmt.Columns
	if t := c.Env.Tx.Catalog.Table(stmt.Table.Name.Name); t != nil && names == nil {
		for _, column := range t.Columns {
			if column.Generated == nil {
				names = append(names, ast.Ident{Name: column.Name})
			}
		}
	}
	core := &ast.Core{At: stmt.At, From: []ast.FromItem{{Table: &ast.TableRef{At: stmt.At, Name: stmt.Table}}}}
	for _, name := range names {
		name.DoubleQuoted = false // or a misspelt one would be a string
		core.Columns = append(core.Columns, ast.ResultColumn{Expr: &ast.ColumnRef{At: stmt.At, Column: name}, Alias: name})
	}
	if names == nil {
		core.Columns = []ast.ResultColumn{{Star: true}}
	}
	return &ast.Select{At: stmt.At, Cores: []*ast.Core{core}}
}

func outputDelimiter(stmt *ast.Copy, name string) string {
	switch {
	case stmt.Delimiter != "":
		return givenDelimiter(stmt)
	case textfile.Extension(name) == ".tsv":
		return "\t"
	}
	return ","
}
