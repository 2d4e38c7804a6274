package importer

import (
	"errors"
	"slices"

	"github.com/aplusdb/aplus/cmd/aplus/internal/format/parquetfile"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/bulk"
	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/tabular"
	"github.com/aplusdb/aplus/internal/textfile"
)

const parquetSample = 1000

var errSampled = errors.New("the sample is complete")

type parquetSource struct{ *parquetfile.File }

func (j *job) openParquet() (source, error) {
	if j.Layout.Describes() || j.Encoding != nil || j.Nulls != nil || j.Style != (cell.Style{}) {
		return nil, errors.New("--delimiter, --encoding, --null and the like are for text, and this file is Parquet")
	}
	file, err := parquetfile.Open(j.input.Name, &metered{job: j, stage: "loading"}, j.input.size)
	return parquetSource{file}, err
}

func (s parquetSource) header() (names []string, width int) {
	for _, c := range s.Columns {
		names = append(names, c.Name)
	}
	return names, len(names)
}

func (s parquetSource) match(names, columns []string) ([]int, error) {
	return matchNames(s.Locate(0), names, columns)
}

func (s parquetSource) infer(field int, _ bool) (declared, reason string) {
	return s.Columns[field].Declared, ""
}

func (s parquetSource) sample(field int) (values []string) {
	for i, c := range s.Columns {
		c.Skip, c.AsText = i != field, true
	}
	// An error shows again when the file is loaded.
	_ = s.Each(func(row []value.Value, number int) error {
		values = append(values, row[0].AsText())
		if number == parquetSample {
			return errSampled
		}
		return nil
	})
	return values
}

func (s parquetSource) pipe(columns []*column) (*bulk.Pipe, func() error) {
	for field, c := range s.Columns {
		i := slices.IndexFunc(columns, func(c *column) bool { return c.field == field })
		c.Skip, c.AsText = i < 0, i >= 0 && value.AffinityOf(columns[i].declared) == value.AffinityText
	}
	pipe := bulk.NewPipe(s.Locate)
	return pipe, func() error {
		return s.Each(func(row []value.Value, number int) error {
			for i, c := range columns {
				if c.key && row[i].IsNull() {
					return tabular.MissingKey(&textfile.Problem{File: s.Locate(number), Column: c.name})
				}
			}
			return pipe.Send(row, number)
		})
	}
}

func (parquetSource) describe() []Finding { return []Finding{{"format", "Parquet", "--format"}} }
