package lbp

import (
	"math/bits"
	"strings"

	"github.com/aplusdb/aplus/graphcore/adjacency"
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// HashJoin extends each tuple by those matches of another pipeline whose keys have the same hash as
// the tuple's. A Filter must follow that tests the keys themselves. Without keys it is a cross join.
type HashJoin struct {
	Build   *Pipeline // has no weights
	Sources []int     // that Build binds
	Reads   Reads
	Keys    []JoinKey
	// Vertices holds further keys: a slot of the match and one of the tuple that must hold one ID. A SameID must follow.
	Vertices []SameID
}

// JoinKey is an equality between the two sides of a hash join.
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

// hasher hashes the keys of a group's tuples. 0 stands for a key that matches nothing.
type hasher struct {
	g      *group
	keys   []JoinKey
	values []evaluator
	slots  []Slot
	hashes []uint32
}

// newHasher returns the hasher for the build side of a join, or for its probe side.
func (w *worker) newHasher(join *HashJoin, g *group, build bool) hasher {
	h := hasher{g: g, keys: join.Keys}
	for _, key := range join.Keys {
		operand := key.Probe
		if build {
			operand = key.Build
		}
		h.values = append(h.values, w.compileComparand(operand, key.Condition.Affinity, g))
	}
	for _, same := range join.Vertices {
		slot := same.B
		if build {
			slot = same.A
		}
		h.slots = append(h.slots, slot)
	}
	return h
}

func mixHash(before uint32, hash uint64) uint32 { return (before*0x9e3779b1 + uint32(hash)) | 1 }

func (h *hasher) hash(n int) []uint32 {
	h.hashes = column.Resize(h.hashes, n)
	column.Repeat(h.hashes, 1)
	for _, slot := range h.slots {
		for i, id := range h.g.slot(slot) {
			h.hashes[i] = mixHash(h.hashes[i], value.HashInt(int64(id)))
		}
	}
	for k, key := range h.keys {
		v := h.values[k].eval()
		v.DecodeInts()
		if !v.Numeric() {
			v.Widen()
		}
		for i, before := range h.hashes {
			var hash uint64
			switch {
			case before == 0 || (key.Condition.Op == expr.Eq && v.IsNull(i)):
				h.hashes[i] = 0
				continue
			case v.Encoding == column.Ints && v.Words[i] != null:
				hash = value.HashInt(v.Words[i])
			default:
				hash = value.Hash(v.Value(i), key.Condition.Collation)
			}
			h.hashes[i] = mixHash(before, hash)
		}
	}
	return h.hashes
}

// hashBuild is the table of a hash join: the matches in the order of their buckets.
type hashBuild struct {
	prerequisite
	rows    adjacency.Paths
	hashes  []uint32
	starts  []uint32
	shift   int
	derived []*exec.Buffer
	account exec.Account
}

type hashJoin struct {
	*HashJoin
	hasher
	expander
	w     *worker
	in    *stage
	out   *group
	table *hashBuild
	team  *team[*collector] // opened by the worker that builds

	lists []adjacency.List
	entry Slot
}

func (h *HashJoin) open(w *worker, in *stage) (operator, *group) {
	op := &hashJoin{HashJoin: h, w: w, in: in, out: newGroup(in.out), entry: w.privateSlot(), table: sharedPart(&w.shared.builds, h.Sources[0])}
	op.hasher = w.newHasher(h, in.out, false)
	op.out.define(op.entry, nil)
	for i, source := range h.Sources {
		w.defineSource(op.out, source, func(out []uint32) { gather(op.table.rows[i], op.out.slot(op.entry), out) })
	}
	return op, op.out
}

func (h *hashJoin) builders() *team[*collector] {
	if h.team == nil {
		h.team = newTeam(h.Build, h.w.ctx, func(w *worker) *collector {
			g, slot := w.last.out, w.privateSlot()
			keys := w.newHasher(h.HashJoin, g, true)
			g.define(slot, func(out []uint32) { copy(out, keys.hash(g.n)) })
			return w.newCollector(append(w.rowSlots(h.Sources), slot), nil)
		})
	}
	return h.team
}

func (h *hashJoin) children() []*exec.Node { return h.table.explain(h.builders().leader) }

func (h *hashJoin) start() {
	if h.lists = h.lists[:0]; h.w.leads {
		h.table.expire(h.w.ctx, h.Reads)
	}
}

func (h *hashJoin) release() {
	if h.team != nil {
		h.team.leader.release()
	}
	// A follower that built the table takes the rows of derived sources with it.
	if t := h.table; h.w.leads || h.team != nil {
		t.done.Store(false)
		t.account.Close()
		t.rows, t.hashes, t.starts, t.derived = nil, nil, nil, nil
	}
}

func (h *hashJoin) build() (*worker, error) {
	team, t := h.builders(), h.table
	defer team.sinks[0].reset()
	matches, err := collect(team)
	if err == nil {
		t.account.Close()
		err = t.account.Charge(h.w.ctx.Memory, 4*(3+len(h.Sources))*matches.n)
	}
	if err == nil {
		t.derived = team.leader.derived
		t.arrange(matches.ids[:len(h.Sources)], matches.ids[len(h.Sources)])
	}
	return team.leader, err
}

// arrange sorts matches into buckets, and leaves out those whose hash is 0.
func (t *hashBuild) arrange(rows adjacency.Paths, hashes []uint32) {
	t.shift = 32 - bits.Len(uint(len(hashes)))
	t.starts = make([]uint32, 1<<(32-t.shift)+1)
	for _, hash := range hashes {
		t.starts[hash>>t.shift+1] += uint32(count(hash != 0))
	}
	order := make([]uint32, column.PrefixSums(t.starts[1:]))
	for i, hash := range hashes {
		if next := &t.starts[hash>>t.shift+1]; hash != 0 {
			order[*next] = uint32(i)
			*next++
		}
	}
	t.rows, t.hashes = make(adjacency.Paths, len(rows)), make([]uint32, len(order))
	gather(hashes, order, t.hashes)
	for i := range rows {
		t.rows[i] = make([]uint32, len(order))
		gather(rows[i], order, t.rows[i])
	}
}

func (h *hashJoin) next() bool {
	t := h.table
	if h.expander.next >= len(h.lists) {
		if !h.in.pull() || !t.await(h.w, h.build) {
			return false
		}
		for _, source := range h.Sources {
			h.w.derived[source] = t.derived[source]
		}
		h.lists = column.Resize(h.lists, h.in.out.n)
		for i, hash := range h.hash(h.in.out.n) {
			if h.lists[i] = (adjacency.List{}); hash != 0 {
				h.lists[i] = adjacency.List{Start: t.starts[hash>>t.shift], End: t.starts[hash>>t.shift+1]}
			}
		}
		h.rewind()
	}
	h.expand(h.w, h.lists)
	k := 0
	for i, entry := range h.entries {
		owner := h.owners[i]
		h.entries[k], h.owners[k] = entry, owner
		k += count(t.hashes[entry] == h.hashes[owner])
	}
	h.out.begin(h.owners[:k])
	h.out.put(h.entry, h.entries[:k])
	return true
}
