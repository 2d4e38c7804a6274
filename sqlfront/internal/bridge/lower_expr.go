package bridge

import (
	"slices"

	tidb "github.com/pingcap/tidb/pkg/parser/ast"

	"github.com/aplusdb/aplus/sqlfront/ast"
)

// lastTerm splits a sum into its last term and the rest, which may be nil.
func lastTerm(sum tidb.ExprNode) (rest, term tidb.ExprNode) {
	if b, ok := sum.(*tidb.BinaryOperationExpr); ok {
		return b.L, b.R
	}
	return nil, sum
}

// splitTerm returns a term's placeholder and its arguments.
func splitTerm(term tidb.ExprNode) (tidb.CIStr, []tidb.ExprNode) {
	if call, ok := term.(*tidb.FuncCallExpr); ok {
		return call.FnName, call.Args
	}
	return term.(*tidb.ColumnNameExpr).Name.Name, nil
}

func (f *fragment) chainOf(sum tidb.ExprNode) *chain {
	_, term := lastTerm(sum)
	placeholder, _ := splitTerm(term)
	return noteOf(f.chains, placeholder)
}

// lowerExpr lowers an expression, which may be nil.
func (f *fragment) lowerExpr(sum tidb.ExprNode) ast.Expr {
	if sum == nil {
		return nil
	}
	ch := f.chainOf(sum)
	for i, l := range slices.Backward(ch.links) {
		if _, isIn := l.node.(*ast.In); l.role != operand && !isIn {
			continue
		}
		var term tidb.ExprNode
		sum, term = lastTerm(sum)
		if _, args := splitTerm(term); len(args) > 0 {
			ch.links[i].node = f.fill(l.node, args)
		}
	}
	return associate(f.c, ch)
}

func (f *fragment) lowerExprs(sums []tidb.ExprNode) []ast.Expr {
	if len(sums) == 0 {
		return nil
	}
	exprs := make([]ast.Expr, len(sums))
	for i, sum := range sums {
		exprs[i] = f.lowerExpr(sum)
	}
	return exprs
}

// fill gives a lifted node the children that its placeholder has as arguments.
func (f *fragment) fill(node ast.Expr, args []tidb.ExprNode) ast.Expr {
	switch n := node.(type) {
	case *ast.Row:
		if len(args) == 1 {
			return f.lowerExpr(args[0])
		}
		n.Items = f.lowerExprs(args)
	case *ast.Subquery:
		n.Select = f.lowerQuery(args[0].(*tidb.SubqueryExpr).Query)
	case *ast.Exists:
		n.Select = f.lowerQuery(args[0].(*tidb.SubqueryExpr).Query)
	case *ast.Raise:
		n.Message = f.lowerExpr(args[0])
	case *ast.Cast:
		n.X = f.lowerExpr(args[0])
	case *ast.Case:
		arms := args[0].(*tidb.CaseExpr)
		n.Operand, n.Else = f.lowerExpr(arms.Value), f.lowerExpr(arms.ElseClause)
		for _, w := range arms.WhenClauses {
			n.Whens = append(n.Whens, ast.When{Cond: f.lowerExpr(w.Expr), Result: f.lowerExpr(w.Result)})
		}
	case *ast.Call:
		if over, ok := args[len(args)-1].(*tidb.WindowFuncExpr); ok {
			n.Over, args = f.lowerWindow(&over.Spec), args[:len(args)-1]
		}
		n.Args = f.lowerExprs(args)
	case *ast.In:
		f.fillIn(n, args)
	}
	return node
}

func (f *fragment) fillIn(in *ast.In, args []tidb.ExprNode) {
	if in.Select != nil {
		in.Select.Cores[0].From[0].Table.(*ast.TableFunc).Args = f.lowerExprs(args[1:])
		return
	}
	if sub, ok := args[0].(*tidb.SubqueryExpr); ok {
		in.Select = f.lowerQuery(sub.Query)
		return
	}
	in.List = f.lowerExprs(args)
	// SQLite reads IN ((SELECT ...)) as all the rows, not as a list of the first.
	if sub, ok := in.List[0].(*ast.Subquery); ok && len(in.List) == 1 {
		in.List, in.Select = nil, sub.Select
	}
}

func (f *fragment) lowerWindow(spec *tidb.WindowSpec) *ast.Window {
	w := noteOf(f.windows, spec.Ref)
	if spec.PartitionBy != nil {
		w.PartitionBy = f.lowerKeys(spec.PartitionBy.Items)
	}
	w.OrderBy = f.lowerOrder(spec.OrderBy)
	return w
}

func (f *fragment) lowerKeys(items []*tidb.ByItem) []ast.Expr {
	keys := make([]ast.Expr, len(items))
	for i, item := range items {
		keys[i] = f.lowerExpr(item.Expr)
	}
	return keys
}

func (f *fragment) lowerOrder(clause *tidb.OrderByClause) []ast.OrderTerm {
	if clause == nil {
		return nil
	}
	terms := make([]ast.OrderTerm, len(clause.Items))
	for i, item := range clause.Items {
		terms[i] = ast.OrderTerm{Expr: f.lowerExpr(item.Expr), Desc: item.Desc, Nulls: f.chainOf(item.Expr).nulls}
	}
	return terms
}
