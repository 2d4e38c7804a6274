package importer

import (
	"errors"
	"fmt"
	"slices"

	"github.com/aplusdb/aplus/cmd/aplus/internal/format/parquetfile"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/bulk"
	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/delimited"
	"github.com/aplusdb/aplus/internal/tabular"
	"github.com/aplusdb/aplus/internal/textfile"
)

const parquetSample = 1000

var errSampled = errors.New("the sample is complete")

// parquetSource is Parquet files with the same columns, in any order.
type parquetSource struct {
	job   *job
	names []string
	types [][]string // for each field, the different types that the files give it
}

func (j *job) openParquet() (source, error) {
	if j.Encoding != nil || j.Nulls != nil || j.Style != (cell.Style{}) {
		return nil, errors.New("--encoding, --null, --dates and --decimal are for text, and this file is Parquet")
	}
	s := &parquetSource{job: j}
	err := s.eachFile("", func(_ int, _ *parquetfile.File, columns []*parquetfile.Column) error {
		for field, c := range columns {
			if field == len(s.types) {
				s.types = append(s.types, nil)
			}
			if c.Declared != "" && !slices.Contains(s.types[field], c.Declared) {
				s.types[field] = append(s.types[field], c.Declared)
			}
		}
		return nil
	})
	return s, err
}

// eachFile calls visit with each file, its position, and its columns in the order of the first file's.
func (s *parquetSource) eachFile(stage string, visit func(int, *parquetfile.File, []*parquetfile.Column) error) error {
	pass := s.job.newPass(stage)
	for i, f := range s.job.input.files {
		h, err := pass.open(f)
		if err != nil {
			return err
		}
		opened, columns, err := s.open(h)
		if err == nil {
			err = visit(i, opened, columns)
		}
		if err := errors.Join(err, h.Close()); err != nil {
			return err
		}
	}
	return nil
}

func (s *parquetSource) open(h *handle) (*parquetfile.File, []*parquetfile.Column, error) {
	opened, err := parquetfile.Open(h.name, h, h.info.Size())
	if err != nil {
		return nil, nil, err
	}
	var names []string
	for _, c := range opened.Columns {
		names = append(names, c.Name)
	}
	if s.names == nil {
		s.names = names
	}
	order := delimited.Permutation(s.names, names)
	if order == nil {
		return nil, nil, otherColumns(h.name, names, s.job.input.files[0].name, s.names)
	}
	columns := make([]*parquetfile.Column, len(order))
	for field, at := range order {
		columns[field] = opened.Columns[at]
	}
	return opened, columns, nil
}

func (s *parquetSource) header() (names []string, width int) { return s.names, len(s.names) }

func (*parquetSource) declaration(int) delimited.Declaration { return delimited.Declaration{} }

func (s *parquetSource) match(names, columns []string) ([]int, error) {
	return matchNames(s.job.input.files[0].name, names, columns)
}

// infer returns a type that keeps the values of all files.
func (s *parquetSource) infer(field int, _ bool) (declared, reason string) {
	if field >= len(s.types) || s.types[field] == nil {
		return "TEXT", ""
	}
	types := s.types[field]
	within := func(kinds ...string) bool {
		return !slices.ContainsFunc(types, func(t string) bool { return !slices.Contains(kinds, t) })
	}
	reason = "the files have it as " + some(types)
	switch {
	case len(types) == 1:
		return types[0], ""
	case within("BOOLEAN", "INTEGER", "REAL"):
		return "NUMERIC", reason
	case within("DATE", "DATETIME"):
		return "DATETIME", reason
	}
	return "TEXT", reason
}

func (s *parquetSource) sample(field int) (values []string) {
	// An error shows again when the files are loaded.
	_ = s.eachFile("", func(_ int, f *parquetfile.File, columns []*parquetfile.Column) error {
		columns[field].AsText = true
		return f.Each(columns[field:field+1], func(row []value.Value, _ int) error {
			values = append(values, row[0].AsText())
			if len(values) == parquetSample {
				return errSampled
			}
			return nil
		})
	})
	return values
}

func (s *parquetSource) pipe(columns []*column) (*bulk.Pipe, func() error) {
	pipe := bulk.NewPipe(s.locate)
	sendFile := func(index int, f *parquetfile.File, all []*parquetfile.Column) error {
		wanted := make([]*parquetfile.Column, len(columns))
		for i, c := range columns {
			wanted[i] = all[c.field]
			wanted[i].AsText = value.AffinityOf(c.declared) == value.AffinityText
		}
		return f.Each(wanted, func(row []value.Value, number int) error {
			number = s.job.input.number(index, number)
			for i, c := range columns {
				if c.key && row[i].IsNull() {
					return tabular.MissingKey(&textfile.Problem{File: s.locate(number), Column: c.name})
				}
			}
			return pipe.Send(row, number)
		})
	}
	return pipe, func() error { return s.eachFile("loading", sendFile) }
}

func (s *parquetSource) locate(number int) string {
	if number == 0 {
		return s.job.input.Name
	}
	name, row := s.job.input.place(number)
	return fmt.Sprintf("%s, row %d", name, row)
}

func (*parquetSource) describe() []Finding { return []Finding{{"format", "Parquet", "--format"}} }

func (*parquetSource) close() error { return nil }
