package exporter

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/cmd/aplus/internal/format/xmlstream"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/textfile"
)

// graphKey declares an attribute. The columns of several tables share one if they have the same name.
type graphKey struct {
	domain, name string // the domain is node or edge
	column
}

// graphWriter writes GraphML. Errors of writing stay in the export's bufio.Writer until it is flushed.
type graphWriter struct {
	*export
	keys []*graphKey
	// tableKeys has for each domain with several tables the key that names an element's table.
	tableKeys map[string]int
	prefixed  bool            // a node's id starts with its table
	written   map[string]bool // the ids of the nodes so far
	endless   int             // edges that were left out
}

func (e *export) writeGraphML(g *graph) error {
	w := &graphWriter{export: e, tableKeys: map[string]int{}, prefixed: g.hasSeveralSpaces(), written: map[string]bool{}}
	w.declare("node", g.nodes)
	w.declare("edge", g.edges)
	w.put(xml.Header, `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`, "\n")
	if err := w.putKeys(); err != nil {
		return err
	}
	w.put(`  <graph edgedefault="directed">`, "\n")
	for _, set := range slices.Concat(g.nodes, g.edges) {
		err := set.each(e.ctx, func(row []value.Value, number int64) error { return w.putRow(set, row, number) })
		if err != nil {
			return fmt.Errorf("%s, %w", cmp.Or(set.table, "the result"), err)
		}
	}
	w.put("  </graph>\n</graphml>\n")
	if w.prefixed {
		e.note("the vertices are of several tables, so a node's id is TABLE:KEY")
	}
	if w.endless > 0 {
		e.note("rows that are left out, since their key or an endpoint is NULL: %d", w.endless)
	}
	e.Nodes = int64(len(w.written))
	return nil
}

// declare finds the keys for the columns that are not ids.
func (w *graphWriter) declare(domain string, sets []*elements) {
	find := func(name string) int {
		return slices.IndexFunc(w.keys, func(k *graphKey) bool { return k.domain == domain && k.name == name })
	}
	for _, set := range sets {
		for i, name := range set.names {
			at := find(name)
			switch {
			case slices.Contains(set.ids, i):
				at = -1
			case at < 0:
				at = len(w.keys)
				w.keys = append(w.keys, &graphKey{domain, name, set.columns[i]})
			default:
				w.keys[at].merge(set.columns[i])
			}
			set.keys = append(set.keys, at)
		}
	}
	if len(sets) > 1 {
		name := "table"
		for find(name) >= 0 {
			name += "_"
		}
		w.tableKeys[domain] = len(w.keys)
		w.keys = append(w.keys, &graphKey{domain, name, newColumn("TEXT")})
	}
}

func (k *graphKey) merge(other column) {
	k.fits &= other.fits
	k.filled = k.filled || other.filled
	k.numbers = k.numbers || other.numbers
	k.texts = k.texts || other.texts
	k.blobs = k.blobs || other.blobs
}

func (w *graphWriter) putKeys() error {
	for i, k := range w.keys {
		if err := checkXML(k.name); err != nil {
			return fmt.Errorf("the name of column %s: %w", textfile.Quote(k.name), err)
		}
		declared := cmp.Or(map[kind]string{boolean: "boolean", integer: "long", double: "double"}[k.kind()], "string")
		if declared == "string" && (k.numbers || k.blobs) {
			w.note("attribute %s is text, since no other type of GraphML holds all its values", k.name)
		}
		w.put(`  <key id="d`, strconv.Itoa(i), `" for="`, k.domain, `" attr.name="`, escaped(k.name), `" attr.type="`,
			declared, "\"/>\n")
	}
	return nil
}

// putRow writes a node or an edge. An endpoint that is no node yet becomes one, since GraphML requires it.
func (w *graphWriter) putRow(set *elements, row []value.Value, number int64) error {
	for i, v := range row {
		if v.Kind() != value.Text {
			continue
		}
		if err := checkXML(v.Str()); err != nil {
			return refuse(number, set.names[i], err.Error())
		}
	}
	ids := w.idsOf(set, row)
	isNode := len(set.ids) == 1
	for _, id := range ids {
		if isNode && w.written[id] {
			return fmt.Errorf("row %d: another vertex has the key %s too", number, textfile.Quote(id))
		}
		if !isNode && !w.written[id] {
			w.put(`    <node id="`, escaped(id), "\"/>\n")
		}
		w.written[id] = true
	}
	switch {
	case len(ids) < len(set.ids):
		w.endless++
	case isNode:
		w.put(`    <node id="`, escaped(ids[0]), `">`)
		w.putData("node", set, row)
	default:
		w.Rows++
		w.put(`    <edge source="`, escaped(ids[0]), `" target="`, escaped(ids[1]), `">`)
		w.putData("edge", set, row)
	}
	return nil
}

// idsOf returns the ids in a row that are not NULL.
func (w *graphWriter) idsOf(set *elements, row []value.Value) (ids []string) {
	for i, at := range set.ids {
		switch {
		case row[at].IsNull():
		case w.prefixed:
			ids = append(ids, set.spaces[i]+":"+spell(row[at]))
		default:
			ids = append(ids, spell(row[at]))
		}
	}
	return ids
}

// putData writes the attributes of an element, and closes it.
func (w *graphWriter) putData(domain string, set *elements, row []value.Value) {
	data := func(key int, text string) { w.put(`<data key="d`, strconv.Itoa(key), `">`, escaped(text), "</data>") }
	if key, ok := w.tableKeys[domain]; ok {
		data(key, set.table)
	}
	for i, v := range row {
		switch key := set.keys[i]; {
		case key < 0 || v.IsNull():
		case w.keys[key].kind() == boolean:
			data(key, strconv.FormatBool(v.Int() == 1))
		case v.Kind() == value.Float && math.IsInf(v.Float(), 0): // GraphML's types are Java's
			data(key, spell(v)+"inity")
		default:
			data(key, spell(v))
		}
	}
	w.put("</", domain, ">\n")
}

func (w *graphWriter) put(texts ...string) {
	for _, text := range texts {
		_, _ = w.out.WriteString(text)
	}
}

func escaped(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder cannot fail
	return b.String()
}

// checkXML refuses the characters that XML has no spelling for.
func checkXML(text string) error {
	if i := xmlstream.Illegal(text); i >= 0 {
		return fmt.Errorf("the text has the byte 0x%02X, which XML cannot hold", text[i])
	}
	return nil
}
