// Package tabular loads the records of a text file into a table: it surveys their first fields, matches
// them to the table's columns, and sends their values down a pipe.
//
// It is the engine's inside, shared by COPY and the shell. A Source belongs to one goroutine at a time.
package tabular

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/bulk"
	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/textfile"
)

// The start of a file that Sample keeps is bounded in fields and in bytes.
const (
	sampleFields = 100_000
	sampleBytes  = 8 << 20
)

// Records is a stream of records. Later ones may be wider.
type Records interface {
	// Next returns fields that are valid until the next call, or nil at the end.
	Next() ([]cell.Field, error)
	// Line returns the line on which the last record starts.
	Line() int
}

// Source is the records of a file.
type Source struct {
	File    string
	Records Records
	// Nulls are further spellings of NULL.
	Nulls []string
	// Place, if set, turns a line of Records into a file and a line of that. It is for records from several files.
	Place func(line int) (file string, lineOfFile int)

	// Profiles describe the columns of the records that were surveyed.
	Profiles []cell.Profile
	// First holds the records that Sample read, and Whole says that there are no others.
	First [][]cell.Field
	Whole bool

	lines []int
}

// Sample surveys the first records, and keeps them for Send.
func (s *Source) Sample() error {
	for kept, size := 0, 0; kept < sampleFields && size < sampleBytes; {
		fields, err := s.survey()
		s.Whole = fields == nil
		if s.Whole {
			return err
		}
		s.First, s.lines = append(s.First, slices.Clone(fields)), append(s.lines, s.Records.Line())
		kept += len(fields) + 1
		for _, f := range fields {
			size += len(f.Text)
		}
	}
	return nil
}

// SurveyRest surveys the records after the sample, which uses the source up.
func (s *Source) SurveyRest(ctx context.Context) error {
	for n := 0; ; n++ {
		if fields, err := s.survey(); fields == nil {
			return err
		}
		if n%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
}

func (s *Source) survey() ([]cell.Field, error) {
	fields, err := s.Records.Next()
	for i, f := range fields {
		if i == len(s.Profiles) {
			s.Profiles = append(s.Profiles, cell.Profile{})
			if s.Place != nil {
				s.Profiles[i].Where = s.Locate
			}
		}
		if !slices.Contains(s.Nulls, f.Text) {
			s.Profiles[i].Add(f, s.Records.Line())
		}
	}
	return fields, err
}

// Profile returns the profile of a column, which is empty if no record has reached it.
func (s *Source) Profile(column int) *cell.Profile {
	if column >= len(s.Profiles) {
		return new(cell.Profile)
	}
	return &s.Profiles[column]
}

// Style returns how a column is spelled: as given, or else as it shows, or else as all others that show it agree.
// The delimiter is evidence too: semicolons come with decimal commas, and commas do not.
func (s *Source) Style(column int, given cell.Style, delimiter string) cell.Style {
	style := s.Profile(column).Style()
	var decimals []byte
	var orders []cell.Order
	for i := range s.Profiles {
		other := s.Profiles[i].Style()
		if other.Decimal != 0 && !slices.Contains(decimals, other.Decimal) {
			decimals = append(decimals, other.Decimal)
		}
		if other.Dates != 0 && !slices.Contains(orders, other.Dates) {
			orders = append(orders, other.Dates)
		}
	}
	switch {
	case given.Decimal != 0:
		style.Decimal = given.Decimal
	case delimiter == ",":
		style.Decimal = '.'
	case style.Decimal == 0 && len(decimals) == 1:
		style.Decimal = decimals[0]
	case style.Decimal == 0 && len(decimals) == 0 && delimiter != ";" && !s.Profile(column).HasCommas():
		style.Decimal = '.'
	}
	if given.Dates != 0 {
		style.Dates = given.Dates
	} else if style.Dates == 0 && len(orders) == 1 {
		style.Dates = orders[0]
	}
	return style
}

// Locate words the place of a record, for a Pipe.
func (s *Source) Locate(line int) string {
	if line == 0 {
		return s.File
	}
	place := s.locate(new(textfile.Problem), line, "")
	return fmt.Sprintf("%s, line %d", place.File, place.Line)
}

// locate gives a problem its place.
func (s *Source) locate(p *textfile.Problem, line int, column string) *textfile.Problem {
	p.File, p.Line, p.Column = s.File, line, column
	if s.Place != nil {
		p.File, p.Line = s.Place(line)
	}
	return p
}

// Send sends all records. There is a reader for each field, or nil to leave it out.
func (s *Source) Send(pipe *bulk.Pipe, readers []*cell.Reader) error {
	row := make([]value.Value, len(readers))
	for i, fields := range s.First {
		if err := s.send(pipe, readers, row, fields, s.lines[i]); err != nil {
			return err
		}
	}
	for !s.Whole {
		fields, err := s.Records.Next()
		if fields == nil {
			return err
		}
		if err := s.send(pipe, readers, row, fields, s.Records.Line()); err != nil {
			return err
		}
	}
	return nil
}

// Misfit is a field that its column's reader refuses, or that has none. A survey of more records may find a reader
// for it.
type Misfit struct{ *textfile.Problem }

// Unwrap returns the problem.
func (m Misfit) Unwrap() error { return m.Problem }

// NoKey is a record without a value for the primary key.
type NoKey struct{ *textfile.Problem }

// MissingKey returns the NoKey for a place.
func MissingKey(place *textfile.Problem) error {
	place.Cause, place.Flags = "the primary key has no value", "correct it, or use another --key"
	return NoKey{place}
}

func (s *Source) send(pipe *bulk.Pipe, readers []*cell.Reader, row []value.Value, fields []cell.Field, line int) error {
	if len(fields) > len(readers) {
		problem := &textfile.Problem{Cause: "the table has no column for this field"}
		return Misfit{s.locate(problem, line, strconv.Itoa(len(readers)+1))}
	}
	n := 0
	for i, r := range readers {
		if r == nil {
			continue
		}
		var problem *textfile.Problem
		if i >= len(fields) {
			row[n] = value.Value{}
		} else if row[n], problem = r.Read(fields[i]); problem != nil {
			problem = s.locate(problem, line, fmt.Sprintf("%d (%s)", i+1, r.Name))
			if line == 1 && problem.Options != "" {
				problem.Options += ", or HEADER if the line names the columns"
			}
			return Misfit{problem}
		}
		if r.Key && row[n].IsNull() {
			return MissingKey(s.locate(new(textfile.Problem), line, fmt.Sprintf("%d (%s)", i+1, r.Name)))
		}
		n++
	}
	return pipe.Send(row[:n], line)
}
