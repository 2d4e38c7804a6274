package importer

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/cmd/aplus/internal/format/keyed"
	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/delimited"
	"github.com/aplusdb/aplus/internal/textfile"
)

// chain reads the records of all files in turn, with their fields in the order of the first file's.
// It implements tabular.Records, with the line numbers of Input.number.
type chain struct {
	job    *job
	pass   *pass
	layout delimited.Options
	record *keyed.Record // for the formats whose fields come with their names

	first    *part
	current  *part // nil at the end
	index    int   // of the current file
	order    []int // where the current file has each of the first one's fields; nil if in the same places
	fields   []cell.Field
	findings []Finding // about the files that have been read
}

func (j *job) openChain(stage string, layout delimited.Options, record *keyed.Record) (*chain, error) {
	c := &chain{job: j, pass: j.newPass(stage), layout: layout, record: record}
	var err error
	c.first, err = c.open(j.input.files[0])
	if err != nil {
		return nil, err
	}
	c.current = c.first
	if t := c.first.table; t != nil {
		// Left to itself, each file would have its own idea of whether its first line is data.
		c.layout.Delimiter, c.layout.Header = t.Delimiter, new(t.Header != nil)
		if t.Header != nil {
			c.layout.Columns = t.Spelled
		}
	}
	return c, nil
}

func (c *chain) Line() int {
	if c.current == nil {
		return 0
	}
	return c.job.input.number(c.index, c.current.Line())
}

func (c *chain) Next() ([]cell.Field, error) {
	for c.current != nil {
		fields, err := c.current.Next()
		if err != nil {
			return nil, err
		}
		if fields != nil {
			return c.reordered(fields), nil
		}
		if err := c.advance(); err != nil {
			return nil, err
		}
	}
	return nil, nil
}

func (c *chain) reordered(fields []cell.Field) []cell.Field {
	if c.order == nil {
		return fields
	}
	c.fields = c.fields[:0]
	for _, at := range c.order {
		c.fields = append(c.fields, fields[at])
	}
	return c.fields
}

// advance closes the current file, and opens the next if there is one.
func (c *chain) advance() (err error) {
	for _, finding := range c.current.findings() {
		if !slices.Contains(c.findings, finding) {
			c.findings = append(c.findings, finding)
		}
	}
	files := c.job.input.files
	if err := c.close(); err != nil || c.index+1 == len(files) {
		return err
	}
	c.index++
	c.current, err = c.open(files[c.index])
	if err != nil {
		return err
	}
	return c.align(files[0].name, files[c.index].name)
}

// align checks that the current file has the columns of the first.
func (c *chain) align(firstName, name string) error {
	first, p := c.first, c.current
	c.order = nil
	switch {
	case p.width == 0 || p.width == first.width && slices.Equal(p.header, first.header):
		return nil
	case first.header == nil:
		return &textfile.Problem{
			File: name, Cause: fmt.Sprintf("the file has %d columns, but %s has %d", p.width, firstName, first.width),
		}
	}
	c.order = delimited.Permutation(first.header, p.header)
	if c.order != nil {
		return nil
	}
	problem := otherColumns(name, p.header, firstName, first.header)
	if p.table != nil {
		problem.Line = p.table.HeaderLine
		problem.Flags += ", or use --header-file " + textfile.ShellWord(firstName) + " if only that file has a header"
	}
	return problem
}

func otherColumns(name string, columns []string, firstName string, firstColumns []string) *textfile.Problem {
	return &textfile.Problem{
		File: name, Flags: "import the files one by one",
		Cause: fmt.Sprintf("the columns are %s, but those of %s are %s", strings.Join(columns, ", "), firstName,
			strings.Join(firstColumns, ", ")),
	}
}

func (c *chain) close() (err error) {
	if c.current != nil {
		for _, opened := range c.current.opened {
			err = errors.Join(err, opened.Close())
		}
	}
	c.current = nil
	return err
}
