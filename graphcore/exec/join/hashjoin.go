package join

import (
	"cmp"
	"strings"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/hash"
	"github.com/aplusdb/aplus/graphcore/exec/list"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// HashJoin extends each tuple by those matches of another pipeline whose keys equal the tuple's.
// Without keys it is a cross join.
type HashJoin struct {
	Build   *pipeline.Pipeline // has no weights
	Sources []int              // that Build binds
	Reads   pipeline.Reads
	Keys    []Key
	// Vertices holds further keys: a slot of the match and one of the tuple that must hold one ID.
	Vertices []eval.SameID
}

// Key is an equality between the two sides of a hash join. Both get its affinity, so under text affinity two numbers
// may meet as texts that SQLite compares as numbers. A Filter must then follow.
type Key struct {
	Probe, Build *expr.Expr
	Condition    *expr.Expr // for its affinity and collation, and whether it is IS
	// Passed says that the scan which gives Probe asks for the range of the keys.
	Passed bool
}

// Describe implements pipeline.Step.
func (h *HashJoin) Describe(p *pipeline.Pattern) (string, string) {
	var keys []string
	for _, key := range h.Keys {
		keys = append(keys, p.Format("", key.Condition))
	}
	for _, same := range h.Vertices {
		keys = append(keys, p.SlotName(same.A)+" = "+p.SlotName(same.B))
	}
	if len(keys) == 0 {
		return "CrossJoin", p.Label(h.Sources[0])
	}
	return "HashJoin", strings.Join(keys, " AND ")
}

// vertexIDs reads a slot as integers.
type vertexIDs struct {
	g    *pipeline.Group
	slot pipeline.Slot
	out  column.Vector
}

func (v *vertexIDs) Eval() *column.Vector {
	v.out.SetIDs(v.g.Slot(v.slot), nil)
	return &v.out
}

// compileKeys returns the keys of the build side, or of the probe side.
func (h *HashJoin) compileKeys(w *pipeline.Worker, g *pipeline.Group, build bool) eval.Vectors {
	var keys []eval.Evaluator
	for _, key := range h.Keys {
		operand := key.Probe
		if build {
			operand = key.Build
		}
		keys = append(keys, eval.CompileComparand(w, operand, key.Condition.Affinity, g))
	}
	for _, same := range h.Vertices {
		slot := same.B
		if build {
			slot = same.A
		}
		keys = append(keys, &vertexIDs{g: g, slot: slot})
	}
	return eval.Vectors{Evaluators: keys, Batch: make(exec.Batch, len(keys))}
}

// hashBuild is the table of a hash join: the distinct keys, and the matches in the order of those.
type hashBuild struct {
	pipeline.Prerequisite
	keys    *exec.Set
	starts  []uint32 // by the number of a key, then the end
	rows    adjacency.Paths
	derived []*exec.Table
	ranges  [][2]value.Value // by key, for those that are passed
	account exec.Account
}

// KeyRange returns the least and the greatest value of a key that is passed.
func (t *hashBuild) KeyRange(key int) (low, high value.Value) {
	return t.ranges[key][0], t.ranges[key][1]
}

func (t *hashBuild) findRanges(keys []Key) {
	t.ranges = make([][2]value.Value, len(keys))
	for k, key := range keys {
		low, high := &t.ranges[k][0], &t.ranges[k][1]
		for number := 0; key.Passed && number < t.keys.Len(); number++ {
			v := t.keys.Value(number, k)
			if v.IsNull() {
				continue
			}
			if low.IsNull() || value.Compare(v, *low, value.Binary) < 0 {
				*low = v
			}
			if value.Compare(v, *high, value.Binary) > 0 {
				*high = v
			}
		}
	}
}

type hashJoin struct {
	*HashJoin
	list.Expander
	w     *pipeline.Worker
	in    *pipeline.Node
	out   *pipeline.Group
	table *hashBuild
	team  *pipeline.Team[*pipeline.Collector] // opened by the worker that builds

	keys   eval.Vectors
	finder hash.Finder
	lists  []adjacency.List
	entry  pipeline.Slot
}

// Open implements pipeline.Step.
func (h *HashJoin) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	op := &hashJoin{HashJoin: h, w: w, in: in, out: pipeline.NewGroup(in.Out), entry: w.PrivateSlot()}
	op.table, op.keys = pipeline.SharedPart[hashBuild](w, h.Sources[0]), h.compileKeys(w, in.Out, false)
	op.out.Define(op.entry, nil)
	for i, source := range h.Sources {
		w.DefineSource(op.out, source, func(out []uint32) { w.Kernels.Gather(op.table.rows[i], op.out.Slot(op.entry), out) })
	}
	return op, op.out
}

func (h *hashJoin) builders() *pipeline.Team[*pipeline.Collector] {
	if h.team == nil {
		h.team = pipeline.NewTeam(h.Build, h.w.Context, func(w *pipeline.Worker) *pipeline.Collector {
			keys := h.compileKeys(w, w.Last.Out, true)
			return w.NewCollector(w.RowSlots(h.Sources), func() exec.Batch {
				rows := keys.Eval()
				for i := range rows {
					rows[i].DecodeInts()
				}
				return rows
			})
		})
	}
	return h.team
}

