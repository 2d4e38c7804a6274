package bridge

import (
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/internal/cursor"
)

const maxJoin = 64

// joins passes over a join list. Each table's note is its alias.
func (f *fragment) joins() {
	c, item := f.c, ast.FromItem{}
	for n := 1; ; n++ {
		f.table(&item)
		lift(f, &f.tables, item)
		if item.Natural && (c.Is("ON") || c.Is("USING")) {
			c.Failf(c.Tok.Pos, "a NATURAL join may not have an ON or USING clause")
		}
		if f.forward("ON") {
			f.expr()
		} else if f.forward("USING") {
			f.columnNames()
		}
		if !c.Is(",") && !c.Is("JOIN") && !cursor.IsJoinWord(c.Tok) {
			return
		}
		if n == maxJoin {
			c.Failf(c.Tok.Pos, "at most %d tables in a join", maxJoin)
		}
		f.write("JOIN")
		item = readJoin(c)
	}
}

// readJoin reads a join operator, whose words SQLite takes in any order.
func readJoin(c *cursor.Cursor) ast.FromItem {
	if c.Accept(",") {
		return ast.FromItem{Join: ast.CommaJoin}
	}
	start, words := c.Tok.Pos, map[string]bool{}
	for i := 0; i < 3 && cursor.IsJoinWord(c.Tok); i++ {
		words[c.Advance().Keyword()] = true
	}
	left, right := words["LEFT"] || words["FULL"], words["RIGHT"] || words["FULL"]
	if sided := left || right; sided && (words["INNER"] || words["CROSS"]) || !sided && words["OUTER"] {
		c.Failf(start, "unknown join type: %s", c.Source(start).Text)
	}
	c.Expect("JOIN")
	item := ast.FromItem{Join: ast.InnerJoin, Natural: words["NATURAL"]}
	switch {
	case left && right:
		item.Join = ast.FullJoin
	case left:
		item.Join = ast.LeftJoin
	case right:
		item.Join = ast.RightJoin
	case words["CROSS"]:
		item.Join = ast.CrossJoin
	}
	return item
}

func (f *fragment) table(item *ast.FromItem) {
	c := f.c
	item.Table = f.tableSource()
	if c.Accept("AS") || c.AtPlainName() {
		item.Alias = c.Name()
	}
	if ref, ok := item.Table.(*ast.TableRef); ok {
		readIndexChoice(c, ref)
	}
	f.write("AS")
}

func (f *fragment) tableSource() ast.TableExpr {
	c, at := f.c, f.c.At()
	switch {
	case c.Is("(") && startsQuery(c.Peek(1)):
		c.Enter()
		f.subquery()
		c.Leave()
		return &ast.DerivedTable{At: at}
	case c.Accept("("):
		f.arguments(func() {
			f.write("SELECT * FROM")
			f.joins()
		})
		c.Expect(")")
		return &ast.JoinGroup{At: at}
	case c.Is("GRAPH_TABLE", "("):
		f.write("t")
		c.Enter()
		defer c.Leave()
		return f.graphTable()
	}
	name := c.ObjectName()
	if c.Is("(") {
		return &ast.TableFunc{At: at, Name: name, Named: f.tableArguments("SELECT *")}
	}
	f.write("t")
	return &ast.TableRef{At: at, Name: name}
}

// tableArguments writes the arguments of a table function after a lead, which
// must be a valid first item of the list. It lifts those that have names.
func (f *fragment) tableArguments(lead string) (named []ast.NamedArgument) {
	c := f.c
	f.arguments(func() {
		f.write(lead)
		c.Expect("(")
		for more := !c.Is(")"); more; more = c.Accept(",") {
			switch {
			case cursor.IsName(c.Tok) && c.Peek(1).Is("=") && c.Peek(2).Is(">"):
				name := c.Name()
				c.Expect("=", ">")
				named = append(named, ast.NamedArgument{Name: name, Value: f.Expr()})
			case len(named) > 0:
				c.Failf(c.Tok.Pos, "an argument without a name cannot follow one that has a name")
			default:
				f.write(",")
				f.expr()
			}
		}
		c.Expect(")")
	})
	return named
}

func readIndexChoice(c *cursor.Cursor, ref *ast.TableRef) {
	if c.Accept("INDEXED") {
		c.Expect("BY")
		ref.IndexedBy = c.Name()
	} else if c.Accept("NOT") {
		c.Expect("INDEXED")
		ref.NotIndexed = true
	}
}
