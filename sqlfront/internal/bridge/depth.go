package bridge

import (
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/internal/cursor"
)

// maxChain bounds the links in a row, which the TiDB parser nests one in the
// other and walks by recursion. It lies far above the depth limit because
// operators of several ranks make a shallow tree; CheckDepth is the exact test.
const maxChain = 100 * cursor.MaxDepth

// CheckDepth fails if an expression in the finished tree is too deep.
func (b *Bridge) CheckDepth(root ast.Node) {
	if b.c.Fault == nil && b.operations >= cursor.MaxDepth/2 {
		b.checkDepth(root, 0)
	}
}

func (b *Bridge) checkDepth(n ast.Node, depth int) {
	if _, ok := n.(ast.Expr); ok {
		depth++
	}
	if depth > cursor.MaxDepth {
		b.c.TooDeep(n.Pos())
		return
	}
	ast.Inspect(n, func(inner ast.Node) bool {
		if inner != n && b.c.Fault == nil {
			b.checkDepth(inner, depth)
		}
		return inner == n
	})
}
