package bridge

import (
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/internal/cursor"
)

// over passes over an OVER clause. MySQL allows one only after certain functions.
func (f *fragment) over() {
	f.write("RANK()")
	f.require("OVER")
	if f.c.Is("(") {
		f.window()
		return
	}
	f.write("(")
	lift(f, &f.windows, &ast.Window{At: f.c.At(), Base: f.c.Name(), Bare: true})
	f.write(")")
}

func (f *fragment) windowClause() {
	f.require("WINDOW")
	f.list("WINDOW clause", func() {
		f.name()
		f.require("AS")
		f.c.Enter()
		f.window()
		f.c.Leave()
	})
}

// window passes over a definition. Its note stands as the name of its base.
func (f *fragment) window() {
	c, w := f.c, &ast.Window{At: f.c.At()}
	f.require("(")
	if cursor.IsName(c.Tok) && !c.Is("PARTITION") && !c.Is("RANGE") && !c.Is("ROWS") && !c.Is("GROUPS") {
		w.Base = c.Name()
	}
	lift(f, &f.windows, w)
	if f.forward("PARTITION") {
		f.require("BY")
		f.list("PARTITION BY clause", func() { f.expr() })
	}
	f.orderBy()
	w.Frame = f.frame()
	f.require(")")
}

// frame lifts a frame: MySQL has no EXCLUDE and takes only numbers as offsets.
func (b *Bridge) frame() *ast.Frame {
	c, start := b.c, b.c.Tok.Pos
	unit := c.Choice("RANGE", "ROWS", "GROUPS")
	if unit == 0 {
		return nil
	}
	frame := &ast.Frame{Unit: ast.FrameUnit(unit - 1), End: ast.FrameBound{Kind: ast.CurrentRow}}
	between := c.Accept("BETWEEN")
	frame.Start = b.frameBound("PRECEDING", ast.UnboundedPreceding)
	if between {
		c.Expect("AND")
		frame.End = b.frameBound("FOLLOWING", ast.UnboundedFollowing)
	}
	if frame.Start.Kind > frame.End.Kind {
		c.Failf(start, "unsupported frame specification")
	}
	if c.Accept("EXCLUDE") {
		frame.Exclude = ast.Exclusion(c.ExpectChoice("NO", "CURRENT", "GROUP", "TIES"))
		switch frame.Exclude {
		case ast.ExcludeNoOthers:
			c.Expect("OTHERS")
		case ast.ExcludeCurrentRow:
			c.Expect("ROW")
		}
	}
	return frame
}

func (b *Bridge) frameBound(openSide string, unbounded ast.BoundKind) ast.FrameBound {
	switch c := b.c; {
	case c.Accept("UNBOUNDED"):
		c.Expect(openSide)
		return ast.FrameBound{Kind: unbounded}
	case c.Accept("CURRENT"):
		c.Expect("ROW")
		return ast.FrameBound{Kind: ast.CurrentRow}
	}
	bound := ast.FrameBound{Kind: ast.Preceding, Offset: b.Expr()}
	if b.c.ExpectChoice("PRECEDING", "FOLLOWING") == 1 {
		bound.Kind = ast.Following
	}
	return bound
}
