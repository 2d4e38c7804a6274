package importer

import (
	"errors"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
	"github.com/aplusdb/aplus/internal/delimited"
	"github.com/aplusdb/aplus/internal/textfile"
	"github.com/aplusdb/aplus/translate/catalog"
)

// layout returns what is known of delimited text before it is read, with any header that has a file of its own.
func (j *job) layout(existing *catalog.Table) (o delimited.Options, err error) {
	o = j.Layout
	o.KeepSpaces, o.Columns = j.Verbatim, j.Columns
	if existing != nil && o.Columns == nil {
		o.Columns = database.StoredColumns(existing)
	}
	if o.Delimiter == "" {
		o.Delimiter = map[string]string{"tsv": "\t", "edges": delimited.Whitespace}[j.Format]
	}
	switch {
	case j.HeaderFile != "":
		j.headerFrom = j.HeaderFile
		o.Given, err = j.givenHeader(o.Delimiter)
		o.Columns = o.Given
	case len(j.input.files) > 1 && j.format == delimitedText:
		j.headerFrom = j.input.files[0].name
		o.Given, err = j.loneHeader(o)
	}
	return o, err
}

// givenHeader reads the header of --header-file.
func (j *job) givenHeader(delimiter string) (header []string, err error) {
	in, err := OpenInput(j.ctx, []string{j.HeaderFile}, nil)
	if err != nil {
		return nil, err
	}
	err = j.inspect(in.files[0], func(text *textfile.Reader) error {
		r, err := delimited.NewReader(text, delimited.Options{Delimiter: delimiter, Header: new(true)})
		if err != nil {
			return err
		}
		if r.Header == nil {
			return &textfile.Problem{File: text.Name, Cause: "the file for the header is empty"}
		}
		header = r.Spelled
		return nil
	})
	return header, errors.Join(err, in.Close())
}

// loneHeader returns the header of the first file if that has nothing else, as neo4j-admin's header files do not.
func (j *job) loneHeader(o delimited.Options) (header []string, err error) {
	o.Footer = new(0)
	err = j.inspect(j.input.files[0], func(text *textfile.Reader) error {
		r, err := delimited.NewReader(text, o)
		if err != nil {
			return err
		}
		// A broken row is reported when the file is loaded.
		if row, broken := r.Next(); row == nil && broken == nil {
			header = r.Spelled
		}
		return nil
	})
	return header, err
}
