package transfer

import (
	"errors"
	"os"

	"github.com/aplusdb/aplus/driver/internal/dml"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/bulk"
	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/tabular"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

func planFrom(c *statement.Compiler, stmt *ast.Copy) (*statement.Plan, error) {
	loader, err := dml.NewLoader(c, stmt.Table, stmt.Columns)
	if err != nil {
		return nil, err
	}
	run := func(env *statement.Env) (statement.Rows, error) {
		if pipe := bulk.PipeOf(env.Ctx); pipe != nil {
			return nil, drain(env, loader, pipe)
		}
		return nil, failure(fault.IO, fromFile(c, stmt, loader.Columns()))
	}
	return &statement.Plan{Run: run}, nil
}

// drain loads the rows of a pipe, and says which of them failed.
func drain(env *statement.Env, loader *dml.Loader, pipe *bulk.Pipe) error {
	err := loader.Load(func() ([]value.Value, error) { return pipe.Receive(env.Ctx) })
	if f, ok := errors.AsType[*fault.Error](err); ok {
		return &fault.Error{Code: f.Code, Message: pipe.Locate(pipe.Place()) + ": " + f.Message, Cause: f.Cause}
	}
	return err
}

func fromFile(c *statement.Compiler, stmt *ast.Copy, columns []catalog.Column) error {
	name, err := fileName(c.Env, stmt)
	if err != nil {
		return err
	}
	file, err := os.Open(name)
	if err != nil {
		return failure(fault.CantOpen, err)
	}
	defer func() { _ = file.Close() }() // it was only read
	source, readers, err := survey(file, stmt, columns)
	if err != nil || len(source.First) == 0 {
		return err
	}
	var loaded []ast.Ident
	for _, r := range readers {
		if r != nil {
			loaded = append(loaded, ast.Ident{Name: r.Name})
		}
	}
	loader, err := dml.NewLoader(c, stmt.Table, loaded)
	if err != nil {
		return err
	}
	pipe, done := bulk.NewPipe(source.Locate), make(chan struct{})
	go func() {
		defer close(done)
		pipe.Finish(send(source, pipe, readers))
	}()
	defer func() {
		pipe.Stop()
		_ = file.Close() // which ends a read that waits
		<-done
	}()
	return drain(c.Env, loader, pipe)
}

// send makes an error of a panic, as the driver does on the session's goroutine.
func send(source *tabular.Source, pipe *bulk.Pipe, readers []*cell.Reader) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fault.New(fault.Internal, "internal error: %v", cause)
		}
	}()
	return source.Send(pipe, readers)
}
