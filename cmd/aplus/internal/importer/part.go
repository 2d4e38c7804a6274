package importer

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/cmd/aplus/internal/format/graphml"
	"github.com/aplusdb/aplus/cmd/aplus/internal/format/jsonl"
	"github.com/aplusdb/aplus/cmd/aplus/internal/format/networkx"
	"github.com/aplusdb/aplus/cmd/aplus/internal/format/workbook"
	"github.com/aplusdb/aplus/internal/delimited"
	"github.com/aplusdb/aplus/internal/edgelist"
	"github.com/aplusdb/aplus/internal/tabular"
	"github.com/aplusdb/aplus/internal/textfile"
)

// part is one open file of a chain, in any format that has records.
type part struct {
	tabular.Records
	// A file has either a width and perhaps a header, or fields that are keyed by their names.
	header []string
	width  int
	keyed  bool
	table  *delimited.Reader // nil unless the file is delimited text or a sheet
	text   *textfile.Reader  // nil for a sheet

	// declare, if set, returns what the file says about a field.
	declare func(field int) delimited.Declaration
	// describe, if set, says how the file was read, once it has been.
	describe func() []Finding
	opened   []io.Closer
}

var undirected = Finding{"direction", "the graph has none; each edge is stored once, as it is written", ""}

func (p *part) findings() (findings []Finding) {
	if p.describe != nil {
		findings = p.describe()
	}
	if p.text != nil && p.text.Encoding() != "" {
		findings = append(findings, Finding{"encoding", p.text.Encoding(), "--encoding"})
	}
	return findings
}

func (c *chain) open(f *file) (*part, error) {
	h, err := c.pass.open(f)
	if err != nil {
		return nil, err
	}
	open := c.openText
	if c.job.format == textfile.Zip {
		open = c.openSheet
	}
	p, err := open(h)
	if err != nil {
		return nil, errors.Join(err, h.Close())
	}
	p.opened = append(p.opened, h)
	return p, nil
}

func (c *chain) openText(h *handle) (p *part, err error) {
	text, err := h.text()
	if err != nil {
		return nil, err
	}
	switch c.job.format {
	case textfile.JSON:
		p = c.openJSON(text)
	case textfile.NetworkX:
		p = c.openNetworkX(text)
	case textfile.GraphML:
		p = c.openGraphML(text)
	case nodeLinkJSON:
		p, err = c.openNodeLink(h.file, text)
	case textfile.MatrixMarket:
		p, err = edgePart(edgelist.NewMatrixMarket(text))
	case textfile.DIMACS:
		p, err = edgePart(edgelist.NewDIMACS(text))
	default:
		p, err = c.tablePart(delimited.NewReader(text, c.layout))
	}
	if err != nil {
		return nil, err
	}
	p.text = text
	return p, nil
}

func (c *chain) tablePart(t *delimited.Reader, err error) (*part, error) {
	if err != nil {
		return nil, err
	}
	p := &part{Records: t, table: t, header: t.Header, width: t.Width}
	p.describe = func() []Finding { return c.describeTable(t) }
	if t.Declared != nil {
		p.declare = func(field int) delimited.Declaration { return t.Declared[field] }
	}
	return p, nil
}

func (c *chain) describeTable(t *delimited.Reader) (findings []Finding) {
	if c.job.format == delimitedText {
		findings = append(findings, Finding{"delimiter", delimited.DelimiterName(t.Delimiter), "--delimiter"})
	}
	if t.Escape == delimited.Backslash {
		findings = append(findings, Finding{"escape", `backslash: \" is a quote and \\ a backslash`, "--escape"})
	}
	header := Finding{"header", "none", "--header, --columns"}
	if c.layout.Given != nil {
		header = Finding{"header", "in " + c.job.headerFrom, "--header-file, --columns"}
	} else if t.Header != nil {
		header = Finding{"header", fmt.Sprintf("line %d", t.HeaderLine), "--no-header, --columns"}
	}
	if t.Declared != nil {
		header.Text += ", with a graph database's types and keys"
	}
	if t.Width > 0 {
		findings = append(findings, header)
	}
	if t.Title > 0 {
		findings = append(findings, Finding{"left out", fmt.Sprintf("all before line %d", t.Title+1), "--skip"})
	}
	return findings
}

