package json

import (
	"math"
	"strings"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/value"
)

// writer builds JSON text. After the first error it writes nothing.
type writer struct {
	out    strings.Builder
	pretty bool
	indent string
	err    error
}

func render(n *node) (value.Value, error) {
	var w writer
	w.node(n, 0)
	return w.result()
}

func (w *writer) result() (value.Value, error) {
	if w.err != nil {
		return value.Value{}, w.err
	}
	return value.NewJSON(w.out.String()), nil
}

func (w *writer) fail(err error) {
	if w.err == nil {
		w.err = err
	}
}

func (w *writer) write(parts ...string) {
	for _, s := range parts {
		w.fail(chars.CheckLength(int64(w.out.Len() + len(s))))
		if w.err == nil {
			w.out.WriteString(s)
		}
	}
}

func (w *writer) node(n *node, depth int) {
	switch n.kind {
	case arrayKind:
		w.container(n, "[", "]", depth+1)
	case objectKind:
		w.container(n, "{", "}", depth+1)
	case textKind:
		w.write(`"`, n.text, `"`)
	case integerKind, realKind:
		w.write(n.text)
	default:
		w.write(kindNames[n.kind])
	}
}

func (w *writer) container(n *node, opener, closer string, depth int) {
	if depth > maxDepth {
		w.fail(fault.Errorf("JSON nested too deep"))
	}
	w.write(opener)
	for i := 0; i < len(n.children) && w.err == nil; i++ {
		if i > 0 {
			w.write(",")
		}
		w.newLine(depth)
		if n.kind == objectKind {
			w.key(n.children[i].key)
		}
		w.node(&n.children[i], depth)
	}
	if len(n.children) > 0 {
		w.newLine(depth - 1)
	}
	w.write(closer)
}

func (w *writer) key(escaped string) {
	w.write(`"`, escaped, `"`)
	w.colon()
}

func (w *writer) colon() {
	w.write(":")
	if w.pretty {
		w.write(" ")
	}
}

func (w *writer) newLine(depth int) {
	if w.pretty {
		w.write("\n")
		for range depth {
			w.write(w.indent)
		}
	}
}

// value writes an SQL value. JSON that a function made goes in as it is.
func (w *writer) value(v value.Value) {
	switch {
	case v.IsJSON():
		w.write(v.Str())
	case v.Kind() == value.Float && math.IsInf(v.Float(), 0):
		w.write(v.Literal())
	case isJSONB(v):
		e, _ := asJSONB(v)
		w.element(e, 0)
	default:
		n, err := nodeOf(v)
		w.fail(err)
		w.node(&n, 0)
	}
}

func (w *writer) member(name string, v value.Value) {
	escaped, err := escape(name)
	w.fail(err)
	w.key(escaped)
	w.value(v)
}
