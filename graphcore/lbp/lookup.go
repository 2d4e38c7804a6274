package lbp

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Key is what a lookup seeks: the values of Parts or, if Among is set, each value of that IN in turn.
type Key struct {
	Among *expr.Expr // an In or an uncorrelated InQuery
	Parts []Comparand
}

func (k *Key) format(p *Pattern) string {
	var list []*expr.Expr
	if k.Among != nil {
		list = append(list, k.Among)
	}
	for _, part := range k.Parts {
		list = append(list, part.Expr)
	}
	return p.Format(", ", list...)
}

// keyReader gives the keys of each tuple of a group, one after the other.
type keyReader struct {
	tuple
	key   *Key
	among []value.Value // what is left for the current tuple
	spare []value.Value
	at    int // the tuple of the last key; at least end when there is none
	end   int
	parts []value.Value
}

func (w *worker) newKeyReader(key *Key, g *group) keyReader {
	return keyReader{tuple: tuple{w: w, g: g}, key: key}
}

// rewind goes before the first tuple of a new batch.
func (k *keyReader) rewind() { k.at, k.end, k.among = -1, k.g.n, nil }

// only is rewind for the keys of one tuple.
func (k *keyReader) only(tuple int) { k.at, k.end, k.among = tuple-1, tuple+1, nil }

// id returns the ID of the current key in the key space of a link, or none.
func (k *keyReader) id(source, link int) uint32 {
	t := k.w.tables[source]
	return t.IDs(link).Dictionary().Lookup(t.Links()[link].Space.Key(func(i int) value.Value { return k.parts[i] }))
}

// next sets k.parts to the next key that has no NULL, and returns false at the end of the batch.
func (k *keyReader) next() bool {
	for k.w.err == nil {
		if len(k.among) == 0 {
			if k.at++; k.at >= k.end {
				return false
			}
			if k.key.Among != nil && !k.list() {
				continue
			}
		}
		k.parts = k.parts[:0]
		if k.key.Among != nil {
			k.parts, k.among = append(k.parts, k.among[0]), k.among[1:]
		}
		for _, part := range k.key.Parts {
			k.parts = append(k.parts, part.Affinity.Apply(k.value(part.Expr, k.at)))
		}
		if !slices.ContainsFunc(k.parts, value.Value.IsNull) {
			return true
		}
	}
	return false
}

// list finds the distinct values of the IN, ascending, and reports whether there are any.
func (k *keyReader) list() bool {
	in := k.key.Among
	k.spare = k.spare[:0]
	if in.Op == expr.InQuery {
		values, err := k.w.ctx.InValues(in)
		k.w.fail(err)
		k.spare = append(k.spare, values...)
	}
	for i := 1; in.Op == expr.In && i < len(in.Args); i++ {
		k.spare = append(k.spare, in.Affinity.Apply(k.value(in.Args[i], k.at)))
	}
	compare := func(a, b value.Value) int { return value.Compare(a, b, in.Collation) }
	slices.SortFunc(k.spare, compare)
	k.among = slices.CompactFunc(k.spare, func(a, b value.Value) bool { return compare(a, b) == 0 })
	return len(k.among) > 0
}

// Lookup puts the ID that a key has in the key space of a link in a slot.
type Lookup struct {
	Source, Link int
	Key          Key
	Slot         Slot
}

func (l *Lookup) describe(p *Pattern) (string, string) {
	if l.Key.Among != nil {
		return "Lookup", l.Key.format(p)
	}
	return "Lookup", p.names[l.Slot] + " = " + l.Key.format(p)
}

type lookup struct {
	*Lookup
	in   *stage
	out  *group
	keys keyReader
	// column, if set, reads a key that is one column. Its codes may be the IDs already.
	column  evaluator
	more    bool
	ids, up []uint32
}

func (l *Lookup) open(w *worker, in *stage) (operator, *group) {
	op := &lookup{Lookup: l, in: in, out: newGroup(in.out), keys: w.newKeyReader(&l.Key, in.out)}
	op.out.define(l.Slot, nil)
	if parts := l.Key.Parts; len(parts) == 1 && parts[0].Expr.Op == expr.Column && w.vectorizes(parts[0].Expr) {
		op.column = w.compile(parts[0].Expr, in.out)
	}
	return op, op.out
}

func (l *lookup) start()   { l.more = false }
func (l *lookup) release() { l.keys.spare = column.Emptied(l.keys.spare) }

// takeCodes gives the tuples of a whole batch, if their keys came from the key space.
func (l *lookup) takeCodes(keys *column.Vector) bool {
	t := l.keys.w.tables[l.Source]
	if keys.Encoding != column.Codes || keys.Dict != t.IDs(l.Link).Dictionary() {
		return false
	}
	if !exec.Unaffected(keys, l.Key.Parts[0].Affinity) {
		return false
	}
	l.ids, l.up = l.ids[:0], l.up[:0]
	for i, code := range keys.Words {
		if code != null {
			l.ids = append(l.ids, uint32(code))
			l.up = append(l.up, uint32(i))
		}
	}
	l.out.begin(l.up)
	l.out.put(l.Slot, l.ids)
	return true
}

func (l *lookup) next() bool {
	if !l.more {
		if !l.in.pull() {
			return false
		}
		if l.column != nil && l.takeCodes(l.column.eval()) {
			return true
		}
		l.keys.rewind()
	}
	l.ids, l.up = l.ids[:0], l.up[:0]
	for l.more = true; l.more && len(l.ids) < batch; {
		if l.more = l.keys.next(); !l.more {
			break
		}
		if id := l.keys.id(l.Source, l.Link); id != none {
			l.ids, l.up = append(l.ids, id), append(l.up, uint32(l.keys.at))
		}
	}
	l.out.begin(l.up)
	l.out.put(l.Slot, l.ids)
	return true
}
