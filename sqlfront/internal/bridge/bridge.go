package bridge

import (
	"fmt"
	"sort"
	"strconv"
	"sync"

	"github.com/pingcap/tidb/pkg/parser"
	tidb "github.com/pingcap/tidb/pkg/parser/ast"
	_ "github.com/pingcap/tidb/pkg/parser/test_driver" // parser.New insists on one, though no literal reaches it

	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/internal/cursor"
)

// Bridge parses fragments of one statement. Each method reads as many tokens
// as belong to its fragment and leaves the cursor behind them.
type Bridge struct {
	c          *cursor.Cursor
	graphTable func() *ast.GraphTable
	operations int // so far; with few, no expression can be too deep
}

// New returns a bridge that reads from c, and calls graphTable when c stands
// at a GRAPH_TABLE.
func New(c *cursor.Cursor, graphTable func() *ast.GraphTable) *Bridge {
	return &Bridge{c: c, graphTable: graphTable}
}

// Expr parses an expression.
func (b *Bridge) Expr() ast.Expr {
	if e := b.loneValue(); e != nil {
		return e
	}
	f := b.start("DO")
	f.expr()
	if stmt, ok := f.parse().(*tidb.DoStmt); ok {
		return f.lowerExpr(stmt.Exprs[0])
	}
	return nil
}

// Query parses a query.
func (b *Bridge) Query() *ast.Select {
	f := b.start("")
	f.query()
	if stmt := f.parse(); stmt != nil {
		return f.lowerQuery(stmt)
	}
	return nil
}

// Columns parses a select list.
func (b *Bridge) Columns() []ast.ResultColumn {
	f := b.start("SELECT")
	f.list("result set", f.resultColumn)
	if stmt, ok := f.parse().(*tidb.SelectStmt); ok {
		return f.lowerColumns(stmt.Fields.Fields)
	}
	return nil
}

// OrderTerms parses a list of sort keys.
func (b *Bridge) OrderTerms() []ast.OrderTerm {
	f := b.start("SELECT * FROM t ORDER BY")
	f.list("ORDER BY clause", f.orderTerm)
	if stmt, ok := f.parse().(*tidb.SelectStmt); ok {
		return f.lowerOrder(stmt.OrderBy)
	}
	return nil
}

// fragment is the MySQL text for one call of the TiDB parser, with its notes.
// A placeholder's number is an index into the notes that its place calls for.
type fragment struct {
	*Bridge
	text   []byte
	marks  []mark
	height int // of the tallest chain finished inside the one being written

	chains  []*chain
	names   []ast.Ident
	stars   []ast.ResultColumn
	tables  []ast.FromItem
	cores   []coreNote
	ctes    []*ast.CTE
	windows []*ast.Window
	targets [][]ast.Ident
}

// mark says that the MySQL text from one offset on came from the token at another.
type mark struct{ text, source int }

func (b *Bridge) start(prefix string) *fragment {
	f := &fragment{Bridge: b, text: make([]byte, 0, 128), marks: make([]mark, 0, 16)}
	f.write(prefix)
	return f
}

// write adds MySQL text on behalf of the next token.
func (f *fragment) write(text string) {
	f.marks = append(f.marks, mark{text: len(f.text), source: f.c.Tok.Pos})
	f.text = append(append(f.text, ' '), text...)
}

// forward reads a word or symbol, if it comes next, and writes it unchanged.
func (f *fragment) forward(word string) bool {
	if !f.c.Tok.Is(word) {
		return false
	}
	f.write(word)
	f.c.Advance()
	return true
}

// require is forward for words that must come next.
func (f *fragment) require(words ...string) {
	for _, w := range words {
		if !f.forward(w) {
			f.c.Unexpected()
		}
	}
}

// list passes over at most MaxColumns items with commas between them.
func (f *fragment) list(what string, item func()) {
	item()
	for n := 1; f.forward(","); n++ {
		if n == cursor.MaxColumns {
			f.c.Failf(f.c.Tok.Pos, "too many columns in %s", what)
		}
		item()
	}
}

func (f *fragment) placeholder(n int) {
	f.write("p")
	f.text = strconv.AppendInt(f.text, int64(n), 10)
}

// lift adds a note and writes its placeholder.
func lift[T any](f *fragment, notes *[]T, note T) {
	f.placeholder(len(*notes))
	*notes = append(*notes, note)
}

// noteOf returns the note for which a placeholder stands.
func noteOf[T any](notes []T, placeholder tidb.CIStr) T {
	n := 0
	for _, digit := range placeholder.O[1:] {
		n = n*10 + int(digit-'0')
	}
	return notes[n]
}

var parsers = sync.Pool{New: func() any { return parser.New() }}

// parse runs the TiDB parser. It returns nil after any fault.
func (f *fragment) parse() tidb.StmtNode {
	if f.c.Fault != nil {
		return nil
	}
	p := parsers.Get().(*parser.Parser)
	defer parsers.Put(p)
	f.write(";")
	stmts, _, err := p.ParseSQL(string(f.text))
	if err != nil {
		f.c.UnexpectedAt(f.blame(err))
		return nil
	}
	return stmts[0]
}

// blame returns the offset of the token behind an error of the TiDB parser,
// which tells only in its message where the token that it refused ends.
func (f *fragment) blame(err error) int {
	var column int
	if _, err := fmt.Sscanf(err.Error(), "line 1 column %d", &column); err != nil {
		return f.marks[0].source
	}
	after := sort.Search(len(f.marks), func(i int) bool { return f.marks[i].text >= column-1 })
	return f.marks[max(after-1, 0)].source
}
