package eval

import (
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/column/isotime"
	"github.com/aplusdb/aplus/graphcore/value"
)

// repeats counts the tuples that one run has given an evaluator.
type repeats struct {
	seen int
	run  uint64
}

// add counts a batch, and reports whether it is the first of a run.
func (r *repeats) add(w *pipeline.Worker, n int) (first bool) {
	first = r.run != w.Run
	if first {
		r.run, r.seen = w.Run, 0
	}
	r.seen += n
	return first
}

// newSubgroup returns a group for some tuples of g, which is the home of all that e reads.
func newSubgroup(w *pipeline.Worker, e *expr.Expr, g *pipeline.Group) *pipeline.Group {
	sub := pipeline.NewGroup(g)
	e.Walk(func(part *expr.Expr) bool {
		if part.Op == expr.Column {
			sub.Define(slotOf(w, part.Source, part.Index), nil)
		}
		return true
	})
	return sub
}

// perParent computes an expression of an ancestor group once for each ancestor that has tuples left. Unlike inherited,
// it never looks at the others, for which the expression might fail.
type perParent struct {
	g, firsts *pipeline.Group
	ancestor  pipeline.Slot
	of        Evaluator
	places    []uint32
	out       column.Vector
}

func compilePerParent(w *pipeline.Worker, e *expr.Expr, g, home *pipeline.Group) Evaluator {
	p := &perParent{g: g, firsts: newSubgroup(w, e, g), ancestor: w.PrivateSlot()}
	home.Define(p.ancestor, func(out []uint32) { column.Ascend(out, 0) })
	p.of = Compile(w, e, p.firsts)
	return p
}

func (p *perParent) Eval() *column.Vector {
	ancestors := p.g.Slot(p.ancestor)
	p.places = column.Resize(p.places, len(ancestors))
	firsts := p.firsts.RoomForParents(len(ancestors))
	k := 0
	last := uint32(column.None)
	for i, ancestor := range ancestors {
		firsts[k] = uint32(i)
		k += column.Bit(ancestor != last)
		p.places[i], last = uint32(k-1), ancestor
	}
	p.firsts.Begin(firsts[:k])
	p.out.Pick(p.of.Eval(), p.places)
	return &p.out
}

// memo computes an expression of one stored table once for each key in a run. The key is the code or the day of the
// only column that the expression reads, or else the row. It starts once there have been more tuples than keys.
type memo struct {
	w      *pipeline.Worker
	g      *pipeline.Group
	source int
	// only, if set, is the one column that the expression reads.
	only    *expr.Expr
	operand Evaluator
	byRow   bool // rows may be keys

	misses   *pipeline.Group // the first tuple of each key that is not known yet
	ofMisses Evaluator

	repeats
	refused bool     // by the budget, in this run
	known   []uint32 // by key: one more than a place in results
	results column.Vector
	texts   *column.Dictionary
	account exec.Account

	keys, places []uint32
	out          column.Vector
}

const (
	// mostKeys bounds the table of a memo.
	mostKeys = 1 << 24
	// memoDays is the number of dates around 1970 that are keys.
	memoDays = 1 << 16
	// leastRepeats is the number of tuples below which a memo never pays.
	leastRepeats = 64
)

// newMemo returns the memo for e, or nil if e does not read just one stored table.
func newMemo(w *pipeline.Worker, e *expr.Expr, g *pipeline.Group, byRow bool) *memo {
	source := bits.TrailingZeros64(e.Sources())
	if bits.OnesCount64(e.Sources()) != 1 || w.Sources[source].Plan != nil || g.Memoized {
		return nil
	}
	if e.Volatile() || w.Context.Off.Has(exec.Vectorize) {
		return nil
	}
	m := &memo{w: w, g: g, source: source, only: onlyColumn(e)}
	// An edge that was only counted has no row. Nothing but its links can then be read.
	m.byRow = byRow && e.Any(func(part *expr.Expr) bool {
		return part.Op == expr.Column && w.Sources[source].LinkOf(part.Index) < 0
	})
	if m.only != nil {
		m.operand = Compile(w, m.only, g)
	} else if !m.byRow {
		return nil
	}
	m.misses = newSubgroup(w, e, g)
	m.misses.Memoized = true
	m.ofMisses = Compile(w, e, m.misses)
	w.OnRelease(m.forget)
	return m
}

