package ast

// Inspect calls visit for n and, if it returns true, for the nodes inside n,
// depth first and in source order. It enters subqueries. A nil n is skipped.
func Inspect(n Node, visit func(Node) bool) { inspector(visit).node(n) }

type inspector func(Node) bool

func (v inspector) node(n Node) {
	if n == nil || !v(n) {
		return
	}
	switch n := n.(type) {
	case Expr:
		v.insideExpr(n)
	case TableExpr:
		v.insideTable(n)
	case Stmt:
		v.insideStmt(n)
	default:
		v.insideClause(n)
	}
}

func each[N Node](v inspector, nodes ...N) {
	for _, n := range nodes {
		v.node(n)
	}
}

// optional visits a pointer that may be nil, which as a Node would not be.
func optional[T Select | Window | ColumnDef | IndexLayout, P interface {
	*T
	Node
}](v inspector, n P) {
	if n != nil {
		v.node(n)
	}
}

func (v inspector) insideExpr(e Expr) {
	switch e := e.(type) {
	case *Unary:
		v.node(e.X)
	case *Binary:
		each(v, e.Left, e.Right)
	case *Like:
		each(v, e.X, e.Pattern, e.Escape)
	case *Between:
		each(v, e.X, e.Low, e.High)
	case *In:
		v.node(e.X)
		each(v, e.List...)
		optional(v, e.Select)
	case *Collate:
		v.node(e.X)
	case *Cast:
		v.node(e.X)
	case *Case:
		v.node(e.Operand)
		for _, w := range e.Whens {
			each(v, w.Cond, w.Result)
		}
		v.node(e.Else)
	case *Call:
		each(v, e.Args...)
		v.terms(e.OrderBy)
		v.node(e.Filter)
		optional(v, e.Over)
	case *Raise:
		v.node(e.Message)
	case *Row:
		each(v, e.Items...)
	case *Subquery:
		v.node(e.Select)
	case *Exists:
		v.node(e.Select)
	}
}

func (v inspector) insideTable(t TableExpr) {
	switch t := t.(type) {
	case *TableFunc:
		each(v, t.Args...)
		for _, arg := range t.Named {
			v.node(arg.Value)
		}
	case *DerivedTable:
		v.node(t.Select)
	case *JoinGroup:
		v.from(t.Items)
	case *GraphTable:
		each(v, t.Paths...)
		v.node(t.Where)
		v.columns(t.Columns)
	}
}

func (v inspector) insideStmt(s Stmt) {
	switch s := s.(type) {
	case *Select:
		v.with(s.With)
		each(v, s.Cores...)
		v.terms(s.OrderBy)
		each(v, s.Limit, s.Offset)
	case *Insert:
		v.with(s.With)
		optional(v, s.Select)
		for _, u := range s.Upserts {
			v.terms(u.Target)
			v.node(u.TargetWhere)
			v.assignments(u.Set)
			v.node(u.Where)
		}
		v.columns(s.Returning)
	case *Update:
		v.with(s.With)
		v.node(s.Table)
		v.assignments(s.Set)
		v.from(s.From)
		v.node(s.Where)
		v.columns(s.Returning)
	case *Delete:
		v.with(s.With)
		v.node(s.Table)
		v.node(s.Where)
		v.columns(s.Returning)
	case *CreateTable:
		each(v, s.Columns...)
		each(v, s.Constraints...)
		optional(v, s.As)
	case *CreateIndex:
		v.terms(s.Columns)
		v.node(s.Where)
	case *CreateView:
		v.node(s.Select)
		optional(v, s.Index)
	case *CreateTrigger:
		v.node(s.When)
		each(v, s.Body...)
	case *Attach:
		each(v, s.File, s.Name)
	case *Detach:
		v.node(s.Name)
	case *CreateGraph:
		each(v, s.Vertices...)
		each(v, s.Edges...)
	case *Reconfigure:
		v.node(s.Layout)
	case *AlterTable:
		optional(v, s.Def)
	case *Vacuum:
		v.node(s.Into)
	case *Explain:
		v.node(s.Stmt)
	case *Advise:
		optional(v, s.Select)
	case *Copy:
		optional(v, s.Select)
		v.node(s.File)
	}
}

func (v inspector) insideClause(n Node) {
	switch n := n.(type) {
	case *Core:
		for _, row := range n.Values {
			each(v, row...)
		}
		v.columns(n.Columns)
		v.from(n.From)
		v.node(n.Where)
		each(v, n.GroupBy...)
		v.node(n.Having)
		for _, w := range n.Windows {
			v.node(w.Window)
		}
	case *CTE:
		v.node(n.Select)
	case *Window:
		each(v, n.PartitionBy...)
		v.terms(n.OrderBy)
		if n.Frame != nil {
			each(v, n.Frame.Start.Offset, n.Frame.End.Offset)
		}
	case *ColumnDef:
		each(v, n.Constraints...)
	case *Constraint:
		v.terms(n.Key)
		v.node(n.Expr)
	case *IndexLayout:
		each(v, n.PartitionBy...)
		each(v, n.SortBy...)
	case *ElementTable:
		for _, l := range n.Labels {
			v.columns(l.Properties)
		}
	case *PathPattern:
		each(v, n.Parts...)
	case *PathGroup:
		each(v, n.Parts...)
		v.node(n.Where)
	case *VertexPattern:
		v.node(n.Where)
	case *EdgePattern:
		each(v, n.Where, n.Cost)
	}
}

func (v inspector) with(w *With) {
	if w != nil {
		each(v, w.Tables...)
	}
}

func (v inspector) terms(terms []OrderTerm) {
	for _, t := range terms {
		v.node(t.Expr)
	}
}

func (v inspector) columns(columns []ResultColumn) {
	for _, c := range columns {
		v.node(c.Expr)
	}
}

func (v inspector) assignments(set []Assignment) {
	for _, a := range set {
		v.node(a.Value)
	}
}

func (v inspector) from(items []FromItem) {
	for _, item := range items {
		v.node(item.Table)
		v.node(item.On)
	}
}
