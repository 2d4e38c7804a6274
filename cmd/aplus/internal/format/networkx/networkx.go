// Package networkx reads the edge lists that NetworkX writes: two vertices and a Python dict of attributes a line.
//
// It is the shell's inside. Nothing in a file is evaluated: a dict must be a literal. A Reader belongs to one goroutine.
package networkx

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/cmd/aplus/internal/format/keyed"
	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/textfile"
)

// Ends name the first two fields.
var Ends = []string{"src", "dst"}

// Reader implements tabular.Records.
type Reader struct {
	in     *textfile.Reader
	record *keyed.Record
	text   string // the rest of a chunk
	line   int
}

// NewReader returns a reader that fills a record, which starts with Ends.
func NewReader(in *textfile.Reader, record *keyed.Record) *Reader {
	return &Reader{in: in, record: record}
}

// Line implements tabular.Records.
func (r *Reader) Line() int { return r.line }

// Next implements tabular.Records.
func (r *Reader) Next() (fields []cell.Field, err error) {
	var line string
	for line == "" || line[0] == '#' {
		if r.text == "" {
			r.text, err = r.in.Next()
			if r.text == "" {
				return nil, err
			}
		}
		line, r.text = textfile.CutLine(r.text)
		line = strings.TrimSpace(line)
		r.line++
	}
	if err := r.edge(line); err != nil {
		return nil, &textfile.Problem{File: r.in.Name, Line: r.line, Cause: err.Error()}
	}
	return r.record.Fields, nil
}

func (r *Reader) edge(line string) error {
	r.record.Reset()
	front, dict, hasDict := strings.Cut(line, "{")
	ends := splitEnds(front)
	if len(ends) != len(Ends) {
		return fmt.Errorf("expected two vertices before the attributes, but found %s", textfile.Quote(front))
	}
	for i, end := range ends {
		if err := r.record.Set(Ends[i], cell.Field{Text: strings.TrimSpace(end), Form: cell.Quoted}); err != nil {
			return err
		}
	}
	if !hasDict {
		return nil
	}
	p := &literal{rest: dict}
	err := p.items('}', func() error {
		key, field, err := p.pair()
		if err != nil {
			return err
		}
		if slices.Contains(Ends, strings.ToLower(key)) {
			key += "_2"
		}
		return r.record.Set(key, field)
	})
	if rest := strings.TrimSpace(p.rest); err == nil && rest != "" && rest[0] != '#' {
		return errors.New("text follows the attributes: " + textfile.Quote(rest))
	}
	return err
}

// splitEnds splits what stands before the dict at the delimiter, which is its last character. A vertex may be a tuple,
// as those of a grid are.
func splitEnds(front string) (ends []string) {
	delimiters := " \t"
	if trimmed := strings.TrimRight(front, " "); trimmed != "" && strings.ContainsAny(trimmed[len(trimmed)-1:], ",;|\t") {
		delimiters = trimmed[len(trimmed)-1:]
	}
	depth := 0
	return strings.FieldsFunc(strings.TrimSpace(front), func(c rune) bool {
		switch c {
		case '(':
			depth++
		case ')':
			depth--
		}
		return depth <= 0 && strings.ContainsRune(delimiters, c)
	})
}
