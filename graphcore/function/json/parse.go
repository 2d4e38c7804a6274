package json

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/aplusdb/aplus/graphcore/function/chars"
)

// parser reads JSON5. After a failure, at is the offset that json_error_position reports.
type parser struct {
	text      string
	at, depth int
	// extended says that the text so far is not standard JSON.
	extended bool
	// verbatim keeps the JSON5 spelling of numbers and strings, as JSONB does.
	verbatim bool
	// pending holds the children of the open containers, so that each gets one slice of the right size.
	pending []node
}

func (p *parser) peek(ahead int) byte {
	if p.at+ahead < len(p.text) {
		return p.text[p.at+ahead]
	}
	return 0
}

func (p *parser) accept(c byte) bool {
	if p.peek(0) != c {
		return false
	}
	p.at++
	return true
}

func (p *parser) document() (node, bool) {
	root, ok := p.value()
	if !ok {
		return root, false
	}
	p.skipSpace()
	if p.at < len(p.text) {
		p.at = 0 // SQLite points at the start
		return root, false
	}
	return root, true
}

func (p *parser) skipSpace() {
	for {
		switch c := p.peek(0); {
		case c == ' ' || c == '\n' || c == '\t' || c == '\r':
			p.at++
		case c > '/' && c < utf8.RuneSelf:
			return
		default:
			size := extendedSpace(p.text[p.at:])
			if size == 0 {
				return
			}
			p.at, p.extended = p.at+size, true
		}
	}
}

// extendedSpace returns the size of the comment or JSON5 white space that s starts with.
func extendedSpace(s string) int {
	if strings.HasPrefix(s, "/*") {
		if end := strings.Index(s[2:], "*/"); end >= 0 {
			return end + len("/**/")
		}
	}
	if strings.HasPrefix(s, "//") {
		if end := strings.IndexAny(s, lineEnds); end >= 0 {
			return end
		}
		return len(s)
	}
	if r, size := utf8.DecodeRuneInString(s); r == '\ufeff' || unicode.IsSpace(r) && r != '\u0085' {
		return size
	}
	return 0
}

func (p *parser) value() (node, bool) {
	p.skipSpace()
	switch c := p.peek(0); {
	case c == '[':
		return p.container(arrayCode, ']')
	case c == '{':
		return p.container(objectCode, '}')
	case c == '"' || c == '\'':
		return p.quoted()
	case isDigit(c) || c == '-' || c == '+' || c == '.':
		return p.number()
	}
	return p.word()
}

func (p *parser) container(c code, closer byte) (node, bool) {
	if p.depth == maxDepth {
		return node{}, false
	}
	p.at++
	p.depth++
	k := codeKinds[c]
	n, first := node{kind: k, code: c}, len(p.pending)
	for {
		start := p.at
		p.skipSpace()
		if p.accept(closer) {
			p.extended = p.extended || len(p.pending) > first // a trailing comma
			break
		}
		child, ok := p.child(k, start)
		if !ok {
			return n, false
		}
		p.pending = append(p.pending, child)
		n.payload += child.footprint(k)
		if p.punctuation(closer) {
			break
		}
		if !p.punctuation(',') {
			return n, false
		}
	}
	n.children, p.pending = slices.Clone(p.pending[first:]), p.pending[:first]
	p.depth--
	return n, true
}

// punctuation consumes white space and c, or nothing.
func (p *parser) punctuation(c byte) bool {
	start := p.at
	p.skipSpace()
	if p.accept(c) {
		return true
	}
	p.at = start
	return false
}

// footprint returns the binary size of n, with its key if the parent is an object.
func (n *node) footprint(parent kind) int32 {
	if parent == objectKind {
		return encodedSize(n.keyPayload) + encodedSize(n.payload)
	}
	return encodedSize(n.payload)
}

// child reads an element or a member, whose leading white space began at start.
func (p *parser) child(parent kind, start int) (node, bool) {
	var key node
	if parent == objectKind {
		var ok bool
		key, ok = p.key()
		if !ok || !p.punctuation(':') {
			return key, false
		}
		start = p.at
		p.skipSpace()
	}
	if c := p.peek(0); c == 0 || strings.IndexByte("]},:", c) >= 0 {
		p.at = start
		return key, false
	}
	n, ok := p.value()
	n.key, n.keyPayload, n.keyCode = key.text, key.payload, key.code
	return n, ok
}

// key reads a string or a bare name.
func (p *parser) key() (node, bool) {
	if c := p.peek(0); c == '"' || c == '\'' {
		return p.quoted()
	}
	start := p.at
	if _, reserved := p.word(); reserved || isDigit(p.peek(0)) {
		p.at = start
		return node{}, false
	}
	c := plainCode
	for p.inName() {
		if p.peek(0) == '\\' {
			c = escapedCode
		}
		p.at++
	}
	p.extended = true
	return node{code: c, text: p.text[start:p.at], payload: int32(p.at - start)}, p.at > start
}

func (p *parser) inName() bool {
	c := p.peek(0)
	if c == '\\' {
		return p.peek(1) == 'u' && isHex(p.text[p.at+2:], 4)
	}
	return isAlphanumeric(c) || c == '_' || c == '$' || c >= utf8.RuneSelf && extendedSpace(p.text[p.at:]) == 0
}

func isDigit(c byte) bool { return c-'0' < 10 }

func isAlphanumeric(c byte) bool { return isDigit(c) || c|0x20-'a' < 26 }

func isHex(s string, digits int) bool {
	_, ok := chars.Hex(s, digits)
	return ok
}