func (c *chain) openSheet(h *handle) (*part, error) {
	sheet, err := workbook.Open(h.name, h, h.info.Size(), c.job.Sheet)
	if err != nil {
		return nil, err
	}
	p, err := c.tablePart(delimited.NewGridReader(h.name, sheet.Next, c.layout))
	if err == nil && p.width < 2 && c.job.Sheet == "" && sheet.Others != nil {
		err = &textfile.Problem{
			File: h.name, Cause: "the first sheet has less than two columns, like a cover",
			Flags: "give --sheet one of " + strings.Join(append([]string{sheet.Name}, sheet.Others...), ", "),
		}
	}
	if err != nil {
		return nil, errors.Join(err, sheet.Close())
	}
	p.opened = append(p.opened, sheet)
	p.describe = func() []Finding { return append(describeSheet(sheet), c.describeTable(p.table)...) }
	return p, nil
}

func describeSheet(sheet *workbook.Sheet) []Finding {
	findings := []Finding{{"sheet", sheet.Name, "--sheet"}}
	if sheet.Others != nil {
		findings[0].Text += ", and not " + some(sheet.Others)
	}
	if sheet.Formulas > 0 {
		findings = append(findings, Finding{"formulas", "read as the results that were saved with them", ""})
	}
	if sheet.Filled > 0 {
		findings = append(findings, Finding{"merged", "a cell that spans rows gives its value to each", ""})
	}
	return findings
}

func edgePart(r *edgelist.Reader, err error) (*part, error) {
	if err != nil {
		return nil, err
	}
	describe := func() []Finding {
		findings := []Finding{{"format", r.Kind, "--format"}}
		if r.NodeLines > 0 {
			text := fmt.Sprintf("the lines about nodes, %d in all: %s", r.NodeLines, strings.Join(r.FirstNodes, "; "))
			findings = append(findings, Finding{"left out", text, ""})
		}
		return findings
	}
	return &part{Records: r, header: r.Names, width: len(r.Names), describe: describe}, nil
}

// keyedPart returns a part whose first fields identify vertices: either a key, or a source and a target.
func (c *chain) keyedPart(identifiers []string) *part {
	c.record.Reserve(identifiers)
	roles := []delimited.Role{delimited.Source, delimited.Target}
	if len(identifiers) == 1 {
		roles = []delimited.Role{delimited.Key}
	}
	declare := func(field int) (d delimited.Declaration) {
		if field < len(roles) {
			d.Role = roles[field]
		}
		return d
	}
	return &part{keyed: true, declare: declare}
}

func (c *chain) openJSON(text *textfile.Reader) *part {
	describe := func() []Finding { return []Finding{{"format", "JSON objects", "--format"}} }
	return &part{Records: jsonl.NewReader(text, c.record), keyed: true, describe: describe}
}

func (c *chain) openNetworkX(text *textfile.Reader) *part {
	p := c.keyedPart(networkx.Ends)
	p.Records = networkx.NewReader(text, c.record)
	p.describe = func() []Finding { return []Finding{{"format", string(textfile.NetworkX), "--format"}} }
	return p
}

func (c *chain) openGraphML(text *textfile.Reader) *part {
	kind := graphml.Edges
	if c.job.readsVertices {
		kind = graphml.Nodes
	}
	p := c.keyedPart(kind.Required())
	r := graphml.NewReader(text, kind, c.record)
	p.Records = r
	withRole := p.declare
	p.declare = func(field int) delimited.Declaration {
		return delimited.Declaration{Role: withRole(field).Role, Type: r.Type(c.record.Names[field])}
	}
	p.describe = func() (findings []Finding) {
		if r.Undirected {
			findings = append(findings, undirected)
		}
		for _, what := range slices.Sorted(slices.Values(r.LeftOut)) {
			findings = append(findings, Finding{"left out", what, ""})
		}
		return findings
	}
	return p
}
