package bridge

import (
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/internal/cursor"
)

// associator hangs the operands of a chain under its operators by SQLite's
// precedence. The pass has made sure that the two alternate.
type associator struct {
	c     *cursor.Cursor
	links []link
	end   int
}

func associate(c *cursor.Cursor, ch *chain) ast.Expr {
	a := associator{c: c, links: ch.links, end: ch.span.End}
	e := a.above(escapeRank)
	if len(a.links) > 0 {
		a.unexpected()
	}
	return e
}

func (a *associator) take() link {
	l := a.links[0]
	a.links = a.links[1:]
	return l
}

func (a *associator) nextRank() rank {
	if len(a.links) == 0 {
		return noRank
	}
	return a.links[0].rank
}

func (a *associator) unexpected() {
	if len(a.links) == 0 {
		a.c.UnexpectedAt(a.end)
	} else {
		a.c.UnexpectedAt(a.links[0].at.Pos())
	}
}

// above takes an operand and the operators after it that rank above floor.
func (a *associator) above(floor rank) ast.Expr {
	first := a.take()
	e := first.node
	if first.role == prefix {
		e.(*ast.Unary).X = a.above(first.rank)
	}
	for a.nextRank() > floor {
		e = a.apply(a.take(), e)
	}
	return e
}

func (a *associator) apply(op link, left ast.Expr) ast.Expr {
	switch n := op.node.(type) {
	case *ast.Binary:
		n.Left = left
		if op.role == infix {
			n.Right = a.above(op.rank)
		}
	case *ast.Collate:
		n.X = left
	case *ast.In:
		n.X = left
	case *ast.Like:
		n.X, n.Pattern = left, a.above(op.rank)
		if a.nextRank() == escapeRank {
			a.take()
			n.Escape = a.above(op.rank)
		}
	case *ast.Between:
		n.X, n.Low = left, a.above(andRank)
		if a.nextRank() != andRank {
			a.unexpected()
			break
		}
		a.take()
		n.High = a.above(op.rank)
	}
	return op.node
}
