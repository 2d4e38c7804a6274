package importer

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/internal/textfile"
)

// Formats are the values of Options.Format.
var Formats = []string{
	"csv", "tsv", "edges", "jsonl", "parquet", "xlsx", "graphml", "node-link", "networkx", "mtx", "dimacs",
}

// The formats that textfile does not tell apart.
const (
	delimitedText textfile.Format = "delimited text"
	nodeLinkJSON  textfile.Format = "node-link JSON"
	// blank is a file with nothing in it, which goes with any format.
	blank textfile.Format = "empty"
)

var formatsByFlag = map[string]textfile.Format{
	"csv": delimitedText, "tsv": delimitedText, "edges": delimitedText, "jsonl": textfile.JSON,
	"parquet": textfile.Parquet, "xlsx": textfile.Zip, "graphml": textfile.GraphML, "node-link": nodeLinkJSON,
	"networkx": textfile.NetworkX, "mtx": textfile.MatrixMarket, "dimacs": textfile.DIMACS,
}

// findFormat settles the format that all files share, and leaves the empty ones out of the job's input.
func (j *job) findFormat() error {
	input := *j.input
	input.files = nil
	for _, f := range j.input.files {
		format, err := j.formatOf(f)
		switch {
		case err != nil:
			return err
		case format == blank:
			continue
		case input.files != nil && format != j.format:
			return fmt.Errorf("%s is %s, but %s is %s: import them one by one", input.files[0].name, j.format, f.name, format)
		}
		j.format = format
		input.files = append(input.files, f)
	}
	if input.files == nil {
		j.format = delimitedText
		return nil
	}
	j.input = &input
	return j.checkFlags()
}

func (j *job) formatOf(f *file) (format textfile.Format, err error) {
	given := formatsByFlag[j.Format]
	binary, _ := textfile.Binary(f.head)
	switch {
	case given == textfile.Parquet || given == textfile.Zip:
		return given, nil
	case given == "" && (binary == textfile.Parquet || binary == textfile.Zip):
		return binary, nil
	case given == "" && binary == "" && strings.HasSuffix(strings.ToLower(f.name), ".parquet"):
		return textfile.Parquet, nil
	}
	err = j.inspect(f, func(text *textfile.Reader) error {
		format = j.textFormat(text)
		return nil
	})
	switch {
	case err != nil:
		return "", err
	case format == nodeLinkJSON || format == textfile.JSON && given == "":
		return j.jsonFormat(f)
	case format == blank || slices.ContainsFunc(Formats, func(flag string) bool { return formatsByFlag[flag] == format }):
		return format, nil
	}
	return "", textfile.Unread(f.name, format)
}

// textFormat weighs what a text looks like against the flags.
func (j *job) textFormat(text *textfile.Reader) textfile.Format {
	given, found := formatsByFlag[j.Format], text.Format()
	switch {
	case text.Head == "":
		return blank
	case text.HasMatrixBanner() && j.Layout.Skip == nil: // as an edge list, its size line would be an edge
		return textfile.MatrixMarket
	case given != "":
		return given
	case found == "", found != textfile.JSON && (j.Layout.Delimiter != "" || j.Layout.Skip != nil):
		return delimitedText
	}
	return found
}

// checkFlags refuses the flags that the format has no use for, rather than let them seem to work.
func (j *job) checkFlags() error {
	layout := j.Layout
	switch {
	case j.Sheet != "" && j.format != textfile.Zip:
		return fmt.Errorf("--sheet is for a workbook, and this file is %s", j.format)
	case j.Vertices != "" && !j.isGraph() && j.format != textfile.NetworkX:
		return fmt.Errorf("--vertices is for GraphML, node-link JSON and NetworkX, and this file is %s; see --references",
			j.format)
	case j.isGraph() && (j.Columns != nil || j.Endpoints != nil || j.References != nil):
		return fmt.Errorf("--columns, --endpoints and --references are for one table, and this file is %s", j.format)
	case j.format == delimitedText:
		return nil
	case j.format == textfile.Zip && (layout.Delimiter != "" || layout.NoQuotes || layout.Escape != 0 || j.Encoding != nil):
		return errors.New("--delimiter, --no-quotes, --escape and --encoding are for text, and this file is a workbook")
	case j.format != textfile.Zip && (layout.Describes() || j.HeaderFile != ""):
		return fmt.Errorf("--delimiter, --header, --skip and the like are for delimited text, and this file is %s", j.format)
	}
	return nil
}

// isGraph reports whether the files hold both vertices and edges.
func (j *job) isGraph() bool { return j.format == textfile.GraphML || j.format == nodeLinkJSON }
