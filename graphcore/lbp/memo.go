package lbp

import (
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/column/isotime"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// repeats counts the tuples that one run has given an evaluator.
type repeats struct {
	seen int
	run  uint64
}

// add counts a batch, and reports whether it is the first of a run.
func (r *repeats) add(w *worker, n int) (first bool) {
	first = r.run != w.run
	if first {
		r.run, r.seen = w.run, 0
	}
	r.seen += n
	return first
}

// newSubgroup returns a group for some tuples of g, which is the home of all that e reads.
func (w *worker) newSubgroup(e *expr.Expr, g *group) *group {
	sub := newGroup(g)
	e.Walk(func(part *expr.Expr) bool {
		if part.Op == expr.Column {
			sub.define(w.slotOf(part.Source, part.Index), nil)
		}
		return true
	})
	return sub
}

// perParent computes an expression of an ancestor group once for each ancestor that has tuples left. Unlike inherited,
// it never looks at the others, for which the expression might fail.
type perParent struct {
	g, firsts *group
	ancestor  Slot
	of        evaluator
	places    []uint32
	out       column.Vector
}

func (w *worker) compilePerParent(e *expr.Expr, g, home *group) evaluator {
	p := &perParent{g: g, firsts: w.newSubgroup(e, g), ancestor: w.privateSlot()}
	home.define(p.ancestor, func(out []uint32) { iota32(out, 0) })
	p.of = w.compile(e, p.firsts)
	return p
}

func (p *perParent) eval() *column.Vector {
	ancestors := p.g.slot(p.ancestor)
	p.places = column.Resize(p.places, len(ancestors))
	firsts, k, last := p.firsts.roomForParents(len(ancestors)), 0, uint32(none)
	for i, ancestor := range ancestors {
		firsts[k] = uint32(i)
		k += count(ancestor != last)
		p.places[i], last = uint32(k-1), ancestor
	}
	p.firsts.begin(firsts[:k])
	p.out.Pick(p.of.eval(), p.places)
	return &p.out
}

// memo computes an expression of one stored table once for each key in a run. The key is the code or the day of the
// only column that the expression reads, or else the row. It starts once there have been more tuples than keys.
type memo struct {
	w      *worker
	g      *group
	source int
	// only, if set, is the one column that the expression reads.
	only    *expr.Expr
	operand evaluator
	byRow   bool // rows may be keys

	misses   *group // the first tuple of each key that is not known yet
	ofMisses evaluator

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
func (w *worker) newMemo(e *expr.Expr, g *group, byRow bool) *memo {
	source := bits.TrailingZeros64(e.Sources())
	if bits.OnesCount64(e.Sources()) != 1 || w.Sources[source].Plan != nil || g.memoized {
		return nil
	}
	if e.Volatile() || w.ctx.Off.Has(exec.Vectorize) {
		return nil
	}
	m := &memo{w: w, g: g, source: source, only: onlyColumn(e)}
	// An edge that was only counted has no row. Nothing but its links can then be read.
	m.byRow = byRow && e.Any(func(part *expr.Expr) bool {
		return part.Op == expr.Column && w.Sources[source].LinkOf(part.Index) < 0
	})
	if m.only != nil {
		m.operand = w.compile(m.only, g)
	} else if !m.byRow {
		return nil
	}
	m.misses = w.newSubgroup(e, g)
	m.misses.memoized = true
	m.ofMisses = w.compile(e, m.misses)
	w.memos = append(w.memos, m)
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
	m.known, m.results, m.texts, m.refused = nil, column.Vector{}, nil, false
	m.account.Close()
}

// eval returns the values of the expression, or nil if the caller must compute them.
func (m *memo) eval() *column.Vector {
	if m.add(m.w, m.g.n) {
		m.forget()
	}
	if m.refused || m.seen < leastRepeats || !m.findKeys() {
		return nil
	}
	m.places = column.Resize(m.places, m.g.n)
	m.w.kernels.Gather(m.known, m.keys, m.places)
	misses, given := m.misses.roomForParents(m.g.n)[:0], uint32(m.results.Len())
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
		m.misses.begin(misses)
		m.keep(m.ofMisses.eval())
	}
	m.out.Pick(&m.results, m.places)
	return &m.out
}

// findKeys leaves the key of each tuple in m.keys, and reports whether they have keys that must repeat.
func (m *memo) findKeys() bool {
	t := m.w.tables[m.source]
	var values *column.Column
	if m.only != nil {
		values = t.Column(m.only.Index)
	}
	m.keys = column.Resize(m.keys, m.g.n)
	switch {
	case values != nil && values.Encoding() == column.Codes:
		return m.reserve(values.Dictionary().Len()) && m.keyWords(0)
	case values != nil && values.Encoding() == column.Times && values.Dictionary().Format() == isotime.Date:
		return m.reserve(memoDays) && m.keyWords(-memoDays/2)
	case !m.byRow || !m.reserve(int(t.Len())):
		return false
	}
	for i, row := range m.g.slot(m.w.Sources[m.source].Row) {
		m.keys[i] = row + 1 // none wraps to 0
	}
	return true
}

// reserve makes room for so many keys and NULL, if they must repeat.
func (m *memo) reserve(keys int) bool {
	if m.known == nil && m.seen > keys && keys <= mostKeys {
		m.refused = m.account.Charge(m.w.ctx.Memory, 4*keys) != nil
		if !m.refused {
			m.known = make([]uint32, keys+1)
		}
	}
	return m.known != nil
}

// keyWords makes the operand's words from least on the keys. It reports false if one lies outside.
func (m *memo) keyWords(least int64) bool {
	var most uint64
	for i, word := range m.operand.eval().Words {
		key := uint64(word-least+1) & -uint64(count(word != null))
		if word != null && word < least {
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
	m.refused = m.account.Charge(m.w.ctx.Memory, bytes) != nil
}

// memoized is an evaluator that turns to a memo where it can.
type memoized struct {
	memo    *memo
	general evaluator
}

func (m *memoized) eval() *column.Vector {
	if v := m.memo.eval(); v != nil {
		return v
	}
	return m.general.eval()
}
