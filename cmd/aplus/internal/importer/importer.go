// Package importer loads a file into a table, which it defines from the file if need be. It is the shell's inside.
//
// A load is one transaction. Types and the key are guessed from the start of the file, so that the
// usual file is read once. If a later row refutes a guess, the load is rolled back and done again
// with a better one, so the table never depends on the order of the rows.
package importer

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"golang.org/x/text/encoding"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
	"github.com/aplusdb/aplus/driver"
	"github.com/aplusdb/aplus/internal/bulk"
	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/delimited"
	"github.com/aplusdb/aplus/internal/tabular"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Formats are the values of Options.Format.
var Formats = []string{"csv", "tsv", "edges", "jsonl", "parquet"}

// None, as the only name in Options.Key or Options.Endpoints, asks for none.
const None = "none"

// Options are the flags of aplus import. The zero value infers everything.
type Options struct {
	Format   string
	Encoding encoding.Encoding
	Layout   delimited.Options
	Style    cell.Style
	Nulls    []string
	Verbatim bool

	Columns, Ignore   []string
	Key, Endpoints    []string
	Types, References [][2]string // a column, and its type or table

	// Progress, if set, is told what is being done, and how many of the file's bytes have been read for it.
	// The total is -1 for a stage that reads none.
	Progress func(stage string, done, total int64)
}

// source is an open file.
type source interface {
	// header returns the names of the fields, or nil, and their number.
	header() (names []string, width int)
	// match is tabular.Match for this kind of file.
	match(names, columns []string) ([]int, error)
	// infer returns a type for a field, and the reason if that may surprise. With whole, 12.0 is an integer.
	infer(field int, whole bool) (declared, reason string)
	// sample returns the first values of a field, with "" for NULL.
	sample(field int) []string
	// pipe returns a pipe, and the function that sends it the fields for which there is a column.
	pipe(columns []*column) (*bulk.Pipe, func() error)
	// describe says how the file was read.
	describe() []Finding
}

// column is where a field goes.
type column struct {
	field          int
	name, declared string
	guessed        bool // the type is
	key            bool
	references     string // as in SQL
	notes          []string
}

type job struct {
	Options
	ctx   context.Context
	db    *database.DB
	table string
	input *Input

	thorough bool // the whole file is surveyed first
	refuted  bool // the key that was guessed is none

	schema     *catalog.Catalog
	source     source
	columns    []*column
	guessedKey *column
	ends       []*column
	vertices   string // the table that is made for the ends to reference
	report     *Report
}

// Load loads all of a file or, if it fails, changes nothing.
func Load(ctx context.Context, db *database.DB, table string, input *Input, o Options) (*Report, error) {
	j := &job{Options: o, ctx: ctx, db: db, table: table, input: input}
	for {
		j.report, j.columns, j.guessedKey, j.ends, j.vertices = &Report{Table: table}, nil, nil, nil, ""
		err := db.Transact(ctx, "BEGIN IMMEDIATE", j.attempt)
		_, misfit := errors.AsType[tabular.Misfit](err)
		_, keyless := errors.AsType[tabular.NoKey](err)
		switch {
		case err == nil:
			return j.report, nil
		case misfit && !j.thorough:
			j.thorough = true
		case j.guessedKey != nil && (keyless || errors.Is(err, driver.ErrConstraintPrimaryKey)):
			j.refuted = true
		case j.Key != nil && errors.Is(err, driver.ErrConstraintPrimaryKey):
			return nil, fmt.Errorf("%w; correct it, or use another --key", err)
		default:
			return nil, err
		}
	}
}

func (j *job) attempt() (err error) {
	j.schema, err = j.db.Catalog()
	if err != nil {
		return err
	}
	existing := j.schema.Table(j.table)
	j.source, err = j.open(existing)
	if err != nil {
		return err
	}
	if existing != nil {
		err = j.fit(existing)
	} else {
		err = j.create()
	}
	if err != nil {
		return err
	}
	if len(j.columns) > 0 {
		names := make([]string, len(j.columns))
		for i, c := range j.columns {
			names[i] = c.name
		}
		pipe, send := j.source.pipe(j.columns)
		j.report.Rows, err = bulk.Load(j.ctx, j.db, j.table, names, pipe, send)
		if err != nil {
			return err
		}
	}
	j.progress("indexing", 0, -1)
	j.report.Findings, j.report.columns = slices.Concat(j.source.describe(), j.report.Findings), j.columns
	return j.finishGraph()
}

func (j *job) progress(stage string, done, total int64) {
	if j.Progress != nil {
		j.Progress(stage, done, total)
	}
}
