package transfer

import (
	"os"
	"slices"

	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/delimited"
	"github.com/aplusdb/aplus/internal/edgelist"
	"github.com/aplusdb/aplus/internal/tabular"
	"github.com/aplusdb/aplus/internal/textfile"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// shape is what the start of a file says about its fields.
type shape struct {
	header     []string // nil if there is none
	headerLine int
	width      int
	delimiter  string
	declared   []delimited.Declaration // nil unless the header is a graph database's
}

// survey reads the start of a file, and returns a reader for each of its columns that is wanted.
func survey(file *os.File, stmt *ast.Copy, columns []catalog.Column) (*tabular.Source, []*cell.Reader, error) {
	text, err := textfile.NewReader(file.Name(), file, nil)
	if err != nil {
		return nil, nil, err
	}
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.Name
	}
	records, shape, err := openRecords(text, stmt, names)
	if err != nil {
		return nil, nil, err
	}
	source := &tabular.Source{File: file.Name(), Records: records}
	if err := source.Sample(); err != nil || shape.width == 0 {
		return source, nil, err
	}
	fields, targets, problem := shape.match(names, stmt.Columns != nil)
	if problem != nil {
		problem.File, problem.Line = file.Name(), shape.headerLine
		return nil, nil, problem
	}
	readers := make([]*cell.Reader, shape.width)
	for i, at := range targets {
		if at < 0 {
			continue
		}
		field := fields[i]
		readers[field] = &cell.Reader{
			Name: names[at], Type: cell.TypeOf(columns[at].Type), Style: source.Style(field, cell.Style{}, shape.delimiter),
		}
		if shape.declared != nil {
			readers[field].Items = shape.declared[field].Items()
		}
	}
	return source, readers, nil
}

// match returns the fields that the file does not ask to ignore, and the column of each or -1. Only a statement that
// has listed its columns may leave a field without one.
func (s shape) match(columns []string, listed bool) (fields, targets []int, problem *textfile.Problem) {
	var header []string
	for field := range s.width {
		if s.declared != nil && s.declared[field].Role == delimited.Ignored {
			continue
		}
		fields = append(fields, field)
		if s.header != nil {
			header = append(header, s.header[field])
		}
	}
	targets, problem = tabular.Match(header, len(fields), columns)
	if i := slices.Index(targets, -1); problem == nil && i >= 0 && !listed {
		problem = tabular.Unknown(header, i, columns)
	}
	return fields, targets, problem
}

// openRecords opens a file in its format. The option DELIMITER says that it is delimited text, whatever it looks like.
func openRecords(text *textfile.Reader, stmt *ast.Copy, columns []string) (tabular.Records, shape, error) {
	format := text.Format()
	switch {
	case format == textfile.MatrixMarket:
		return edgeRecords(edgelist.NewMatrixMarket(text))
	case format == textfile.DIMACS:
		return edgeRecords(edgelist.NewDIMACS(text))
	case format == "" || stmt.Delimiter != "":
	case format == textfile.JSON || format == textfile.GraphML || format == textfile.NetworkX:
		return nil, shape{}, &textfile.Problem{
			File: text.Name, Cause: "this is " + string(format) + ", which COPY does not read", Options: "aplus import does",
		}
	default:
		return nil, shape{}, textfile.Unread(text.Name, format)
	}
	options := delimited.Options{
		Delimiter: givenDelimiter(stmt), Header: stmt.Header, Null: stmt.Null, Footer: new(0), Columns: columns,
		NamedHeader: true,
	}
	if stmt.Escape != "" {
		options.Escape = delimited.Escape(stmt.Escape[0])
	}
	r, err := delimited.NewReader(text, options)
	if err != nil {
		return nil, shape{}, err
	}
	return r, shape{r.Header, r.HeaderLine, r.Width, r.Delimiter, r.Declared}, nil
}

func edgeRecords(r *edgelist.Reader, err error) (tabular.Records, shape, error) {
	if err != nil {
		return nil, shape{}, err
	}
	return r, shape{header: r.Names, width: len(r.Names), delimiter: delimited.Whitespace}, nil
}
