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
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"

	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/delimited"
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
		if extension := textfile.Extension(name); slices.Contains([]string{".parquet", ".xlsx", ".graphml"}, extension) {
			return nil, fault.At(stmt.File.Pos(), "COPY writes delimited text; aplus export writes %s files", extension)
		}
		rows, err := query.Start(env.Args, false)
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
	case textfile.Extension(name) == ".tsv":
		return "\t"
	}
	return ","
}

// replace writes a file beside its place, syncs it and moves it there. What cannot be replaced is written as it is:
// a device, a pipe, or a descriptor of this process such as /dev/stdout.
func replace(name string, write func(io.Writer) error) error {
	packing := strings.ToLower(filepath.Ext(name))
	if stream, err := openStream(name); err != nil {
		return failure(fault.CantOpen, err)
	} else if stream != nil {
		return errors.Join(fill(stream, packing, write), stream.Close())
	}
	if real, err := (vfs.OS{}).Resolve(name); err == nil {
		name = real
	}
	file, err := vfs.CreateLike(name+"."+rand.Text()[:8]+".tmp", name, 0o666)
	if err != nil {
		return failure(fault.CantOpen, &fs.PathError{Op: "create", Path: name, Err: errors.Unwrap(err)})
	}
	defer func() {
		_ = file.Close()           // it was synced, or is given up
		_ = os.Remove(file.Name()) // it has no such name any more if all went well
	}()
	if err := fill(file, packing, write); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	if err := (vfs.OS{}).Rename(file.Name(), name); err != nil {
		return err
	}
	return vfs.OS{}.SyncDir(name)
}

// openStream opens what a name stands for, unless that is a regular file or nothing.
func openStream(name string) (*os.File, error) {
	if file := vfs.OpenDescriptor(name); file != nil {
		return file, nil
	}
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		return os.OpenFile(name, os.O_WRONLY, 0)
	}
	return nil, nil
}

// fill compresses what is written if packing is the extension ".gz" or ".zst".
func fill(file io.Writer, packing string, write func(io.Writer) error) (err error) {
	var packer io.WriteCloser
	switch packing {
	case ".gz":
		packer = gzip.NewWriter(file)
	case ".zst":
		packer, err = zstd.NewWriter(file, zstd.WithEncoderConcurrency(1))
	}
	if err != nil {
		return err
	}
	if packer != nil {
		if err := fill(packer, "", write); err != nil {
			return err
		}
		return packer.Close()
	}
	out := bufio.NewWriterSize(file, 64<<10)
	if err := write(out); err != nil {
		return err
	}
	return out.Flush()
}
