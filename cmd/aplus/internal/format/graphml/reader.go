// Package graphml reads the nodes or the edges of a GraphML file as records.
//
// It is the shell's inside. A Reader keeps only the keys and the elements that are open, so a file is read once for its
// nodes and once for its edges. It belongs to one goroutine.
package graphml

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/cmd/aplus/internal/format/keyed"
	"github.com/aplusdb/aplus/cmd/aplus/internal/format/xmlstream"
	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/textfile"
)

// Kind is the name of the elements that a Reader reads.
type Kind string

// The kinds.
const (
	Nodes Kind = "node"
	Edges Kind = "edge"
)

// Required returns the attributes that every element of the kind has.
func (k Kind) Required() []string {
	if k == Nodes {
		return []string{"id"}
	}
	return []string{"source", "target"}
}

// Reader implements tabular.Records.
type Reader struct {
	// Undirected says that some edge has no direction. LeftOut names what the file has that no record holds.
	Undirected bool
	LeftOut    []string

	name   string
	xml    *xmlstream.Decoder
	kind   Kind
	record *keyed.Record
	keys   []*key
	open   []*element
	graphs int // at the top of the file
	line   int
}

// element is an open graphml, graph, node or edge.
type element struct {
	name, id   string
	line       int
	undirected bool // the default, for the edges within it
	fields     []field
}

type field struct {
	name string
	cell.Field
}

// set gives a field its value. Exporters repeat an attribute of the XML as data, so the last one counts.
func (e *element) set(name string, f cell.Field) {
	e.fields = slices.DeleteFunc(e.fields, func(old field) bool { return old.name == name })
	e.fields = append(e.fields, field{name, f})
}

// NewReader returns a reader that fills a record, which starts with the kind's required names.
func NewReader(in *textfile.Reader, kind Kind, record *keyed.Record) *Reader {
	in.BreakAfter('>')
	return &Reader{name: in.Name, xml: xmlstream.New(in), kind: kind, record: record}
}

// Line implements tabular.Records.
func (r *Reader) Line() int { return r.line }

// Next implements tabular.Records.
func (r *Reader) Next() ([]cell.Field, error) {
	fields, err := r.next()
	if _, worded := errors.AsType[*textfile.Problem](err); err == nil || worded {
		return fields, err
	}
	return nil, &textfile.Problem{File: r.name, Line: r.xml.Line(), Cause: err.Error()}
}

func (r *Reader) next() ([]cell.Field, error) {
	for {
		child, opens, err := r.xml.Child()
		switch {
		case err == io.EOF && r.graphs == 0:
			return nil, errors.New("the file has no GraphML graph")
		case err == io.EOF:
			return nil, nil
		case err == nil && opens:
			err = r.enter(child)
		case err == nil:
			closed := r.open[len(r.open)-1]
			r.open = r.open[:len(r.open)-1]
			if closed.name == string(r.kind) {
				return r.finish(closed)
			}
		}
		if err != nil {
			return nil, err
		}
	}
}

// enter opens an element, or reads it whole.
func (r *Reader) enter(start xml.StartElement) error {
	e := &element{name: start.Name.Local, id: xmlstream.Attribute(start, "id"), line: r.xml.Line()}
	if len(r.open) == 0 {
		r.open = append(r.open, e)
		if e.name != "graphml" {
			return fmt.Errorf("the XML starts with <%s>, so it is not GraphML", e.name)
		}
		return nil
	}
	parent := r.open[len(r.open)-1]
	e.undirected = parent.undirected
	switch e.name {
	case "key":
		return r.readKey(start)
	case "data":
		return r.readData(start, parent)
	case "desc":
		text, err := r.xml.OwnText()
		parent.set("desc", cell.Field{Text: text, Form: cell.String})
		return err
	case "hyperedge":
		return errors.New("this is a hyperedge, which no row of an edge table can hold")
	case "graph":
		e.undirected = xmlstream.Attribute(start, "edgedefault") == "undirected"
		if len(r.open) == 1 {
			r.graphs++
		}
		if r.graphs > 1 {
			return errors.New("a second graph starts here, whose nodes would mix with the first's: save each in its own file")
		}
	case string(r.kind):
		if err := r.readAttributes(start, e); err != nil {
			return err
		}
	case string(Nodes), string(Edges):
	default:
		r.leaveOut("<" + e.name + "> elements")
		return r.xml.Skip()
	}
	r.open = append(r.open, e)
	return nil
}

func (r *Reader) readAttributes(start xml.StartElement, e *element) error {
	for _, name := range r.kind.Required() {
		if !slices.ContainsFunc(start.Attr, func(a xml.Attr) bool { return a.Name.Local == name }) {
			return fmt.Errorf("this %s has no %s", r.kind, name)
		}
	}
	for _, a := range start.Attr {
		if a.Name.Space == "" && a.Name.Local != "xmlns" && !strings.HasPrefix(a.Name.Local, "yfiles.") {
			e.set(a.Name.Local, cell.Field{Text: a.Value, Form: cell.Quoted})
		}
	}
	if r.kind == Edges {
		directed := xmlstream.Attribute(start, "directed")
		r.Undirected = r.Undirected || directed == "false" || directed == "" && e.undirected
	} else if holder := r.open[max(0, len(r.open)-2)]; holder.name == string(Nodes) {
		e.set("parent", cell.Field{Text: holder.id, Form: cell.Quoted})
	}
	return nil
}

func (r *Reader) finish(e *element) ([]cell.Field, error) {
	for _, k := range r.keys {
		given := slices.ContainsFunc(e.fields, func(f field) bool { return f.name == k.name })
		if k.applies && !given && k.fallback.Form != cell.Absent {
			e.set(k.name, k.fallback)
		}
	}
	r.line = e.line
	r.record.Reset()
	for _, f := range e.fields {
		if err := r.record.Set(f.name, f.Field); err != nil {
			return nil, fmt.Errorf("%s: %w", cmp.Or(f.name, "a key"), err)
		}
	}
	return r.record.Fields, nil
}

func (r *Reader) leaveOut(what string) {
	const most = 10
	if len(r.LeftOut) < most && !slices.Contains(r.LeftOut, what) {
		r.LeftOut = append(r.LeftOut, what)
	}
}
