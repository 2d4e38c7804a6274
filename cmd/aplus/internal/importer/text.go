package importer

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
	"github.com/aplusdb/aplus/cmd/aplus/internal/format/jsonl"
	"github.com/aplusdb/aplus/internal/bulk"
	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/delimited"
	"github.com/aplusdb/aplus/internal/tabular"
	"github.com/aplusdb/aplus/internal/textfile"
	"github.com/aplusdb/aplus/translate/catalog"
)

var dateName = regexp.MustCompile(`(?i)date|day|born|birth|created|updated|due|since|_at$|_on$`)

// textSource is delimited text or JSON.
type textSource struct {
	tabular.Source
	job      *job
	text     *textfile.Reader
	table    *delimited.Reader // nil for JSON
	json     *jsonl.Reader
	names    []string
	unbroken bool // some text has a no-break space
	composed int  // texts whose accents were joined to their letters
}

func (j *job) openText(existing *catalog.Table) (source, error) {
	s, err := j.sampleText(existing, "loading")
	if err != nil {
		return nil, err
	}
	// A column that the sample leaves empty gives nothing to guess from.
	vacant := existing == nil && slices.ContainsFunc(s.Profiles, func(p cell.Profile) bool { return p.Empty() })
	j.thorough = j.thorough || vacant || s.Whole
	if !j.thorough || s.Whole {
		return s, nil
	}
	whole, err := j.sampleText(existing, "surveying")
	if err == nil {
		err = whole.SurveyRest(j.ctx)
	}
	if err != nil {
		return nil, err
	}
	s.Profiles = whole.Profiles
	if s.json != nil {
		s.names = whole.json.Names
	}
	return s, nil
}

func (j *job) sampleText(existing *catalog.Table, stage string) (*textSource, error) {
	text, err := j.readText(stage)
	if err != nil {
		return nil, err
	}
	s := &textSource{Source: tabular.Source{File: j.input.Name, Nulls: j.Nulls}, job: j, text: text}
	isJSON, err := j.isJSON(text)
	switch {
	case err != nil:
		return nil, err
	case isJSON && j.Layout.Describes():
		return nil, errors.New("--delimiter, --header, --skip and the like are for delimited text, and this file is JSON")
	case isJSON:
		s.json = jsonl.NewReader(text)
		s.Records = s.json
		err = s.Sample()
		s.names = slices.Clone(s.json.Names)
		return s, err
	}
	s.table, err = delimited.NewReader(text, j.layout(existing))
	if err != nil {
		return nil, err
	}
	s.Records, s.names = s.table, s.table.Header
	return s, s.Sample()
}

func (j *job) layout(existing *catalog.Table) delimited.Options {
	o := j.Layout
	o.KeepSpaces, o.Columns = j.Verbatim, j.Columns
	if existing != nil && o.Columns == nil {
		o.Columns = database.StoredColumns(existing)
	}
	if o.Delimiter == "" {
		o.Delimiter = map[string]string{"tsv": "\t", "edges": delimited.Whitespace}[j.Format]
	}
	return o
}

func (s *textSource) header() ([]string, int) {
	if s.table == nil {
		return s.names, len(s.names)
	}
	return s.names, s.table.Width
}

// isEdgeList reports whether the first two fields of a file without a header are endpoints.
func (s *textSource) isEdgeList() bool {
	_, width := s.header()
	integer := func(field int) bool {
		declared, _ := s.infer(field, false)
		return declared == "INTEGER"
	}
	return width >= 2 && s.delimiter() == delimited.Whitespace || width == 2 && integer(0) && integer(1)
}

func (s *textSource) delimiter() string {
	if s.table == nil {
		return ","
	}
	return s.table.Delimiter
}

func (s *textSource) match(names, columns []string) ([]int, error) {
	if s.table == nil || s.job.Columns != nil || s.job.Ignore != nil && names != nil {
		return matchNames(s.File, names, columns)
	}
	targets, problem := tabular.Match(names, len(s.job.columns), columns)
	if problem != nil {
		problem.File, problem.Line = s.File, s.table.HeaderLine
		return nil, problem
	}
	return targets, nil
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
	return s.Profile(field).Infer(s.Style(field, s.job.Style, s.delimiter()), whole)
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
	_, width := s.header()
	readers := make([]*cell.Reader, max(width, len(s.job.Columns)))
	for _, c := range columns {
		profile := s.Profile(c.field)
		r := &cell.Reader{
			Name: c.name, Type: cell.TypeOf(c.declared), Style: s.Style(c.field, s.job.Style, s.delimiter()),
			Nulls: s.Nulls, Exact: c.guessed, Key: c.key,
		}
		if !s.job.Verbatim {
			r.Tidy = s.compose
		}
		if takesText := r.Type == cell.Text || r.Type == cell.Untyped || r.Type == cell.Blob; !takesText &&
			profile.Markers != nil {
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
		readers[c.field] = r
	}
	pipe := bulk.NewPipe(s.Locate)
	return pipe, func() error { return s.Send(pipe, readers) }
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
	findings := []Finding{{"format", "JSON objects", "--format"}}
	if t := s.table; t != nil {
		findings = []Finding{
			{"delimiter", delimited.DelimiterName(t.Delimiter), "--delimiter"}, {"header", "none", "--header, --columns"},
		}
		if t.Header != nil {
			findings[1] = Finding{"header", fmt.Sprintf("line %d", t.HeaderLine), "--no-header, --columns"}
		}
		if t.Title > 0 {
			findings = append(findings, Finding{"left out", fmt.Sprintf("all before line %d", t.Title+1), "--skip"})
		}
	}
	if name := s.text.Encoding(); name != "" {
		findings = append(findings, Finding{"encoding", name, "--encoding"})
	}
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
