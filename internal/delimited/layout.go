package delimited

import (
	"slices"
	"strings"
	"unicode"

	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/textfile"
)

const (
	sampleRecords = 200
	maxTitle      = 30 // records above a header
)

// sample returns the first records that are not blank. A broken one has no fields.
func sample(s *scanner) (records []record) {
	for s.pos < len(s.text) && len(records) < sampleRecords {
		line := s.line
		if whole, problem := s.scan(); problem != nil {
			records = append(records, record{line: line})
			if !whole {
				break
			}
			s.skipLine()
		} else if !blank(s.fields) {
			records = append(records, record{slices.Clone(s.fields), line})
		}
	}
	return records
}

func (r record) isComment() bool {
	return len(r.fields) > 0 && r.fields[0].Form == cell.Bare && strings.HasPrefix(r.fields[0].Text, "#")
}

// usualWidth returns the commonest number of fields, and the share of the records that have it.
// Several fields count for more than one, which any title has.
func usualWidth(records []record) (width int, share float64) {
	counts, total := map[int]int{}, 0
	for _, r := range records {
		if n := len(r.fields); n > 1 || !r.isComment() {
			counts[n]++
			total++
			if n > 1 && counts[n] > counts[width] {
				width = n
			}
		}
	}
	if 4*counts[width] < total || width == 0 {
		width = 1
	}
	return width, float64(counts[width]) / float64(max(total, 1))
}

// findDelimiter picks the delimiter that splits the most records alike.
func (r *Reader) findDelimiter(head string) string {
	best, bestWidth, bestShare := ",", 1, 0.0
	var bestRecords []record
	for _, delimiter := range []string{"\t", ";", "|", ","} {
		records := sample(newScanner(delimiter, &r.options, head, 1))
		width, share := usualWidth(records)
		if width == len(r.options.Columns) {
			share += 0.25
		}
		wider := share == bestShare && width > bestWidth && best != "\t" &&
			(delimiter != "," || !commasInNumbers(bestRecords))
		if width > 1 && (share > bestShare || wider) {
			best, bestWidth, bestShare, bestRecords = delimiter, width, share, records
		}
	}
	extension := textfile.Extension(r.name)
	if extension == ".csv" || extension == ".tsv" || len(r.options.Columns) == 1 {
		if bestWidth == 1 && extension == ".tsv" {
			return "\t"
		}
		return best
	}
	records := sample(newScanner(Whitespace, &r.options, head, 1))
	width, share := usualWidth(records)
	commented := strings.HasPrefix(head, "#") || strings.HasPrefix(head, "%")
	if width > 1 && (bestWidth == 1 || best == "\t" && share == 1 && (width == bestWidth || bestShare < 1) &&
		(commented || bestShare < 1 || width == 2) ||
		commented && bestShare < 0.5 && share == 1) {
		return Whitespace
	}
	return best
}

// commasInNumbers reports whether every field with a comma is a number.
func commasInNumbers(records []record) bool {
	return !slices.ContainsFunc(records, func(r record) bool {
		return slices.ContainsFunc(r.fields, func(f cell.Field) bool {
			return strings.Contains(f.Text, ",") && !cell.IsData(f.Text)
		})
	})
}

// findTable sets the header and the width, and returns the line where the table starts.
// Only comments, and a title that a header follows, are left out: no line that might be data is.
func (r *Reader) findTable(records []record) (start int) {
	if given := r.options.Given; given != nil {
		r.setHeader(given)
		if len(records) > 0 && Permutation(given, records[0].names()) != nil {
			r.setHeader(records[0].names())
			r.HeaderLine = records[0].line
			return r.HeaderLine
		}
		return 0
	}
	if len(records) == 0 {
		return 0
	}
	width, _ := usualWidth(records)
	at := r.findHeader(records, width)
	if at < 0 {
		for at = 0; r.options.Skip == nil && at < len(records)-1 && records[at].isComment() &&
			len(records[at].fields) != width; {
			at++
		}
		r.Width = width
		if n := len(r.options.Columns); n > 0 && n < width && usedWidth(records) <= n {
			r.Width = n
		}
	} else {
		header := records[at]
		r.HeaderLine, r.Width = header.line, max(filled(header.fields), min(len(header.fields), usedWidth(records[at:])), 1)
		header.fields = padded(header.fields, r.Width)[:r.Width]
		names := header.names()
		names[0] = strings.TrimPrefix(names[0], "# ")
		r.setHeader(names)
	}
	if at > 0 {
		r.Title = records[at].line - 1
	}
	return records[at].line
}

func (r *Reader) setHeader(spelled []string) {
	r.Spelled, r.Width, r.Header = spelled, len(spelled), slices.Clone(spelled)
	r.Declared = declarations(spelled)
	for i, d := range r.Declared {
		r.Header[i] = d.Name
	}
}

