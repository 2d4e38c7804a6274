package optimizer

import (
	"cmp"
	"context"
	"fmt"
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/views"
)

// leastStagedCost is the cost of a block from which it may pay to give its derived tables lists, and to plan it again.
const leastStagedCost = 1e6

// staged is the plan of a pattern over derived tables, such as a triangle in the rows of a CTE. At each start it stores
// those rows as temporary tables, builds their lists, and plans the block on them as on any others.
type staged struct {
	query   *Query
	design  *views.Design
	off     exec.Switches
	ordered bool    // the caller was promised the order
	sources sources // that are stored
	rows    float64
}

// stage returns the staged plan of a block, or nil if hash joins are as good: it has no cycle and is short.
func (p *planner) stage(first *variant) *staged {
	const longPath, mostRows = 3, 1e9
	if p.Repeated || first.Cost < leastStagedCost || p.off.Has(exec.GraphJoins|exec.Intersect) {
		return nil
	}
	joined := joinedColumns(p.Query)
	var set sources
	for i, s := range p.Sources {
		if s.Plan != nil && s.Kind == Inner && len(s.Args) == 0 && !s.Varies && s.Rows < mostRows && len(joined[i]) > 0 {
			set |= 1 << i
		}
	}
	edges := 0
	for source := range each(set) {
		edges += column.Bit(len(joined[source]) == 2)
	}
	repeatsOnePlan := bits.OnesCount64(set) >= longPath && len(plansOf(p.Query, set)) == 1
	if edges == 0 || (!repeatsOnePlan && !hasCycle(p.Query)) {
		return nil
	}
	return &staged{
		query: p.Query, design: p.store.Design, off: p.off, ordered: first.Ordered, sources: set, rows: first.Rows,
	}
}

// equalities returns the pairs of columns of different sources that a block finds equal.
func equalities(q *Query) (pairs [][2]views.Column) {
	for _, e := range q.Where {
		if e.Op == expr.Eq && e.Collation == value.Binary && e.Args[0].Op == expr.Column && e.Args[1].Op == expr.Column &&
			e.Args[0].Source != e.Args[1].Source {
			pairs = append(pairs, [2]views.Column{views.ColumnOf(e.Args[0]), views.ColumnOf(e.Args[1])})
		}
	}
	return pairs
}

func joinedColumns(q *Query) [][]int {
	joined := make([][]int, len(q.Sources))
	for _, pair := range equalities(q) {
		for _, c := range pair {
			joined[c.Source] = appendOnce(joined[c.Source], c.Index)
		}
	}
	return joined
}

// groups is a partition of items into sets, each of which one item stands for.
type groups[T comparable] map[T]T

func (g groups[T]) find(item T) T {
	for {
		parent, ok := g[item]
		if !ok {
			return item
		}
		item = parent
	}
}

// unite joins the sets of two items, and reports whether they were apart.
func (g groups[T]) unite(a, b T) bool {
	a, b = g.find(a), g.find(b)
	if a != b {
		g[b] = a
	}
	return a != b
}

// hasCycle reports whether the joins of a block close a cycle of three sources or more.
func hasCycle(q *Query) bool {
	columns := groups[views.Column]{}
	sources := groups[int]{}
	pairs := map[[2]int]bool{}
	for _, pair := range equalities(q) {
		a, b := pair[0].Source, pair[1].Source
		both := [2]int{min(a, b), max(a, b)}
		if columns.unite(pair[0], pair[1]) && !sources.unite(a, b) && !pairs[both] {
			return true
		}
		pairs[both] = true
	}
	return false
}

// plansOf returns the distinct plans of some sources.
func plansOf(q *Query, set sources) (plans []exec.Plan) {
	for source := range each(set) {
		plans = appendOnce(plans, q.Sources[source].Plan)
	}
	return plans
}

func (s *staged) Open(c *exec.Context) exec.Cursor {
	plans := plansOf(s.query, s.sources)
	return &stagedCursor{staged: s, ctx: c, plans: plans, inputs: exec.OpenAll(c, plans)}
}

type stagedCursor struct {
	*staged
	ctx    *exec.Context
	plans  []exec.Plan
	inputs []exec.Cursor
	block  exec.OnTemporary
}

func (c *stagedCursor) Start() error {
	c.block.Release()
	tables := make([]views.Temporary, len(c.plans))
	for i := range tables {
		var rows exec.Table
		defer rows.Reset()
		if err := c.read(i, &rows, &tables[i]); err != nil {
			return err
		}
	}
	base := &views.Store{Tables: c.ctx.Tables, Indexes: c.ctx.Indexes, Design: c.design}
	q := c.onTables(base.Tables.NextID())
	link(q, base.Tables, tables)
	s, err := base.WithTemporary(cmp.Or(c.ctx.Cancel, context.Background()), c.ctx.Arena(), tables)
	if err != nil {
		return err
	}
	c.block.Fork = c.ctx.Fork()
	c.block.Fork.Tables, c.block.Fork.Indexes = s.Tables, s.Indexes
	v, err := newPlanner(q, s, c.off, situation{ctx: c.block.Fork, ordered: c.ordered}).plan()
	if err != nil {
		return err
	}
	c.block.Cursor = v.Plan.Open(c.block.Fork)
	return c.block.Cursor.Start()
}

