package cursor

import (
	"encoding/hex"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/token"
)

// IsName reports whether t can be a name. As in SQLite, a string can.
func IsName(t token.Token) bool {
	return t.Kind == token.QuotedName || t.Kind == token.String || t.Kind == token.Word && !t.Reserved()
}

// IsJoinWord reports whether t is one of the words that may stand before JOIN.
func IsJoinWord(t token.Token) bool {
	switch t.Keyword() {
	case "NATURAL", "LEFT", "RIGHT", "FULL", "OUTER", "INNER", "CROSS":
		return true
	}
	return false
}

// IsWindowName reports whether t makes a keyword of the OVER or WINDOW before it.
func IsWindowName(t token.Token) bool { return IsName(t) && !t.Is("INDEXED") && !t.Is("FILTER") }

// AtPlainName reports whether the next token can be an alias without AS, a
// collation or a word of a type: a name that could not go on a FROM clause.
func (c *Cursor) AtPlainName() bool {
	return IsName(c.Tok) && !IsJoinWord(c.Tok) && !c.Tok.Is("INDEXED") && !c.AtWindowClause()
}

// AtWindowClause reports whether the next token is WINDOW as a keyword.
func (c *Cursor) AtWindowClause() bool {
	return c.Tok.Is("WINDOW") && IsWindowName(c.Peek(1)) && c.Peek(2).Is("AS")
}

// Name reads a name.
func (c *Cursor) Name() ast.Ident {
	if !IsName(c.Tok) {
		c.Unexpected()
		return ast.Ident{}
	}
	t := c.Advance()
	return ast.Ident{
		Name:         t.Unquoted(),
		Quoted:       t.Kind != token.Word,
		DoubleQuoted: t.Text[0] == '"',
		Span:         ast.Span{Start: t.Pos, End: t.End()},
	}
}

// PlainName reads a name for which AtPlainName holds.
func (c *Cursor) PlainName() ast.Ident {
	if !c.AtPlainName() {
		c.Unexpected()
	}
	return c.Name()
}

// ObjectName reads [schema.]name.
func (c *Cursor) ObjectName() ast.ObjectName {
	name := c.Name()
	if c.Accept(".") {
		return ast.ObjectName{Schema: name, Name: c.Name()}
	}
	return ast.ObjectName{Name: name}
}

// List reads one or more items with commas between them.
func List[T any](c *Cursor, item func() T) []T {
	items := []T{item()}
	for c.Accept(",") {
		items = append(items, item())
	}
	return items
}

// Names reads a list of column names in parentheses.
func (c *Cursor) Names() []ast.Ident {
	start := c.Tok.Pos
	c.Expect("(")
	names := List(c, c.Name)
	c.Expect(")")
	if len(names) > MaxColumns {
		c.Failf(start, "too many columns in column list")
	}
	return names
}

// OptionalNames is Names if a parenthesis comes next.
func (c *Cursor) OptionalNames() []ast.Ident {
	if !c.Is("(") {
		return nil
	}
	return c.Names()
}

// TypeName reads a type, which may be empty, and returns it as written.
func (c *Cursor) TypeName() string {
	start := c.Tok.Pos
	for c.AtPlainName() && !c.Is("GENERATED", "ALWAYS") {
		c.Advance()
	}
	if c.Tok.Pos > start && c.Accept("(") {
		c.SignedNumber()
		if c.Accept(",") {
			c.SignedNumber()
		}
		c.Expect(")")
	}
	return c.Source(start).Text
}

// SignedNumber reads a number and returns it with its sign, if that is a minus.
func (c *Cursor) SignedNumber() string {
	sign := [...]string{"", "", "-"}[c.Choice("+", "-")]
	if c.Tok.Kind != token.Integer && c.Tok.Kind != token.Float {
		c.Unexpected()
	}
	return sign + c.Advance().Text
}

// Constant reads a literal or one of CURRENT_TIME, CURRENT_DATE and
// CURRENT_TIMESTAMP. It returns nil if none comes next.
func (c *Cursor) Constant() ast.Expr {
	t, at := c.Tok, c.At()
	var kind ast.LiteralKind
	var text string
	switch {
	case t.Kind == token.Integer:
		kind, text = ast.Integer, c.integerText()
	case t.Kind == token.Float:
		kind, text = ast.Float, strings.ReplaceAll(t.Text, "_", "")
	case t.Kind == token.String:
		kind, text = ast.String, t.Unquoted()
	case t.Kind == token.Blob:
		bytes, _ := hex.DecodeString(t.Text[2 : len(t.Text)-1]) // the scanner has checked the digits
		kind, text = ast.Blob, string(bytes)
	case t.Is("NULL"):
		kind = ast.Null
	case t.Is("CURRENT_TIME"), t.Is("CURRENT_DATE"), t.Is("CURRENT_TIMESTAMP"):
		return &ast.Call{At: at, Name: c.Name()}
	default:
		return nil
	}
	c.Advance()
	return &ast.Literal{At: at, Kind: kind, Text: text}
}

func (c *Cursor) integerText() string {
	const hexDigits = 16
	text := strings.ReplaceAll(c.Tok.Text, "_", "")
	if len(text) <= 2+hexDigits || !strings.EqualFold(text[:2], "0x") {
		return text
	}
	if len(strings.TrimLeft(text[2:], "0")) > hexDigits {
		c.Failf(c.Tok.Pos, "hex literal too big: %s", text)
	}
	return "0x" + text[len(text)-hexDigits:]
}

// Param reads a parameter and gives it a slot by SQLite's rules.
func (c *Cursor) Param() *ast.Param {
	t := c.Advance()
	p := &ast.Param{At: ast.At(t.Pos), Slot: len(c.Params) + 1, Name: t.Text}
	switch {
	case t.Text == "?":
		p.Name = ""
	case t.Text[0] == '?':
		n, err := strconv.Atoi(t.Text[1:])
		if err != nil || n < 1 || n > MaxParams {
			c.Failf(t.Pos, "variable number must be between ?1 and ?%d", MaxParams)
			return p
		}
		p.Slot = n
	case c.slots[t.Text] > 0:
		p.Slot = c.slots[t.Text]
	case c.slots == nil:
		c.slots = map[string]int{t.Text: p.Slot}
	default:
		c.slots[t.Text] = p.Slot
	}
	if p.Slot > MaxParams {
		c.Failf(t.Pos, "too many SQL variables")
	}
	for len(c.Params) < p.Slot {
		c.Params = append(c.Params, "")
	}
	if c.Params[p.Slot-1] == "" {
		c.Params[p.Slot-1] = p.Name
	}
	return p
}

// ConflictAction reads the name of a conflict algorithm.
func (c *Cursor) ConflictAction() ast.ConflictAction {
	return ast.ConflictRollback + ast.ConflictAction(c.ExpectChoice("ROLLBACK", "ABORT", "FAIL", "IGNORE", "REPLACE"))
}
