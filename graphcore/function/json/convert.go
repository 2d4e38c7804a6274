package json

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/value"
)

// binaryDocument returns an argument that is not NULL as JSONB.
func binaryDocument(v value.Value) (element, error) {
	if e, ok := asJSONB(v); ok {
		return e, nil
	}
	p := parser{text: chars.Of(v), verbatim: true}
	root, ok := p.document()
	if !ok {
		return element{}, malformed()
	}
	size := encodedSize(root.payload)
	encoded := root.appendBinary(make([]byte, 0, size))
	return element{bytes: string(encoded), header: int(size - root.payload)}, nil
}

// appendBinary appends the JSONB of a node that was parsed verbatim.
func (n *node) appendBinary(dst []byte) []byte {
	dst = appendHeader(dst, n.code, int(n.payload))
	dst = append(dst, n.text...)
	for i := range n.children {
		child := &n.children[i]
		if n.kind == objectKind {
			dst = appendHeader(dst, child.keyCode, len(child.key))
			dst = append(dst, child.key...)
		}
		dst = child.appendBinary(dst)
	}
	return dst
}

// elementOf converts an SQL value. A text becomes a string unless a JSON function made it.
func elementOf(v value.Value) (element, error) {
	switch {
	case v.IsJSON() || isJSONB(v):
		return binaryDocument(v)
	case v.Kind() == value.Text:
		return newElement(rawCode, v.Str()), nil
	}
	n, err := nodeOf(v)
	return newElement(n.code, n.text), err
}

func (e element) blob() (value.Value, error) {
	return value.NewBlob(e.bytes), chars.CheckLength(int64(len(e.bytes)))
}

// asBlob turns the result of a function that gives JSON text into JSONB.
func asBlob(v value.Value, err error) (value.Value, error) {
	if err != nil {
		return v, err
	}
	return Binary([]value.Value{v})
}

func (e element) render() (value.Value, error) {
	var w writer
	w.out.Grow(len(e.bytes))
	w.element(e, 0)
	return w.result()
}

// element writes JSONB as standard JSON.
func (w *writer) element(e element, depth int) {
	s := e.payload()
	switch c := e.code(); c {
	case nullCode, trueCode, falseCode:
		w.write(kindNames[codeKinds[c]])
	case integerCode, realCode:
		w.number(s)
	case hexCode:
		w.number(hexToDecimal(s))
	case real5Code:
		w.number(standardReal(s))
	case plainCode, escapedCode:
		w.write(`"`, s, `"`)
	case string5Code:
		w.write(`"`, standardize(s), `"`)
	case rawCode:
		escaped, err := escape(s)
		w.fail(err)
		w.write(`"`, escaped, `"`)
	case arrayCode:
		w.elements(e, "[", "]", depth+1)
	case objectCode:
		w.elements(e, "{", "}", depth+1)
	default:
		w.fail(malformed())
	}
}

func (w *writer) number(text string) {
	if text == "" {
		w.fail(malformed())
	}
	w.write(text)
}

// standardReal puts a digit on each side of the point.
func standardReal(s string) string {
	whole, fraction, found := strings.Cut(s, ".")
	if !found {
		return s
	}
	if whole == "" || whole == "-" {
		whole += "0"
	}
	if fraction == "" || !isDigit(fraction[0]) {
		fraction = "0" + fraction
	}
	return whole + "." + fraction
}

func (w *writer) elements(e element, opener, closer string, depth int) {
	if depth > maxDepth {
		w.fail(fault.Errorf("JSON nested too deep"))
	}
	w.write(opener)
	for rest := e.payload(); rest != "" && w.err == nil; {
		w.newLine(depth)
		if e.code() == objectCode {
			rest = w.firstElement(rest, depth)
			w.colon()
		}
		rest = w.firstElement(rest, depth)
		if rest == "" {
			w.newLine(depth - 1)
		} else {
			w.write(",")
		}
	}
	w.write(closer)
}

// firstElement writes the element that s starts with, and returns what follows it.
func (w *writer) firstElement(s string, depth int) string {
	e, rest, ok := cut(s)
	if !ok {
		w.fail(malformed())
		return ""
	}
	w.element(e, depth)
	return rest
}
