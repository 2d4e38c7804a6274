package importer

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/aplusdb/aplus/cmd/aplus/internal/format/keyed"
	"github.com/aplusdb/aplus/internal/bulk"
	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/delimited"
	"github.com/aplusdb/aplus/internal/tabular"
	"github.com/aplusdb/aplus/internal/textfile"
	"github.com/aplusdb/aplus/translate/catalog"
)

var dateName = regexp.MustCompile(`(?i)date|day|born|birth|created|updated|due|since|_at$|_on$`)

// textSource is files whose values are spelled out: all formats but Parquet.
type textSource struct {
	tabular.Source
	job      *job
	chain    *chain
	names    []string
	width    int
	unbroken bool // some text has a no-break space
	composed int  // texts whose accents were joined to their letters
}

func (j *job) openText(existing *catalog.Table) (source, error) {
	layout, err := j.layout(existing)
	if err != nil {
		return nil, err
	}
	record := keyed.New()
	s, err := j.sampleText("loading", layout, record)
	if err != nil {
		return nil, err
	}
	// A column that the sample leaves empty gives nothing to guess from.
	vacant := existing == nil && slices.ContainsFunc(s.Profiles, func(p cell.Profile) bool { return p.Empty() })
	j.thorough = j.thorough || vacant || s.Whole
	if j.thorough && !s.Whole {
		s.Profiles, err = j.survey(layout, record)
	}
	if err != nil {
		return nil, errors.Join(err, s.close())
	}
	first := s.chain.first
	s.names, s.width = first.header, first.width
	if first.keyed {
		s.names, s.width = slices.Clone(record.Names), len(record.Names)
	}
	return s, nil
}

// survey returns the profiles of the whole input.
func (j *job) survey(layout delimited.Options, record *keyed.Record) ([]cell.Profile, error) {
	s, err := j.sampleText("surveying", layout, record)
	if err != nil {
		return nil, err
	}
	err = s.SurveyRest(j.ctx)
	return s.Profiles, errors.Join(err, s.close())
}

func (j *job) sampleText(stage string, layout delimited.Options, record *keyed.Record) (*textSource, error) {
	c, err := j.openChain(stage, layout, record)
	if err != nil {
		return nil, err
	}
	s := &textSource{Source: tabular.Source{File: j.input.Name, Records: c, Nulls: j.Nulls}, job: j, chain: c}
	if len(j.input.files) > 1 {
		s.Place = j.input.place
	} else {
		s.File = j.input.files[0].name
	}
	if err := s.Sample(); err != nil {
		return nil, errors.Join(err, s.close())
	}
	return s, nil
}

func (s *textSource) close() error { return s.chain.close() }

func (s *textSource) header() ([]string, int) { return s.names, s.width }

func (s *textSource) declaration(field int) delimited.Declaration {
	if declare := s.chain.first.declare; declare != nil && field < s.width {
		return declare(field)
	}
	return delimited.Declaration{}
}

// isEdgeList reports whether the first two fields of a file without a header are endpoints.
func (s *textSource) isEdgeList() bool {
	integer := func(field int) bool {
		declared, _ := s.infer(field, false)
		return declared == "INTEGER"
	}
	return s.width >= 2 && s.delimiter() == delimited.Whitespace || s.width == 2 && integer(0) && integer(1)
}

// delimiter returns a comma for the formats that have none, since their numbers have a decimal point too.
func (s *textSource) delimiter() string {
	if s.job.format != delimitedText {
		return ","
	}
	return s.chain.first.table.Delimiter
}

func (s *textSource) match(names, columns []string) ([]int, error) {
	first, file := s.chain.first, s.job.input.files[0].name
	if first.keyed || s.job.Columns != nil || s.job.Ignore != nil && names != nil {
		return matchNames(file, names, columns)
	}
	targets, problem := tabular.Match(names, len(s.job.columns), columns)
	if problem == nil {
		return targets, nil
	}
	problem.File = file
	if first.table != nil {
		problem.Line = first.table.HeaderLine
	}
	return nil, problem
}