func usedWidth(records []record) (width int) {
	for _, r := range records {
		width = max(width, filled(r.fields))
	}
	return width
}

// findHeader returns the position of the header among the records, or -1.
func (r *Reader) findHeader(records []record, width int) int {
	o := &r.options
	if o.Header != nil && !*o.Header {
		return -1
	}
	if records[0].couldBeNames() && declarations(records[0].names()) != nil {
		return 0
	}
	last := min(maxTitle, len(records)-1)
	if o.Skip != nil {
		last = 0
	}
	// The first row that is about as full as the data is the header or the first of the data.
	at, fullest := 0, 0
	for _, rec := range records[:last+1] {
		if len(rec.fields) == width {
			fullest = max(fullest, rec.count())
		}
	}
	for at < last && !r.namesColumns(records[at]) && records[at].isTitle(records[at+1], fullest, width) {
		at++
	}
	candidate, below := records[at], records[at+1:]
	switch {
	case r.namesColumns(candidate):
		return at
	case o.Header != nil && candidate.couldBeNames():
		return at
	case o.Header != nil:
		return 0
	case o.NamedHeader || !candidate.couldBeNames() || r.Delimiter == Whitespace && recurs(candidate, below):
		return -1
	case headsData(candidate, below):
		return at
	case o.Columns != nil || recurs(candidate, below) || at > 0 && len(records[0].fields) == width &&
		records[0].count() > 1:
		return -1
	case r.Delimiter == Whitespace &&
		!slices.Contains([]string{"src", "srcid", "source", "from"}, Fold(candidate.fields[0].Text)):
		return -1
	}
	return at
}

// count returns the number of fields that hold something.
func (r record) count() (n int) {
	for _, f := range r.fields {
		if f.Text != "" {
			n++
		}
	}
	return n
}

// isTitle reports whether a record is too empty to be the header of a table whose rows have up to fullest values.
func (r record) isTitle(next record, fullest, width int) bool {
	n := r.count()
	switch {
	case len(r.fields) == width && n == width-1 && r.fields[0].Text == "": // a column of row labels has no name
		return false
	case len(r.fields) < width && n < fullest:
		return true
	case len(r.fields) > width && filled(r.fields) > width:
		return len(next.fields) == width && next.couldBeNames() || r.isComment()
	}
	return n < fullest && (2*n <= fullest || !r.couldBeNames() && n <= 2 ||
		next.couldBeNames() && next.count() == fullest && n+1 < fullest)
}

func (r record) couldBeNames() bool {
	return r.count() > 0 && !slices.ContainsFunc(r.fields, func(f cell.Field) bool {
		return f.Text == `\N` || cell.IsData(f.Text)
	})
}

// namesColumns reports whether a record has the names of the target's columns: all of them, or mostly those.
func (r *Reader) namesColumns(rec record) bool {
	matched := 0
	for _, name := range r.options.Columns {
		if slices.ContainsFunc(rec.fields, func(f cell.Field) bool { return f.Text != "" && Fold(f.Text) == Fold(name) }) {
			matched++
		}
	}
	return matched > 0 && (matched == len(r.options.Columns) ||
		2*matched > rec.count() && rec.couldBeNames() && (matched > 1 || len(rec.fields) == 1))
}

// headsData reports whether some name stands above a column that is mostly numbers or dates.
func headsData(header record, below []record) bool {
	for i, name := range header.fields {
		data, values := 0, 0
		for _, r := range below {
			if i < len(r.fields) && r.fields[i].Text != "" && r.fields[i].Text != `\N` {
				values++
				if cell.IsData(r.fields[i].Text) {
					data++
				}
			}
		}
		if name.Text != "" && 2*data > values {
			return true
		}
	}
	return false
}

// recurs reports whether one of the would-be names is also a value.
func recurs(header record, below []record) bool {
	names := map[cell.Field]bool{}
	for _, f := range header.fields {
		names[f] = f.Text != ""
	}
	return slices.ContainsFunc(below, func(r record) bool {
		return slices.ContainsFunc(r.fields, func(f cell.Field) bool { return names[f] })
	})
}

// Permutation returns the position in other of each of some names, or nil unless it has just those.
func Permutation(names, other []string) []int {
	if len(names) != len(other) {
		return nil
	}
	positions := map[string][]int{}
	for i, name := range other {
		positions[Fold(name)] = append(positions[Fold(name)], i)
	}
	order := make([]int, len(names))
	for i, name := range names {
		left := positions[Fold(name)]
		if len(left) == 0 {
			return nil
		}
		order[i], positions[Fold(name)] = left[0], left[1:]
	}
	return order
}

// Fold returns what counts when names are compared: not case, spaces, hyphens or underscores.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == '_' || r == '-' {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}
