package json

import (
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Columns returns the columns of json_each and json_tree, and the hidden ones that hold their arguments.
func Columns() (visible, hidden []string) {
	return []string{"key", "value", "type", "atom", "id", "parent", "fullkey", "path"}, []string{"json", "root"}
}

// Each is json_each(x[, path]): a row for each child of a container, or one for a scalar.
func Each(args []value.Value) ([][]value.Value, error) { return walk(args, false) }

// Tree is json_tree(x[, path]): a row for the value and for everything in it.
func Tree(args []value.Value) ([][]value.Value, error) { return walk(args, true) }

// place is a node with its position in the document.
type place struct {
	*node
	name value.Value // its key or index
	// id and offset are where it starts in the binary form, with and without its key.
	id, offset    int32
	parent        value.Value
	path, fullKey string
}

// walker collects rows.
type walker struct {
	recursive      bool
	document, root value.Value
	rows           [][]value.Value
}

func walk(args []value.Value, recursive bool) ([][]value.Value, error) {
	if len(args) == 0 || args[0].IsNull() {
		return nil, nil
	}
	if isJSONB(args[0]) {
		return walkBinary(args, recursive, element.sqlValue)
	}
	top, err := document(args[0])
	if err != nil {
		return nil, err
	}
	w := walker{recursive: recursive, document: value.NewText(chars.Of(args[0])), root: value.NewText("$")}
	if len(args) > 1 {
		if args[1].IsNull() {
			return nil, nil
		}
		w.root = value.NewText(chars.Of(args[1]))
	}
	start, err := descend(&top, w.root)
	if err != nil || start.node == nil {
		return nil, err
	}
	text, err := render(start.node)
	switch {
	case err != nil:
		return nil, err
	case recursive:
		w.visit(start, text.Str())
	case start.isContainer():
		w.visitChildren(start, text.Str())
	default:
		start.name, start.path = value.Value{}, start.fullKey
		w.visit(start, text.Str())
	}
	return w.rows, nil
}

// descend returns the place that the root path names, without a node if there is none.
func descend(top *node, root value.Value) (place, error) {
	at := place{node: top, path: "$", fullKey: "$"}
	p, err := pathOf(root)
	for err == nil && p.rest != "" {
		var s slot
		s, err = p.step(at.node)
		if err != nil || !at.has(s) {
			return place{}, err
		}
		id := at.firstID()
		for i := range s.index {
			id += at.children[i].footprint(at.kind)
		}
		at = at.child(s.index, id)
		at.fullKey = p.whole[:len(p.whole)-len(p.rest)]
	}
	return at, err
}

// firstID returns the ID of the first child.
func (at place) firstID() int32 { return at.offset + encodedSize(at.payload) - at.payload }

func (at place) child(i int, id int32) place {
	c := place{node: &at.children[i], id: id, offset: id, path: at.fullKey}
	if at.kind == arrayKind {
		c.name, c.fullKey = value.NewInt(int64(i)), at.fullKey+"["+strconv.Itoa(i)+"]"
		return c
	}
	c.offset += encodedSize(c.keyPayload)
	c.name, c.fullKey = value.NewText(unescape(c.key)), at.fullKey+"."+quoteKey(c.key)
	return c
}

func quoteKey(key string) string {
	odd := func(r rune) bool { return r > 'z' || !isAlphanumeric(byte(r)) }
	if key == "" || isDigit(key[0]) || strings.ContainsFunc(key, odd) {
		return `"` + key + `"`
	}
	return key
}

// visit adds the rows of a place, whose JSON is the start of text. All rows share that one text.
func (w *walker) visit(at place, text string) {
	v := at.atom()
	if at.isContainer() {
		v = value.NewJSON(text[:at.width()])
	}
	w.rows = append(w.rows, []value.Value{
		at.name, v, value.NewText(kindNames[at.kind]), at.atom(), value.NewInt(int64(at.id)), at.parent,
		value.NewText(at.fullKey), value.NewText(at.path), w.document, w.root,
	})
	if w.recursive {
		w.visitChildren(at, text)
	}
}

func (w *walker) visitChildren(at place, text string) {
	id := at.firstID()
	for i := range at.children {
		c := at.child(i, id)
		if w.recursive {
			c.parent = value.NewInt(int64(at.id))
		}
		text = text[c.lead(at.kind):]
		w.visit(c, text)
		text, id = text[c.width():], id+c.footprint(at.kind)
	}
}

// lead returns the length of the JSON between the previous sibling, or the start of the parent, and n.
func (n *node) lead(parent kind) int {
	if parent == objectKind {
		return len(`,"":`) + len(n.key)
	}
	return len(",")
}

// width returns the length of the JSON of n.
func (n *node) width() int {
	switch n.kind {
	case arrayKind, objectKind:
		width := len("]")
		for i := range n.children {
			width += n.children[i].lead(n.kind) + n.children[i].width()
		}
		return max(width, len("[]"))
	case textKind:
		return len(`""`) + len(n.text)
	case integerKind, realKind:
		return len(n.text)
	}
	return len(kindNames[n.kind])
}