func matchNames(file string, names, columns []string) ([]int, error) {
	targets, problem := tabular.MatchNames(names, columns)
	if problem != nil {
		problem.File = file
		return nil, problem
	}
	return targets, nil
}

func (s *textSource) infer(field int, whole bool) (declared, reason string) {
	said, profile := s.declaration(field), s.Profile(field)
	switch {
	case said.List:
		return "TEXT", "a list, as a JSON array"
	case said.Type == "DATE" && profile.HasClock():
		return "DATETIME", ""
	case said.Type != "":
		return said.Type, ""
	case said.Role != delimited.Property:
		return profile.Identifier(), ""
	}
	return profile.Infer(s.Style(field, s.job.Style, s.delimiter()), whole)
}

func (s *textSource) sample(field int) []string {
	values := make([]string, len(s.First))
	for i, fields := range s.First {
		if field < len(fields) && fields[field].Form != cell.Absent {
			values[i] = fields[field].Text
		}
	}
	return values
}

func (s *textSource) pipe(columns []*column) (*bulk.Pipe, func() error) {
	readers := make([]*cell.Reader, max(s.width, len(s.job.Columns)))
	for _, c := range columns {
		readers[c.field] = s.reader(c)
	}
	pipe := bulk.NewPipe(s.Locate)
	return pipe, func() error {
		err := s.Send(pipe, readers)
		for _, c := range columns {
			if unit := readers[c.field].Unit(); unit != "" {
				c.notes = append(c.notes, "in "+unit)
			}
		}
		return err
	}
}

// reader returns the reader of a column's fields, and notes what that changes.
func (s *textSource) reader(c *column) *cell.Reader {
	profile := s.Profile(c.field)
	r := &cell.Reader{
		Name: c.name, Type: cell.TypeOf(c.declared), Style: s.Style(c.field, s.job.Style, s.delimiter()),
		Nulls: s.Nulls, Exact: c.guessed, Key: c.key, Items: c.said.Items(),
	}
	switch cell.TypeOf(c.said.Type) {
	case cell.Real: // graph databases write a point, whatever the delimiter
		r.Decimal = cmp.Or(r.Decimal, '.')
	case cell.Date: // to them, 20240131 is a date, and not a number of seconds
		r.Exact = r.Type == cell.Date && r.Dates != cell.Serial
	}
	if !s.job.Verbatim {
		r.Tidy = s.compose
	}
	takesText := r.Type == cell.Text || r.Type == cell.Untyped || r.Type == cell.Blob
	if !takesText && profile.Markers != nil {
		r.Nulls = slices.Concat(r.Nulls, profile.Markers)
		c.notes = append(c.notes, strings.Join(profile.Markers, " and ")+" read as NULL")
	}
	if c.guessed && profile.MayBeDays() && dateName.MatchString(c.name) {
		c.notes = append(c.notes, "if these are a spreadsheet's dates, use --dates serial --type "+
			textfile.ShellWord(c.name+"=DATE"))
	}
	if note := profile.Respelled(r); note != "" {
		c.notes = append(c.notes, note)
	}
	return r
}

// compose spells accents as keyboards do, so that text saved by macOS equals what is typed in a query.
func (s *textSource) compose(text string) string {
	s.unbroken = s.unbroken || strings.ContainsRune(text, '\u00a0')
	composed := norm.NFC.String(text)
	// Normalizing also swaps one character for another, as in some Chinese and Japanese names.
	if composed == text || utf8.RuneCountInString(composed) >= utf8.RuneCountInString(text) {
		return text
	}
	s.composed++
	return composed
}

func (s *textSource) describe() []Finding {
	findings := s.chain.findings
	if s.composed > 0 {
		findings = append(findings, Finding{
			"accents", fmt.Sprintf("joined to their letters in %d of the values", s.composed), "--verbatim",
		})
	}
	if s.unbroken {
		findings = append(findings, Finding{
			"spaces", "some texts have no-break spaces, char(160), which do not equal ' '", "",
		})
	}
	return findings
}
