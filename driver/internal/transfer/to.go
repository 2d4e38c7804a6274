package transfer

import (
	"bufio"
	"compress/gzip"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/delimited"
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
		if isDatabase(env, name) {
			return nil, fault.At(stmt.File.Pos(), "COPY would overwrite the database")
		}
		rows, err := query.Start(env, env.Args, false)
		if err != nil {
			return nil, err
		}
		defer rows.Close()
		return nil, failure(fault.IO, replace(name, func(out io.Writer) error {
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
	case delimited.Extension(name) == ".tsv":
		return "\t"
	}
	return ","
}

func isDatabase(env *statement.Env, name string) bool {
	target, err := os.Stat(name)
	if err != nil || env.Config.Memory {
		return false
	}
	database, err := os.Stat(env.Config.Path)
	return err == nil && os.SameFile(target, database)
}

// replace writes a file beside its place and then moves it there. A device or a pipe is written as it is.
func replace(name string, write func(io.Writer) error) error {
	zipped := strings.EqualFold(filepath.Ext(name), ".gz")
	old, err := os.Stat(name)
	if err == nil && !old.Mode().IsRegular() {
		file, err := os.OpenFile(name, os.O_WRONLY, 0)
		if err != nil {
			return failure(fault.CantOpen, err)
		}
		return errors.Join(fill(file, zipped, write), file.Close())
	}
	if real, err := filepath.EvalSymlinks(name); err == nil {
		name = real
	}
	mode := fs.FileMode(0o666)
	if old != nil {
		mode = old.Mode().Perm()
	}
	file, err := os.OpenFile(name+"."+rand.Text()[:8]+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return failure(fault.CantOpen, &fs.PathError{Op: "create", Path: name, Err: errors.Unwrap(err)})
	}
	if err = errors.Join(fill(file, zipped, write), file.Close()); err == nil {
		err = os.Rename(file.Name(), name)
	}
	if err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return nil
}

func fill(file io.Writer, zipped bool, write func(io.Writer) error) error {
	if zipped {
		zip := gzip.NewWriter(file)
		if err := fill(zip, false, write); err != nil {
			return err
		}
		return zip.Close()
	}
	out := bufio.NewWriterSize(file, 64<<10)
	if err := write(out); err != nil {
		return err
	}
	return out.Flush()
}
