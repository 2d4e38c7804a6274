// Package importer loads files into a table, which it defines from them if need be. A file that holds a whole graph goes
// into two tables. It is the shell's inside.
//
// A load is one transaction. Types and the key are guessed from the start of the file, so that the
// usual file is read once. If a later row refutes a guess, the load is rolled back and done again
// with a better one, so the table never depends on the order of the rows.
//
// A load belongs to one goroutine. The engine stores its rows on another, which only words the places of errors.
package importer

import (
	"cmp"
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
	"github.com/aplusdb/aplus/internal/textfile"
	"github.com/aplusdb/aplus/translate/catalog"
)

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

	HeaderFile string
	Sheet      string
	Vertices   string // the table for a graph's vertices

	Columns, Ignore   []string
	Key, Endpoints    []string
	Types, References [][2]string // a column, and its type or table

	// Progress, if set, is told what is being done, and how many of the file's bytes have been read for it.
	// The total is -1 for a stage that reads none.
	Progress func(stage string, done, total int64)
}

// source is the open input.
type source interface {
	// header returns the names of the fields, or nil, and their number.
	header() (names []string, width int)
	// match is tabular.Match for this kind of file.
	match(names, columns []string) ([]int, error)
	// declaration returns what the file says about a field.
	declaration(field int) delimited.Declaration
	// infer returns a type for a field, and the reason if that may surprise. With whole, 12.0 is an integer.
	infer(field int, whole bool) (declared, reason string)
	// sample returns the first values of a field, with "" for NULL.
	sample(field int) []string
	// pipe returns a pipe, and the function that sends it the fields for which there is a column.
	pipe(columns []*column) (*bulk.Pipe, func() error)
	// describe says how the files were read, once they have been.
	describe() []Finding
	close() error
}

// column is where a field goes.
type column struct {
	field          int
	name, declared string
	said           delimited.Declaration
	guessed        bool // the type is
	key            bool
	references     string // as in SQL
	notes          []string
}

// job loads one table.
type job struct {
	Options
	ctx   context.Context
	db    *database.DB
	table string
	input *Input

	format    textfile.Format
	nodeLinks map[*file]*nodeLink
	// A graph takes two jobs. The first has readsVertices, and is the second's vertexJob.
	readsVertices bool
	vertexJob     *job

	// What failed attempts have shown.
	thorough  bool  // the whole file is surveyed first
	refuted   bool  // the key that was guessed is none
	textKey   bool  // the key of the vertices is text
	unescaped error // what went wrong without backslash escapes

	attempted
}

// attempted is the state of one attempt at a job.
type attempted struct {
	schema     *catalog.Catalog
	source     source
	headerFrom string // the file that has the header for all
	columns    []*column
	guessedKey *column
	ends       []*column
	vertices   string   // the table that is filled from the ends
	unmatched  []string // the columns of flags that a graph's vertices lack
	report     *Report
}

// Load loads all of the input or, if it fails, changes nothing. It returns a report for each table.
func Load(ctx context.Context, db *database.DB, table string, input *Input, o Options) ([]*Report, error) {
	jobs, err := plan(&job{Options: o, ctx: ctx, db: db, table: table, input: input, nodeLinks: map[*file]*nodeLink{}})
	for err == nil {
		var reports []*Report
		var last *job
		err = db.Transact(ctx, "BEGIN IMMEDIATE", func() error {
			for _, last = range jobs {
				if err := last.attempt(); err != nil {
					return err
				}
				reports = append(reports, last.report)
			}
			return nil
		})
		if err == nil {
			return reports, nil
		}
		if last != nil {
			err = last.learn(err)
		}
	}
	return nil, cmp.Or(ctx.Err(), err)
}

// plan returns a job, after one for the vertices if the input is a graph.
func plan(j *job) ([]*job, error) {
	if err := j.findFormat(); err != nil || !j.isGraph() {
		return []*job{j}, err
	}
	vertices := *j
	vertices.table, vertices.readsVertices, vertices.Key = j.vertexTable(), true, nil
	if catalog.SameName(vertices.table, j.table) {
		return nil, errors.New("--vertices needs another name than the table of edges")
	}
	j.vertexJob = &vertices
	return []*job{&vertices, j}, nil
}

// learn corrects the guess that made an attempt fail. If none did, it returns the error to report.
func (j *job) learn(err error) error {
	_, misfit := errors.AsType[tabular.Misfit](err)
	_, keyless := errors.AsType[tabular.NoKey](err)
	_, mayBeEscaped := errors.AsType[delimited.MayBeEscaped](err)
	switch {
	case misfit && !j.thorough:
		j.thorough = true
	case j.guessedKey != nil && (keyless || errors.Is(err, driver.ErrConstraintPrimaryKey)):
		j.refuted = true
	case errors.Is(err, errTextVertices):
		j.vertexJob.textKey = true
	case mayBeEscaped && j.unescaped == nil:
		j.Layout.Escape, j.unescaped = delimited.Backslash, err
	case j.unescaped != nil && !misfit:
		return fmt.Errorf("%w\nWith --escape backslash: %w", j.unescaped, err)
	case j.Key != nil && errors.Is(err, driver.ErrConstraintPrimaryKey):
		return fmt.Errorf("%w; correct it, or use another --key", err)
	default:
		return err
	}
	return nil
}

func (j *job) attempt() (err error) {
	j.attempted = attempted{report: &Report{Table: j.table}}
	j.schema, err = j.db.Catalog()
	if err != nil {
		return err
	}
	existing := j.schema.Table(j.table)
	if j.format == textfile.Parquet {
		j.source, err = j.openParquet()
	} else {
		j.source, err = j.openText(existing)
	}
	if err != nil {
		return err
	}
	defer func() { _ = j.source.close() }() // it was only read
	if existing != nil {
		err = j.fit(existing)
	} else {
		err = j.create()
	}
	if err != nil {
		return err
	}
	if err := j.loadRows(); err != nil {
		return err
	}
	j.progress("indexing", 0, -1)
	j.report.Findings = slices.Concat(j.source.describe(), j.input.describe(), j.report.Findings)
	j.report.columns = j.columns
	if err := j.fillVertices(); err != nil {
		return err
	}
	return j.reportEndpoints()
}

func (j *job) loadRows() (err error) {
	if len(j.columns) == 0 {
		return nil
	}
	pipe, send := j.source.pipe(j.columns)
	j.report.Rows, err = bulk.Load(j.ctx, j.db, j.table, namesOf(j.columns), pipe, send)
	return err
}

func namesOf(columns []*column) []string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.name
	}
	return names
}

func (j *job) progress(stage string, done, total int64) {
	if j.Progress != nil {
		j.Progress(stage, done, total)
	}
}