// read makes a temporary table of the rows of one plan. It holds them in room unless they are stored already.
func (c *stagedCursor) read(plan int, room *exec.Table, t *views.Temporary) (err error) {
	rows := room
	if stored, ok := c.plans[plan].(exec.Stored); ok {
		rows, err = stored.Table(c.ctx)
	} else {
		err = exec.Drain(c.inputs[plan], func(batch exec.Batch) error { return room.Append(c.ctx.Memory, batch) })
	}
	if err != nil {
		return err
	}
	source := &c.query.Sources[slices.IndexFunc(c.query.Sources, func(s Source) bool { return s.Plan == c.plans[plan] })]
	t.Rows = rows.Columns
	t.Schema = store.Schema{Name: "derived", RowID: source.Width}
	for i := range source.Width {
		column := store.Column{Name: fmt.Sprint("column", i+1), Affinity: value.AffinityInteger}
		if i < len(source.Columns) {
			column.Name = source.Columns[i]
		}
		if rows.Len() > 0 {
			column.Affinity = views.AffinityOf(&t.Rows[i])
		}
		t.Schema.Columns = append(t.Schema.Columns, column)
	}
	t.Schema.Columns = append(t.Schema.Columns, store.Column{Name: "rowid", Affinity: value.AffinityInteger})
	// The table and its lists take about as much as the rows do, and as much again while they are built.
	return c.block.Account.Hold(c.ctx.Memory, 2*t.Rows.Bytes())
}

// onTables returns the block with the temporary tables, whose IDs begin at first, in the place of their plans.
func (c *stagedCursor) onTables(first store.TableID) *Query {
	q := *c.query
	q.Sources = slices.Clone(q.Sources)
	for source := range each(c.sources) {
		s := &q.Sources[source]
		*s = Source{Name: s.Name, Table: first + store.TableID(slices.Index(c.plans, s.Plan))}
	}
	return &q
}

// link gives the temporary tables a link for their first two joined columns. Columns that the block joins share a key
// space: that of a stored table's column among them, if there is one.
func link(q *Query, stored *store.Snapshot, tables []views.Temporary) {
	first := stored.NextID()
	spaces := groups[views.StoredColumn]{}
	describe := func(c views.StoredColumn) store.Column {
		if c.Table >= first {
			return tables[c.Table-first].Schema.Columns[c.Index]
		}
		return stored.Table(c.Table).Schema.Columns[c.Index]
	}
	var joined []views.StoredColumn
	for _, pair := range equalities(q) {
		a, b := &q.Sources[pair[0].Source], &q.Sources[pair[1].Source]
		x := views.StoredColumn{Table: a.Table, Index: pair[0].Index}
		y := views.StoredColumn{Table: b.Table, Index: pair[1].Index}
		if a.Plan == nil && b.Plan == nil && views.Linkable(describe(x), describe(y)) {
			spaces.unite(x, y)
			joined = appendOnce(appendOnce(joined, x), y)
		}
	}
	slices.SortFunc(joined, func(a, b views.StoredColumn) int { return a.Index - b.Index })
	for _, c := range joined {
		if c.Table < first || len(tables[c.Table-first].Links) == 2 {
			continue
		}
		root := spaces.find(c)
		space := store.Space{Name: fmt.Sprint("temporary", root), Parts: []store.KeyPart{{Affinity: describe(root).Affinity}}}
		for _, other := range joined {
			if other.Table < first && spaces.find(other) == root {
				space = exactSpace(stored.Table(other.Table), other.Index, space)
			}
		}
		t := &tables[c.Table-first]
		t.Links = append(t.Links, store.LinkDef{Columns: []int{c.Index}, Space: space})
	}
}

// exactSpace returns the key space whose IDs a column holds, or otherwise if it has none.
func exactSpace(t *store.Table, index int, otherwise store.Space) store.Space {
	for _, link := range t.Links() {
		if link.Column == index {
			return link.Space
		}
	}
	return otherwise
}

func (c *stagedCursor) Next(most int) (exec.Batch, error) { return c.block.Cursor.Next(most) }

func (c *stagedCursor) Release() {
	c.block.Release()
	exec.ReleaseAll(c.inputs)
}

func (c *stagedCursor) Explain() *exec.Node { return c.block.Explain(c.rows, c.inputs) }
