package json

import (
	"strconv"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/value"
)

// BinaryEach is jsonb_each(x[, path]), which gives containers as JSONB.
func BinaryEach(args []value.Value) ([][]value.Value, error) {
	return walkBinary(args, false, element.binaryValue)
}

// BinaryTree is jsonb_tree(x[, path]), which gives containers as JSONB.
func BinaryTree(args []value.Value) ([][]value.Value, error) {
	return walkBinary(args, true, element.binaryValue)
}

// binaryPlace is an element with its position in the document. The other fields are those of a place.
type binaryPlace struct {
	element
	name, parent  value.Value
	id, offset    int
	path, fullKey string
}

func (at binaryPlace) child(s span) binaryPlace {
	c := binaryPlace{element: s.item, id: at.offset + at.header + s.start, path: at.fullKey}
	c.offset = c.id + len(s.key.bytes)
	if at.code() == arrayCode {
		c.name = value.NewInt(int64(s.index))
		c.fullKey = at.fullKey + "[" + strconv.Itoa(s.index) + "]"
	} else {
		c.name = value.NewText(s.key.text())
		c.fullKey = at.fullKey + "." + quoteKey(s.key.payload())
	}
	return c
}

// binaryWalker collects the rows of JSONB.
type binaryWalker struct {
	walker
	valueOf elementFunc
}

func walkBinary(args []value.Value, recursive bool, valueOf elementFunc) ([][]value.Value, error) {
	if len(args) == 0 || args[0].IsNull() {
		return nil, nil
	}
	top, err := binaryDocument(args[0])
	if err != nil || len(args) > 1 && args[1].IsNull() {
		return nil, err
	}
	w := binaryWalker{walker{recursive: recursive, document: args[0], root: value.NewText("$")}, valueOf}
	if !isJSONB(args[0]) {
		w.document = value.NewText(chars.Of(args[0]))
	}
	if len(args) > 1 {
		w.root = value.NewText(chars.Of(args[1]))
	}
	p, err := pathOf(w.root)
	if err != nil {
		return nil, err
	}
	start := binaryPlace{element: top, path: "$", fullKey: "$"}
	for p.rest != "" {
		s, err := p.binaryStep(start.element)
		if !s.exists() {
			return nil, err
		}
		start = start.child(s)
		start.fullKey = p.whole[:len(p.whole)-len(p.rest)]
	}
	switch {
	case recursive:
		err = w.visit(start, 0)
	case start.code() >= arrayCode:
		err = w.visitChildren(start, 0)
	default:
		start.name, start.path = value.Value{}, start.fullKey
		err = w.visit(start, 0)
	}
	return w.rows, err
}

func (w *binaryWalker) visit(at binaryPlace, depth int) error {
	v, err := w.valueOf(at.element)
	if err != nil {
		return err
	}
	isContainer := at.code() >= arrayCode
	atom := v
	if isContainer {
		atom = value.Value{}
	}
	w.rows = append(w.rows, []value.Value{
		at.name, v, at.typeName(), atom, value.NewInt(int64(at.id)), at.parent,
		value.NewText(at.fullKey), value.NewText(at.path), w.document, w.root,
	})
	if w.recursive && isContainer {
		return w.visitChildren(at, depth)
	}
	return nil
}

func (w *binaryWalker) visitChildren(at binaryPlace, depth int) error {
	if depth >= maxDepth {
		return fault.Errorf("JSON nested too deep")
	}
	payload := at.payload()
	for s := (span{}); s.start < len(payload); s.index++ {
		var rest string
		var ok bool
		if at.code() == objectCode {
			s.key, s.item, rest, ok = cutMember(payload[s.start:])
		} else {
			s.item, rest, ok = cut(payload[s.start:])
		}
		if !ok {
			return malformed()
		}
		c := at.child(s)
		if w.recursive {
			c.parent = value.NewInt(int64(at.id))
		}
		if err := w.visit(c, depth+1); err != nil {
			return err
		}
		s.start = len(payload) - len(rest)
	}
	return nil
}

func (e element) typeName() value.Value { return value.NewText(kindNames[codeKinds[e.code()]]) }
