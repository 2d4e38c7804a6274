package lbp

import (
	"cmp"
	"strings"

	"github.com/aplusdb/aplus/graphcore/adjacency"
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/hash"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// HashJoin extends each tuple by those matches of another pipeline whose keys equal the tuple's.
// Without keys it is a cross join.
type HashJoin struct {
	Build   *Pipeline // has no weights
	Sources []int     // that Build binds
	Reads   Reads
	Keys    []JoinKey
	// Vertices holds further keys: a slot of the match and one of the tuple that must hold one ID.
	Vertices []SameID
}

// JoinKey is an equality between the two sides of a hash join. Both get its affinity, so under text affinity two numbers
// may meet as texts that SQLite compares as numbers. A Filter must then follow.
type JoinKey struct {
	Probe, Build *expr.Expr
	Condition    *expr.Expr // for its affinity and collation, and whether it is IS
}

func (h *HashJoin) describe(p *Pattern) (string, string) {
	var keys []string
	for _, key := range h.Keys {
		keys = append(keys, p.Format("", key.Condition))
	}
	for _, same := range h.Vertices {
		keys = append(keys, p.names[same.A]+" = "+p.names[same.B])
	}
	if len(keys) == 0 {
		return "CrossJoin", p.label(h.Sources[0])
	}
	return "HashJoin", strings.Join(keys, " AND ")
}

// vertexIDs reads a slot as integers.
type vertexIDs struct {
	g    *group
	slot Slot
	out  column.Vector
}

func (v *vertexIDs) eval() *column.Vector {
	v.out.SetIDs(v.g.slot(v.slot), nil)
	return &v.out
}

// compileKeys returns the keys of the build side, or of the probe side.
func (h *HashJoin) compileKeys(w *worker, g *group, build bool) vectors {
	var keys []evaluator
	for _, key := range h.Keys {
		operand := key.Probe
		if build {
			operand = key.Build
		}
		keys = append(keys, w.compileComparand(operand, key.Condition.Affinity, g))
	}
	for _, same := range h.Vertices {
		slot := same.B
		if build {
			slot = same.A
		}
		keys = append(keys, &vertexIDs{g: g, slot: slot})
	}
	return vectors{keys, make(exec.Batch, len(keys))}
}

// hashBuild is the table of a hash join: the distinct keys, and the matches in the order of those.
type hashBuild struct {
	prerequisite
	keys    *exec.Set
	starts  []uint32 // by the number of a key, then the end
	rows    adjacency.Paths
	derived []*exec.Table
	account exec.Account
}

type hashJoin struct {
	*HashJoin
	expander
	w     *worker
	in    *stage
	out   *group
	table *hashBuild
	team  *team[*collector] // opened by the worker that builds

	keys   vectors
	finder hash.Finder
	lists  []adjacency.List
	entry  Slot
}

func (h *HashJoin) open(w *worker, in *stage) (operator, *group) {
	op := &hashJoin{HashJoin: h, w: w, in: in, out: newGroup(in.out), entry: w.privateSlot()}
	op.table, op.keys = sharedPart(&w.shared.builds, h.Sources[0]), h.compileKeys(w, in.out, false)
	op.out.define(op.entry, nil)
	for i, source := range h.Sources {
		w.defineSource(op.out, source, func(out []uint32) { w.kernels.Gather(op.table.rows[i], op.out.slot(op.entry), out) })
	}
	return op, op.out
}

func (h *hashJoin) builders() *team[*collector] {
	if h.team == nil {
		h.team = newTeam(h.Build, h.w.ctx, func(w *worker) *collector {
			keys := h.compileKeys(w, w.last.out, true)
			return w.newCollector(w.rowSlots(h.Sources), func() exec.Batch {
				rows := keys.eval()
				for i := range rows {
					rows[i].DecodeInts()
				}
				return rows
			})
		})
	}
	return h.team
}

func (h *hashJoin) children() []*exec.Node { return h.table.explain(h.builders().leader) }

func (h *hashJoin) start() {
	h.lists = h.lists[:0]
	if h.w.leads {
		h.table.expire(h.w.ctx, h.Reads)
	}
	if !h.table.done.Load() {
		h.finder.Open(nil)
	}
}

func (h *hashJoin) release() {
	h.finder.Open(nil)
	clear(h.keys.batch)
	if h.team != nil {
		h.team.leader.release()
	}
	// A follower that built the table takes the rows of derived sources with it.
	if t := h.table; h.w.leads || h.team != nil {
		t.done.Store(false)
		t.clear()
	}
}

func (t *hashBuild) clear() {
	t.account.Close()
	if t.keys != nil {
		t.keys.Reset()
	}
	t.rows, t.starts, t.derived = nil, nil, nil
}

func (h *hashJoin) build() (*worker, error) {
	team, t := h.builders(), h.table
	defer team.sinks[0].reset()
	t.clear()
	matches, err := collect(team)
	if err == nil {
		err = t.account.Charge(h.w.ctx.Memory, 4*(3+len(h.Sources))*matches.n)
	}
	var numbers []uint32
	if err == nil {
		numbers, err = h.number(matches)
	}
	if err == nil {
		t.derived = team.leader.derived
		t.arrange(matches.ids, numbers)
	}
	return team.leader, err
}

// number enters the keys of the matches, and returns the number of each. That is none for a key that equals nothing.
func (h *hashJoin) number(matches *collection) ([]uint32, error) {
	t, numbers := h.table, make([]uint32, matches.n)
	if t.keys == nil {
		collations := make([]value.Collation, len(h.Keys)+len(h.Vertices))
		for i, key := range h.Keys {
			collations[i] = key.Condition.Collation
		}
		t.keys = exec.NewSet(collations)
	}
	t.keys.Expected = float64(matches.n)
	var keys exec.Batch
	for from := 0; from < matches.vectors.Len(); from += batch {
		keys = matches.vectors.Columns.Slice(from, min(from+batch, matches.n), keys)
		copy(numbers[from:], t.keys.Add(keys))
		for k := range keys {
			for i := 0; (k >= len(h.Keys) || h.Keys[k].Condition.Op == expr.Eq) && i < keys.Len(); i++ {
				if keys[k].IsNull(i) {
					numbers[from+i] = none
				}
			}
		}
		if err := cmp.Or(t.keys.Charge(h.w.ctx.Memory), h.w.ctx.Err()); err != nil {
			return nil, err
		}
	}
	t.keys.TryDirect()
	return numbers, nil
}

// arrange sorts matches by the numbers of their keys.
func (t *hashBuild) arrange(rows adjacency.Paths, numbers []uint32) {
	// Counting one place to the right leaves the starts in place once the matches are dealt.
	t.starts = make([]uint32, max(t.keys.Len(), 1)+1)
	for _, number := range numbers {
		if number != none {
			t.starts[number+1]++
		}
	}
	order := make([]uint32, column.PrefixSums(t.starts[1:]))
	for i, number := range numbers {
		if number != none {
			order[t.starts[number+1]] = uint32(i)
			t.starts[number+1]++
		}
	}
	t.rows = make(adjacency.Paths, len(rows))
	for i := range rows {
		t.rows[i] = make([]uint32, len(order))
		gather(rows[i], order, t.rows[i])
	}
}

func (h *hashJoin) next() bool {
	if h.expander.next >= len(h.lists) {
		if !h.in.pull() || !h.table.await(h.w, h.build) {
			return false
		}
		h.probe()
		h.rewind()
	}
	h.expand(h.w, h.lists)
	h.out.begin(h.owners)
	h.out.put(h.entry, h.entries)
	return true
}

// probe finds the matches of each tuple.
func (h *hashJoin) probe() {
	t := h.table
	for _, source := range h.Sources {
		h.w.derived[source] = t.derived[source]
	}
	h.lists = column.Resize(h.lists, h.in.out.n)
	if len(h.keys.evaluators) == 0 {
		column.Repeat(h.lists, adjacency.List{End: t.starts[1]})
		return
	}
	if h.finder.Table() == nil {
		h.finder.Open(t.keys.Table)
	}
	for i, number := range h.finder.Find(h.keys.eval()) {
		h.lists[i] = adjacency.List{}
		if number != none {
			h.lists[i] = adjacency.List{Start: t.starts[number], End: t.starts[number+1]}
		}
	}
}