func (h *hashJoin) Children() []*exec.Node { return h.table.Explain(h.builders().Leader) }

func (h *hashJoin) Start() {
	h.lists = h.lists[:0]
	if h.w.Leads {
		h.table.Expire(h.w.Context, h.Reads)
	}
	if !h.table.Done.Load() {
		h.finder.Open(nil)
	}
}

func (h *hashJoin) Release() {
	h.finder.Open(nil)
	clear(h.keys.Batch)
	if h.team != nil {
		h.team.Leader.Release()
	}
	// A follower that built the table takes the rows of derived sources with it.
	if t := h.table; h.w.Leads || h.team != nil {
		t.Done.Store(false)
		t.clear()
	}
}

func (t *hashBuild) clear() {
	t.account.Close()
	if t.keys != nil {
		t.keys.Reset()
	}
	t.rows = nil
	t.starts = nil
	t.derived = nil
	t.ranges = nil
}

func (h *hashJoin) build() (*pipeline.Worker, error) {
	team, t := h.builders(), h.table
	defer team.Sinks[0].Reset()
	t.clear()
	matches, err := pipeline.Collect(team)
	if err == nil {
		err = t.account.Hold(h.w.Context.Memory, 4*(3+len(h.Sources))*matches.N)
	}
	var numbers []uint32
	if err == nil {
		numbers, err = h.number(matches)
	}
	if err == nil {
		t.derived = team.Leader.Derived
		t.arrange(t.account.Arena(h.w.Context.Memory), matches.IDs, numbers)
		t.findRanges(h.Keys)
	}
	return team.Leader, err
}

// number enters the keys of the matches, and returns the number of each. That is none for a key that equals nothing.
func (h *hashJoin) number(matches *pipeline.Collection) ([]uint32, error) {
	t := h.table
	numbers := spill.Make[uint32](t.account.Arena(h.w.Context.Memory), matches.N)
	if t.keys == nil {
		collations := make([]value.Collation, len(h.Keys)+len(h.Vertices))
		for i, key := range h.Keys {
			collations[i] = key.Condition.Collation
		}
		t.keys = exec.NewSet(h.w.Context, collations)
	}
	t.keys.Expected = float64(matches.N)
	var keys exec.Batch
	for from := 0; from < matches.Vectors.Len(); from += keys.Len() {
		keys = matches.Vectors.Columns.Slice(from, min(from+h.w.Context.AddSize(t.keys.Table), matches.N), keys)
		copy(numbers[from:], t.keys.Add(keys))
		for k := range keys {
			if k >= len(h.Keys) || h.Keys[k].Condition.Op == expr.Eq {
				dropNulls(&keys[k], numbers[from:])
			}
		}
		if err := cmp.Or(t.keys.Charge(h.w.Context.Memory), h.w.Context.Err()); err != nil {
			return nil, err
		}
	}
	t.keys.TryDirect()
	return numbers, nil
}

// dropNulls takes their numbers from the matches that have NULL as a key.
func dropNulls(keys *column.Vector, numbers []uint32) {
	for i := range keys.Len() {
		if keys.IsNull(i) {
			numbers[i] = column.None
		}
	}
}

// arrange sorts matches by the numbers of their keys.
func (t *hashBuild) arrange(mem *spill.Arena, rows adjacency.Paths, numbers []uint32) {
	// Counting one place to the right leaves the starts in place once the matches are distributed.
	t.starts = spill.Make[uint32](mem, max(t.keys.Len(), 1)+1)
	for _, number := range numbers {
		if number != column.None {
			t.starts[number+1]++
		}
	}
	order := spill.Make[uint32](mem, int(column.PrefixSums(t.starts[1:])))
	for i, number := range numbers {
		if number != column.None {
			order[t.starts[number+1]] = uint32(i)
			t.starts[number+1]++
		}
	}
	t.rows = make(adjacency.Paths, len(rows))
	for i := range rows {
		t.rows[i] = spill.Make[uint32](mem, len(order))
		column.GatherItems(rows[i], order, t.rows[i])
	}
}

func (h *hashJoin) Next() bool {
	if h.Expander.Next >= len(h.lists) {
		if !h.in.Pull() || !h.table.Await(h.w, h.build) {
			return false
		}
		h.probe()
		h.Rewind()
	}
	h.Expand(h.w, h.lists)
	h.out.Begin(h.Owners)
	h.out.Put(h.entry, h.Entries)
	return true
}

// probe finds the matches of each tuple.
func (h *hashJoin) probe() {
	t := h.table
	for _, source := range h.Sources {
		h.w.Derived[source] = t.derived[source]
	}
	h.lists = column.Resize(h.lists, h.in.Out.N)
	if len(h.keys.Evaluators) == 0 {
		column.Repeat(h.lists, adjacency.List{End: t.starts[1]})
		return
	}
	if h.finder.Table() == nil {
		h.finder.Open(t.keys.Table)
	}
	for i, number := range h.finder.Find(h.keys.Eval()) {
		h.lists[i] = adjacency.List{}
		if number != column.None {
			h.lists[i] = adjacency.List{Start: t.starts[number], End: t.starts[number+1]}
		}
	}
}
