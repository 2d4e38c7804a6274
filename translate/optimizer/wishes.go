package optimizer

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/views"
)

const (
	// leastWishRows is the size of a table below which lists save next to nothing.
	leastWishRows = 256
	// leastLookupValues is how many values a column must have for lists to beat a scan when one is sought.
	leastLookupValues = 200
	// mostPartitions is how many values a column may have for lists to be partitioned by it.
	mostPartitions = 8
)

// Demand is what a block asks of the automatic lists.
type Demand struct {
	// Wishes holds what the design lacks, and Cost what a run costs without.
	Wishes []views.Wish
	Cost   float64
	// Served holds the tables whose automatic links the block joins or searches.
	Served []store.TableID
}

// wisher finds the Demand of a block.
type wisher struct {
	*estimator
	Demand
	// By source, the columns that the block joins to other tables' or compares with known values.
	joined, sought [][]int
	pairs          [][2]*expr.Expr // the columns that are joined
}

func (p *estimator) demand(cost float64) Demand {
	if p.store.Design == nil || p.off.Has(exec.GraphJoins) {
		return Demand{}
	}
	w := &wisher{estimator: p, Demand: Demand{Cost: cost}}
	w.joined = make([][]int, len(p.Sources))
	w.sought = make([][]int, len(p.Sources))
	for _, e := range p.Where {
		w.consider(e)
	}
	for _, s := range p.Sources {
		for _, e := range s.On {
			w.consider(e)
		}
	}
	w.considerJoins()
	for source := range p.Sources {
		w.considerLookups(source)
		w.considerEndpoints(source)
	}
	return w.Demand
}

// consider notes the equalities in a condition, those in the branches of an OR too.
func (w *wisher) consider(e *expr.Expr) {
	switch e.Op {
	case expr.And, expr.Or:
		w.consider(e.Args[0])
		w.consider(e.Args[1])
	case expr.In:
		for _, item := range e.Args[1:] {
			w.considerEquality(e, e.Args[0], item)
		}
	case expr.InQuery:
		w.considerSought(e, e.Args[0])
	case expr.Eq:
		w.considerEquality(e, e.Args[0], e.Args[1])
	}
}

func (w *wisher) considerEquality(e, a, b *expr.Expr) {
	if a.Sources()&b.Sources() != 0 {
		return
	}
	if !w.linkable(e, a) || !w.linkable(e, b) || !views.Linkable(w.schemaOf(a), w.schemaOf(b)) {
		w.considerSought(e, a)
		w.considerSought(e, b)
		return
	}
	w.pairs = append(w.pairs, [2]*expr.Expr{a, b})
}

// considerJoins wishes for shared keys where columns are joined, unless both are properties. In "x.city = y.city"
// between two vertices that the pattern has found, lists of each city's rows would serve nothing.
func (w *wisher) considerJoins() {
	for _, join := range w.pairs {
		a, b := join[0], join[1]
		if w.isProperty(a) && w.isProperty(b) || w.inCompositeJoin(a, b) {
			continue
		}
		for _, side := range join {
			w.joined[side.Source] = appendOnce(w.joined[side.Source], side.Index)
		}
		w.wishShared(w.tables[a.Source], a.Index, w.tables[b.Source], b.Index)
	}
}

// inCompositeJoin reports whether two columns are parts of composite links that are joined in full, and so have lists.
func (w *wisher) inCompositeJoin(a, b *expr.Expr) bool {
	isJoined := func(x, y int) bool {
		left, right := expr.NewColumn(a.Source, x), expr.NewColumn(b.Source, y)
		return slices.ContainsFunc(w.pairs, func(join [2]*expr.Expr) bool {
			return expr.Equal(join[0], left) && expr.Equal(join[1], right) || expr.Equal(join[0], right) && expr.Equal(join[1], left)
		})
	}
	for _, own := range w.tables[a.Source].Links() {
		if len(own.Columns) > 1 && slices.Contains(own.Columns, a.Index) &&
			slices.ContainsFunc(w.tables[b.Source].Links(), func(other store.Link) bool {
				return other.Space.Name == own.Space.Name && slices.EqualFunc(own.Columns, other.Columns, isJoined)
			}) {
			return true
		}
	}
	return false
}

// isProperty reports whether a joined column has few values, or its source is better joined by another.
func (w *wisher) isProperty(subject *expr.Expr) bool {
	if w.identifies(subject) {
		return false
	}
	return w.distinct(subject) <= mostPartitions || slices.ContainsFunc(w.pairs, func(join [2]*expr.Expr) bool {
		return slices.ContainsFunc(join[:], func(e *expr.Expr) bool { return e.Source == subject.Source && w.identifies(e) })
	})
}

// identifies reports whether a column is a key, or an endpoint of an edge table.
func (w *wisher) identifies(column *expr.Expr) bool {
	ends, isEdge := w.endpoints(column.Source)
	holds := func(end views.End) bool { return slices.Contains(w.joins.Link(end).Columns, column.Index) }
	return w.isKey(column) || (isEdge && slices.ContainsFunc(ends[:], holds))
}

