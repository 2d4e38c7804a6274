// Package edgelist reads the edge lists that open with their size: Matrix Market and DIMACS.
//
// It is the engine's inside, shared by COPY and the shell. A file is held to the size that it states, so one that is
// cut off is an error. A Reader belongs to one goroutine.
package edgelist

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/textfile"
)

// Reader implements tabular.Records.
type Reader struct {
	// Names are those of the fields: src, dst, and any values.
	Names []string
	// Kind says what the file holds, and how that becomes edges.
	Kind string
	// NodeLines counts the lines of a DIMACS file that describe nodes, which are left out. FirstNodes are the first two.
	NodeLines  int
	FirstNodes []string

	in     *textfile.Reader
	text   string // the rest of a chunk
	line   int
	words  []string
	fields []cell.Field
	next   func() ([]cell.Field, error)
}

// Next implements tabular.Records.
func (r *Reader) Next() ([]cell.Field, error) { return r.next() }

// Line implements tabular.Records.
func (r *Reader) Line() int { return r.line }

// nextLine returns the words of the next line that is neither blank nor starts with one of comments, or nil at the end.
func (r *Reader) nextLine(comments string) (words []string, err error) {
	for {
		if r.text == "" {
			r.text, err = r.in.Next()
			if r.text == "" {
				return nil, err
			}
		}
		var line string
		line, r.text = textfile.CutLine(r.text)
		r.line++
		r.words = r.words[:0]
		for word := range strings.FieldsSeq(line) {
			r.words = append(r.words, word)
		}
		if len(r.words) > 0 && strings.IndexByte(comments, r.words[0][0]) < 0 {
			return r.words, nil
		}
	}
}

func (r *Reader) problem(format string, args ...any) error {
	return &textfile.Problem{File: r.in.Name, Line: r.line, Cause: fmt.Sprintf(format, args...)}
}

func (r *Reader) unexpected(wanted string, words []string) error {
	if words == nil {
		return r.problem("the file ends before %s", wanted)
	}
	return r.problem("expected %s, but found %s", wanted, textfile.Quote(strings.Join(words, " ")))
}

// counts reads words that must all be whole numbers from 0 on, or returns nil.
func counts(words []string) (numbers []int64) {
	for _, word := range words {
		n, err := strconv.ParseInt(word, 10, 64)
		if err != nil || n < 0 {
			return nil
		}
		numbers = append(numbers, n)
	}
	return numbers
}

// edge returns the record for two vertices and the values, once it has checked them. sizes bound the vertices.
func (r *Reader) edge(words []string, sizes [2]int64) ([]cell.Field, error) {
	if len(words) != len(r.Names) {
		return nil, r.unexpected(fmt.Sprintf("%d numbers (%s)", len(r.Names), strings.Join(r.Names, ", ")), words)
	}
	r.fields = r.fields[:0]
	for i, word := range words {
		if i < len(sizes) {
			n, err := strconv.ParseInt(word, 10, 64)
			if err != nil || n < 1 || n > sizes[i] {
				return nil, r.unexpected(fmt.Sprintf("a vertex from 1 to %d", sizes[i]), words[i:i+1])
			}
		}
		field := cell.Field{Text: word, Form: cell.Literal}
		if strings.EqualFold(word, "nan") {
			field = cell.Field{}
		} else if !cell.IsNumber(word) {
			return nil, r.unexpected("a number", words[i:i+1])
		}
		r.fields = append(r.fields, field)
	}
	return r.fields, nil
}
