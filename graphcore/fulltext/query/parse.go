package query

import (
	"math"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext/tokenize"
	"github.com/aplusdb/aplus/graphcore/value"
)

const (
	// AllColumns is the column of a query that is matched against the whole table.
	AllColumns = -1

	maxDepth        = 256 // of the tree, as in SQLite, and of parentheses
	defaultDistance = 10
)

// operators go from the weakest to the one that binds most tightly.
var operators = []struct {
	word string
	op   Op
}{{"OR", Or}, {"AND", And}, {"NOT", Not}}

type parser struct {
	lexer
	schema *Schema
	tokens tokenize.Tokens
	depth  int
}

// Parse parses the right side of a MATCH whose left side is the given column, or AllColumns.
func Parse(schema *Schema, text string, column int) (*Node, error) {
	text, _, _ = strings.Cut(text, "\x00")
	if special, ok := strings.CutPrefix(text, "*"); ok {
		name, _, _ := strings.Cut(strings.TrimLeft(special, " "), " ")
		return nil, fault.Errorf("unknown special query: %s", name)
	}
	p := parser{lexer: lexer{rest: text}, schema: schema}
	p.advance()
	root := p.expression(0)
	p.expect("")
	if column != AllColumns {
		allowed := make([]bool, len(schema.Columns))
		allowed[column] = true
		p.restrict(root, allowed)
	}
	if p.err != nil {
		return nil, p.err
	}
	return root, nil
}

// expression reads operands that are joined by operators[level] or by those that bind more tightly.
func (p *parser) expression(level int) *Node {
	if level == len(operators) {
		return p.operand()
	}
	n := p.expression(level + 1)
	for p.accept(operators[level].word) {
		n = p.join(operators[level].op, n, p.expression(level+1))
	}
	return n
}

func (p *parser) join(op Op, left, right *Node) *Node {
	n := left
	if left.Op != op || op == Not {
		n = &Node{Op: op}
		n.adopt(left)
	}
	n.adopt(right)
	if n.height > maxDepth {
		p.fail(fault.Errorf("fts5 expression tree is too large (maximum depth %d)", maxDepth))
	}
	return n
}

// operand reads an expression in parentheses, or a run of phrases and NEAR groups with an implicit AND.
func (p *parser) operand() *Node {
	allowed := p.filter()
	if p.accept("(") {
		p.depth++
		if p.depth > maxDepth {
			p.fail(fault.Errorf("fts5: parser stack overflow"))
		}
		n := p.expression(0)
		p.depth--
		p.expect(")")
		p.restrict(n, allowed)
		return n
	}
	n := p.group(allowed)
	for p.isString || p.token == "^" || p.token == "-" || p.token == "{" {
		// A phrase without terms drops out of an implicit AND, though it makes an explicit one fail.
		switch next := p.group(p.filter()); {
		case len(next.Phrases) == 0:
		case n.Op == Near && len(n.Phrases) == 0:
			n = next
		default:
			n = p.join(And, n, next)
		}
	}
	return n
}

// filter reads a column filter and its colon. It returns nil if there is none.
func (p *parser) filter() []bool {
	if p.token != "-" && p.token != "{" && !p.stringBefore(":") {
		return nil
	}
	inverted := p.accept("-")
	allowed := slices.Repeat([]bool{inverted}, len(p.schema.Columns))
	braced := p.accept("{")
	for more := true; more; more = braced && p.isString {
		name := p.text()
		i := slices.IndexFunc(p.schema.Columns, func(column string) bool {
			return value.LowerASCII(column) == value.LowerASCII(name)
		})
		if i < 0 {
			p.fail(fault.Errorf("no such column: %s", name))
			return nil
		}
		allowed[i] = !inverted
	}
	if braced {
		p.expect("}")
	}
	p.expect(":")
	return allowed
}

func (p *parser) restrict(n *Node, allowed []bool) {
	if allowed == nil {
		return
	}
	if p.schema.Detail == DetailNone {
		p.fail(fault.Errorf("fts5: column queries are not supported (detail=none)"))
	}
	n.restrict(allowed)
}

// group reads a phrase or a NEAR group.
func (p *parser) group(allowed []bool) *Node {
	n := &Node{Op: Near, Distance: defaultDistance}
	if p.stringBefore("(") {
		p.near(n)
	} else {
		p.phrase(n, p.accept("^"))
	}
	if p.schema.Detail != DetailFull && len(n.Phrases) > 0 {
		if len(n.Phrases) > 1 {
			p.fail(fault.Errorf("fts5: NEAR queries are not supported (detail!=full)"))
		} else if len(n.Phrases[0].Terms) > 1 || n.Phrases[0].Initial {
			p.fail(fault.Errorf("fts5: phrase queries are not supported (detail!=full)"))
		}
	}
	p.restrict(n, allowed)
	return n
}

func (p *parser) near(n *Node) {
	keyword := p.spelling()
	p.expect("(")
	for more := true; more; more = p.isString {
		p.phrase(n, false)
	}
	distance := ""
	if p.accept(",") {
		distance = p.spelling()
		n.Distance = int(min(value.NewText(distance).AsInt(), math.MaxInt32))
	}
	p.expect(")")
	if keyword != "NEAR" {
		p.failNear(keyword)
	}
	if strings.Trim(distance, "0123456789") != "" {
		p.fail(fault.Errorf(`expected integer, got "%s"`, distance))
	}
}

// phrase reads strings that are joined by +, and adds them to n unless they have no term.
func (p *parser) phrase(n *Node, initial bool) {
	var terms []Term
	for more := true; more; more = p.accept("+") {
		p.schema.Tokenizer.Tokenize(p.text(), &p.tokens)
		for i := range p.tokens.List {
			terms = append(terms, Term{Text: string(p.tokens.Term(i))})
		}
		prefix := p.accept("*")
		if len(terms) > 0 {
			terms[len(terms)-1].Prefix = prefix
		}
	}
	if len(terms) > 0 {
		n.Phrases = append(n.Phrases, Phrase{Terms: terms, Initial: initial})
	}
}