func (w *wisher) considerSought(e, subject *expr.Expr) {
	if w.linkable(e, subject) {
		w.sought[subject.Source] = appendOnce(w.sought[subject.Source], subject.Index)
	}
}

func appendOnce[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

func (w *wisher) schemaOf(column *expr.Expr) store.Column {
	return w.tables[column.Source].Schema.Columns[column.Index]
}

// linkable reports whether an operand is a stored column whose IDs could decide a comparison.
func (w *wisher) linkable(comparison, operand *expr.Expr) bool {
	if operand.Op != expr.Column || w.tables[operand.Source] == nil || w.Sources[operand.Source].NotIndexed {
		return false
	}
	// Times and floats are mostly asked for by range, which IDs would slow down.
	switch w.tables[operand.Source].Column(operand.Index).Encoding() {
	case column.Times, column.Floats, column.Numbers:
		return false
	}
	if w.store.Design.SortsBy(views.StoredColumn{Table: w.tables[operand.Source].ID, Index: operand.Index}) {
		return false
	}
	return comparison.Collation == w.schemaOf(operand).Collation && w.pattern.Unconverted(operand, comparison.Affinity)
}

// linkOn returns the link of a table that is one column, or nil. It notes that an automatic one is of use.
func (w *wisher) linkOn(t *store.Table, index int) *store.Link {
	for i := range t.Links() {
		if link := &t.Links()[i]; slices.Equal(link.Columns, []int{index}) {
			if w.store.Design.Table(t.ID).IsAutomatic(i) {
				w.Served = appendOnce(w.Served, t.ID)
			}
			return link
		}
	}
	return nil
}

func (w *wisher) wish(kind views.WishKind, a *store.Table, indexA int, b *store.Table, indexB int) {
	wish := views.Wish{
		Kind: kind, A: views.StoredColumn{Table: a.ID, Index: indexA}, B: views.StoredColumn{Table: b.ID, Index: indexB},
	}
	if cmp.Or(cmp.Compare(a.ID, b.ID), indexA-indexB) > 0 {
		wish.A, wish.B = wish.B, wish.A
	}
	// A wish that the design has been given and has not met would not be met the next time either.
	if max(a.Count(), b.Count()) >= leastWishRows && !slices.Contains(w.store.Design.Wishes, wish) {
		w.Wishes = appendOnce(w.Wishes, wish)
	}
}

func (w *wisher) wishShared(a *store.Table, indexA int, b *store.Table, indexB int) {
	linkA := w.linkOn(a, indexA)
	linkB := w.linkOn(b, indexB)
	if linkA == nil || linkB == nil || linkA.Space.Name != linkB.Space.Name {
		w.wish(views.SharedKeys, a, indexA, b, indexB)
	}
}

// considerLookups wishes for lists on the columns of a source that are sought, and for partitions by those with few
// values.
func (w *wisher) considerLookups(source int) {
	t := w.tables[source]
	w.sought[source] = slices.DeleteFunc(w.sought[source], func(index int) bool {
		subject := expr.NewColumn(source, index)
		switch {
		case w.linkOn(t, index) != nil:
			return false
		case t.Count() < leastWishRows || w.isKey(subject):
			return true
		case w.distinct(subject) <= mostPartitions:
			w.considerPartitions(source, index)
			return true
		case w.distinct(subject) < leastLookupValues || (len(w.Sources) == 1 && t.LeadsIndex(index)):
			return true
		}
		w.wish(views.Lookups, t, index, t, index)
		return false
	})
}

func (w *wisher) considerPartitions(source, index int) {
	t := w.tables[source]
	design := w.store.Design.Table(t.ID)
	partitioned := design.IsEdge() && (!design.AutomaticEdge || len(design.Lists[0].Partition) > 0)
	if !partitioned && len(w.joined[source]) == 2 {
		w.wish(views.Partitions, t, index, t, index)
	}
}

// considerEndpoints wishes for a source to be an edge table, if the block enters it by one column and leaves by
// another.
func (w *wisher) considerEndpoints(source int) {
	t := w.tables[source]
	ends := slices.Clone(w.joined[source])
	if len(ends) == 0 || w.store.Design.Table(t.ID).IsEdge() {
		return
	}
	for _, index := range w.sought[source] {
		ends = appendOnce(ends, index)
	}
	if len(ends) == 2 && !w.isKey(expr.NewColumn(source, ends[0])) && !w.isKey(expr.NewColumn(source, ends[1])) {
		w.wish(views.Endpoints, t, ends[0], t, ends[1])
	}
}

// WalkDemand returns the Demand of a recursion that enters a table by one column, and goes on from the value of
// another. It leaves the cost to the caller.
func WalkDemand(s *views.Store, from, to views.StoredColumn) Demand {
	w := &wisher{estimator: &estimator{block: &block{store: s}}}
	a := s.Tables.Table(from.Table)
	b := s.Tables.Table(to.Table)
	if from != to && views.Linkable(a.Schema.Columns[from.Index], b.Schema.Columns[to.Index]) {
		w.wishShared(a, from.Index, b, to.Index)
	}
	return w.Demand
}