// onlyColumn returns the column that alone decides the value of e, or nil.
func onlyColumn(e *expr.Expr) (only *expr.Expr) {
	several := e.Any(func(part *expr.Expr) bool {
		if part.Op == expr.Column && only == nil {
			only = part
		}
		return part.Op == expr.Column && !expr.Equal(part, only)
	})
	if several {
		return nil
	}
	return only
}

func (m *memo) forget() {
	m.known = nil
	m.results = column.Vector{}
	m.texts = nil
	m.refused = false
	m.account.Close()
}

// Eval returns the values of the expression, or nil if the caller must compute them.
func (m *memo) Eval() *column.Vector {
	if m.add(m.w, m.g.N) {
		m.forget()
	}
	if m.refused || m.seen < leastRepeats || !m.findKeys() {
		return nil
	}
	m.places = column.Resize(m.places, m.g.N)
	m.w.Kernels.Gather(m.known, m.keys, m.places)
	misses := m.misses.RoomForParents(m.g.N)[:0]
	given := uint32(m.results.Len())
	for i, place := range m.places {
		if place == 0 {
			if m.known[m.keys[i]] == 0 {
				misses = append(misses, uint32(i))
				m.known[m.keys[i]] = given + uint32(len(misses))
			}
			place = m.known[m.keys[i]]
		}
		m.places[i] = place - 1
	}
	if len(misses) > 0 {
		m.misses.Begin(misses)
		m.keep(m.ofMisses.Eval())
	}
	m.out.Pick(&m.results, m.places)
	return &m.out
}

// findKeys leaves the key of each tuple in m.keys, and reports whether they have keys that must repeat.
func (m *memo) findKeys() bool {
	t := m.w.Tables[m.source]
	var values *column.Column
	if m.only != nil {
		values = t.Column(m.only.Index)
	}
	m.keys = column.Resize(m.keys, m.g.N)
	switch {
	case values != nil && values.Encoding() == column.Codes:
		return m.reserve(values.Dictionary().Len()) && m.keyWords(0)
	case values != nil && values.Encoding() == column.Times && values.Dictionary().Format() == isotime.Date:
		return m.reserve(memoDays) && m.keyWords(-memoDays/2)
	case !m.byRow || !m.reserve(int(t.Len())):
		return false
	}
	for i, row := range m.g.Slot(m.w.Sources[m.source].Row) {
		m.keys[i] = row + 1 // none wraps to 0
	}
	return true
}

// reserve makes room for so many keys and NULL, if they must repeat.
func (m *memo) reserve(keys int) bool {
	if m.known == nil && m.seen > keys && keys <= mostKeys {
		m.refused = m.account.Charge(m.w.Context.Memory, 4*keys) != nil
		if !m.refused {
			m.known = make([]uint32, keys+1)
		}
	}
	return m.known != nil
}

// keyWords makes the operand's words from least on the keys. It reports false if one lies outside.
func (m *memo) keyWords(least int64) bool {
	var most uint64
	for i, word := range m.operand.Eval().Words {
		key := uint64(word-least+1) & -uint64(column.Bit(word != column.NullWord))
		if word != column.NullWord && word < least {
			return false
		}
		m.keys[i], most = uint32(key), max(most, key)
	}
	return most < uint64(len(m.known))
}

// keep adds new results. It gives texts codes, so that those who compare or group them need not look at their bytes.
func (m *memo) keep(results *column.Vector) {
	bytes := exec.VectorBytes(results)
	notText := func(v value.Value) bool { return !v.IsNull() && (v.Kind() != value.Text || v.IsJSON()) }
	if results.Encoding == column.Mixed && !slices.ContainsFunc(results.Values, notText) {
		if m.texts == nil {
			m.texts = new(column.Dictionary)
		}
		results.Intern(m.texts)
	}
	m.results.Append(results)
	m.refused = m.account.Charge(m.w.Context.Memory, bytes) != nil
}

// memoized is an evaluator that turns to a memo where it can.
type memoized struct {
	memo    *memo
	general Evaluator
}

func (m *memoized) Eval() *column.Vector {
	if v := m.memo.Eval(); v != nil {
		return v
	}
	return m.general.Eval()
}
