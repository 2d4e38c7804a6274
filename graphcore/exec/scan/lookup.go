package scan

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Key is what a lookup seeks: the values of Parts or, if Among is set, each value of that IN in turn.
type Key struct {
	Among *expr.Expr // an In or an uncorrelated InQuery
	Parts []eval.Comparand
}

func (k *Key) format(p *pipeline.Pattern) string {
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
	eval.Tuple
	key   *Key
	among []value.Value // what is left for the current tuple
	spare []value.Value
	at    int // the tuple of the last key; at least end when there is none
	end   int
	parts []value.Value
}

func newKeyReader(w *pipeline.Worker, key *Key, g *pipeline.Group) keyReader {
	return keyReader{Tuple: eval.Tuple{Worker: w, Group: g}, key: key}
}

// rewind goes before the first tuple of a new batch.
func (k *keyReader) rewind() { k.at, k.end, k.among = -1, k.Group.N, nil }

// only is rewind for the keys of one tuple.
func (k *keyReader) only(tuple int) { k.at, k.end, k.among = tuple-1, tuple+1, nil }

// id returns the ID of the current key in the key space of a link, or none.
func (k *keyReader) id(source, link int) uint32 {
	t := k.Worker.Tables[source]
	return t.IDs(link).Dictionary().Lookup(t.Links()[link].Space.Key(func(i int) value.Value { return k.parts[i] }))
}

// Next sets k.parts to the next key that has no NULL, and returns false at the end of the batch.
func (k *keyReader) Next() bool {
	for k.Worker.Err == nil {
		if len(k.among) == 0 {
			k.at++
			if k.at >= k.end {
				return false
			}
			if k.key.Among != nil && !k.list() {
				continue
			}
		}
		k.parts = k.parts[:0]
		if k.key.Among != nil {
			k.parts = append(k.parts, k.among[0])
			k.among = k.among[1:]
		}
		for _, part := range k.key.Parts {
			k.parts = append(k.parts, part.Affinity.Apply(k.Value(part.Expr, k.at)))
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
		values, err := k.Worker.Context.InValues(in)
		k.Worker.Fail(err)
		k.spare = append(k.spare, values...)
	}
	for i := 1; in.Op == expr.In && i < len(in.Args); i++ {
		k.spare = append(k.spare, in.Affinity.Apply(k.Value(in.Args[i], k.at)))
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
	Slot         pipeline.Slot
}

// Describe implements pipeline.Step.
func (l *Lookup) Describe(p *pipeline.Pattern) (string, string) {
	if l.Key.Among != nil {
		return "Lookup", l.Key.format(p)
	}
	return "Lookup", p.SlotName(l.Slot) + " = " + l.Key.format(p)
}

type lookup struct {
	*Lookup
	in   *pipeline.Node
	out  *pipeline.Group
	keys keyReader
	// column, if set, reads a key that is one column. Its codes may be the IDs already.
	column  eval.Evaluator
	more    bool
	ids, up []uint32
}

// Open implements pipeline.Step.
func (l *Lookup) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	op := &lookup{Lookup: l, in: in, out: pipeline.NewGroup(in.Out), keys: newKeyReader(w, &l.Key, in.Out)}
	op.out.Define(l.Slot, nil)
	if parts := l.Key.Parts; len(parts) == 1 && parts[0].Expr.Op == expr.Column && eval.Typed(w, parts[0].Expr) {
		op.column = eval.Compile(w, parts[0].Expr, in.Out)
	}
	return op, op.out
}

func (l *lookup) Start()   { l.more = false }
func (l *lookup) Release() { l.keys.spare = column.Emptied(l.keys.spare) }

// takeCodes gives the tuples of a whole batch, if their keys came from the key space.
func (l *lookup) takeCodes(keys *column.Vector) bool {
	t := l.keys.Worker.Tables[l.Source]
	if keys.Encoding != column.Codes || keys.Dict != t.IDs(l.Link).Dictionary() {
		return false
	}
	if !exec.Unaffected(keys, l.Key.Parts[0].Affinity) {
		return false
	}
	l.ids, l.up = l.ids[:0], l.up[:0]
	for i, code := range keys.Words {
		if code != column.NullWord {
			l.ids = append(l.ids, uint32(code))
			l.up = append(l.up, uint32(i))
		}
	}
	l.out.Begin(l.up)
	l.out.Put(l.Slot, l.ids)
	return true
}

func (l *lookup) Next() bool {
	if !l.more {
		if !l.in.Pull() {
			return false
		}
		if l.column != nil && l.takeCodes(l.column.Eval()) {
			return true
		}
		l.keys.rewind()
	}
	l.ids, l.up = l.ids[:0], l.up[:0]
	for l.more = true; l.more && len(l.ids) < exec.BatchSize; {
		l.more = l.keys.Next()
		if !l.more {
			break
		}
		if id := l.keys.id(l.Source, l.Link); id != column.None {
			l.ids = append(l.ids, id)
			l.up = append(l.up, uint32(l.keys.at))
		}
	}
	l.out.Begin(l.up)
	l.out.Put(l.Slot, l.ids)
	return true
}
