package graphml

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/cmd/aplus/internal/format/xmlstream"
	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/delimited"
	"github.com/aplusdb/aplus/translate/catalog"
)

// key declares an attribute.
type key struct {
	id, name string
	declared string // the SQL type, if the file gives one
	applies  bool   // to the kind that is being read
	drawing  bool   // it holds yEd's shapes, of which only the label is data
	fallback cell.Field
}

func (k *key) field(text string) cell.Field {
	if k.declared == "TEXT" {
		return cell.Field{Text: text, Form: cell.String}
	}
	return cell.Field{Text: text, Form: cell.Quoted}
}

// Type returns the SQL type that the file gives a column, or "". NetworkX declares a name once for each type that its
// values have, and then the values decide.
func (r *Reader) Type(name string) (declared string) {
	for _, k := range r.keys {
		if !k.applies || k.name != name {
			continue
		}
		if declared != "" && declared != k.declared {
			return ""
		}
		declared = k.declared
	}
	return declared
}

func (r *Reader) readKey(start xml.StartElement) error {
	attribute := func(name string) string { return xmlstream.Attribute(start, name) }
	k := &key{
		id:       attribute("id"),
		name:     cmp.Or(attribute("attr.name"), attribute("id")),
		declared: delimited.PropertyType(attribute("attr.type")),
		applies:  slices.Contains([]string{string(r.kind), "all", ""}, attribute("for")),
		drawing:  attribute("yfiles.type") != "",
	}
	if attribute("attr.list") != "" { // Neo4j's arrays, which are JSON
		k.declared = "TEXT"
	}
	if k.drawing {
		k.name, k.declared = "label", "TEXT"
	}
	taken := func(name string) bool { return catalog.SameName(name, k.name) }
	if taken("id") || slices.ContainsFunc(r.kind.Required(), taken) {
		k.name += "_2"
	}
	if len(r.keys) > 4*catalog.MaxColumns {
		return fmt.Errorf("there are more than %d keys", len(r.keys)-1)
	}
	r.keys = append(r.keys, k)
	return r.xml.Children(func(child xml.StartElement) error {
		text, err := r.xml.OwnText()
		if child.Name.Local == "default" && !k.drawing {
			k.fallback = k.field(text)
		}
		return err
	})
}

func (r *Reader) readData(start xml.StartElement, owner *element) error {
	id := xmlstream.Attribute(start, "key")
	k := &key{name: id}
	for _, other := range r.keys {
		if other.id == id && (other.applies || k.id == "") {
			k = other
		}
	}
	if owner.name != string(r.kind) {
		if owner.name == "graph" && !k.drawing {
			r.leaveOut("the graph's attribute " + k.name)
		}
		return r.xml.Skip()
	}
	var label string
	var nested bool
	text, err := r.xml.Text(func(child xml.StartElement) error {
		nested = true
		return r.findLabel(child, &label)
	})
	switch {
	case !nested && !k.drawing:
		owner.set(k.name, k.field(text))
	case !k.drawing:
		r.leaveOut("the XML within the attribute " + k.name)
	default:
		r.leaveOut("yEd's shapes, colours and positions")
		// An attribute that is named label has the first claim to the name.
		name := "label"
		claims := func(k *key) bool { return k.applies && !k.drawing && catalog.SameName(k.name, name) }
		if slices.ContainsFunc(r.keys, claims) {
			name = "label_2"
		}
		if label != "" {
			owner.set(name, k.field(label))
		}
	}
	return err
}

// findLabel reads an element of yEd's, and keeps the first label in it.
func (r *Reader) findLabel(start xml.StartElement, label *string) error {
	text, err := r.xml.Text(func(child xml.StartElement) error { return r.findLabel(child, label) })
	if *label == "" && (start.Name.Local == "NodeLabel" || start.Name.Local == "EdgeLabel") {
		*label = strings.TrimSpace(text)
	}
	return err
}
