package json

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/value"
)

// path is a JSON path being followed. As in SQLite, a mistake beyond the first missing element goes unseen.
type path struct {
	whole, rest string
	steps       int
}

// slot is where one step leads within a container.
type slot struct {
	// index is that of a child, the number of children for a new one, or -1 for nowhere.
	index int
	// key is the escaped name for a new member.
	key string
}

func pathOf(v value.Value) (path, error) {
	p := path{whole: chars.Of(v)}
	var rooted bool
	p.rest, rooted = strings.CutPrefix(p.whole, "$")
	if !rooted {
		return p, p.bad()
	}
	return p, nil
}

// abbreviatedPath reads the right operand of -> and ->>, which may be just a name or an index.
func abbreviatedPath(v value.Value) (path, error) {
	s := chars.Of(v)
	p := path{whole: s}
	switch {
	case strings.HasPrefix(s, "$"):
		return pathOf(v)
	case v.IsInt():
		p.rest = "[" + strings.Replace(s, "-", "#-", 1) + "]"
	case s == "":
		return p, p.bad()
	case len(s) >= 3 && s[0] == '[' && s[len(s)-1] == ']':
		p.rest = s
	default:
		p.rest = `."` + s + `"`
	}
	return p, nil
}

func (p *path) bad() error { return fault.Errorf("bad JSON path: %s", value.NewText(p.whole)) }

// find returns the node that the path names below n, or nil.
func (p *path) find(n *node) (*node, error) {
	for p.rest != "" {
		s, err := p.step(n)
		if err != nil || !n.has(s) {
			return nil, err
		}
		n = &n.children[s.index]
	}
	return n, nil
}

func (n *node) has(s slot) bool { return s.index >= 0 && s.index < len(n.children) }

// step consumes the next step, taken from n.
func (p *path) step(n *node) (slot, error) {
	p.steps++
	if p.steps > maxDepth {
		return slot{}, fault.Errorf("JSON path too deep")
	}
	switch p.rest[0] {
	case '.':
		return p.memberStep(n)
	case '[':
		return p.elementStep(n)
	}
	return slot{}, p.bad()
}

func (p *path) memberStep(n *node) (slot, error) {
	key, err := p.key()
	if err != nil || n.kind != objectKind {
		return slot{index: -1}, err
	}
	if i := n.member(unescape(key)); i >= 0 {
		return slot{index: i}, nil
	}
	return slot{index: len(n.children), key: key}, nil
}

// key consumes .name or ."name" and returns the name escaped.
func (p *path) key() (string, error) {
	if s, quoted := strings.CutPrefix(p.rest, `."`); quoted {
		for i := 0; i < len(s); i++ {
			switch s[i] {
			case '\\':
				i++
			case '"':
				p.rest = s[i+1:]
				return standardize(s[:i]), nil
			}
		}
		return "", p.bad()
	}
	s := p.rest[1:]
	end := strings.IndexAny(s, ".[")
	if end < 0 {
		end = len(s)
	}
	p.rest = s[end:]
	if end == 0 {
		return "", p.bad()
	}
	return escape(s[:end])
}

// elementStep consumes [N], [#] or [#-N].
func (p *path) elementStep(n *node) (slot, error) {
	if n.kind != arrayKind {
		return slot{index: -1}, nil
	}
	return p.index(int64(len(n.children)))
}

// index consumes a step into an array of count elements.
func (p *path) index(count int64) (slot, error) {
	nowhere := slot{index: -1}
	inside, rest, closed := strings.Cut(p.rest[1:], "]")
	p.rest = rest
	if inside == "#" {
		inside = "#-0"
	}
	digits, fromEnd := strings.CutPrefix(inside, "#-")
	if !closed || digits == "" || strings.Trim(digits, decimalDigits) != "" {
		return nowhere, p.bad()
	}
	index := value.NewText(digits).AsInt()
	if index > count {
		return nowhere, nil
	}
	if fromEnd {
		index = count - index
	}
	return slot{index: int(index)}, nil
}

// locate returns the node that a path argument names, or nil if there is none or the argument is NULL.
func locate(root *node, arg value.Value, read pathReader) (*node, error) {
	if arg.IsNull() {
		return nil, nil
	}
	p, err := read(arg)
	if err != nil {
		return nil, err
	}
	return p.find(root)
}
