package exec

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/hash"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// InValues returns the distinct values other than NULL, after affinity, of an uncorrelated InQuery with
// one column. The caller must not change them.
func (c *Context) InValues(e *expr.Expr) ([]value.Value, error) {
	if _, err := c.once(e.Index, expr.InQuery); err != nil {
		return nil, err
	}
	s := &c.shared[e.Index]
	s.mu.Lock()
	defer s.mu.Unlock()
	for i := len(s.values); i < s.members.Len(); i++ {
		s.values = append(s.values, s.members.Value(i, 0))
	}
	return s.values, nil
}

// Convert applies a comparison's affinity to the values of a vector.
func Convert(v *column.Vector, affinity value.Affinity) {
	if Unaffected(v, affinity) {
		return
	}
	v.Widen()
	for i, item := range v.Values {
		v.Values[i] = affinity.Apply(item)
	}
	v.Narrow()
}

// Unaffected reports whether an affinity is known to make no difference to how the values of a vector compare.
func Unaffected(v *column.Vector, affinity value.Affinity) bool {
	switch {
	case affinity <= value.AffinityBlob:
		return true
	case v.Encoding == column.Times:
		return affinity == value.AffinityText || !v.HasOdd()
	case v.Encoding == column.Codes && affinity == value.AffinityText:
		return v.Dict.OnlyStrings()
	case v.Encoding == column.Codes:
		return v.Dict.OnlyInts()
	}
	return v.Numeric() && affinity != value.AffinityText
}

// addMembers adds rows to the result of an IN.
func (run *subqueryRun) addMembers(memory *Budget, q *Subquery, r *result, rows Batch) error {
	run.converted = column.Extend(run.converted, len(q.Affinities))
	keys := run.converted
	for i, affinity := range q.Affinities {
		keys[i].Set(&rows[i])
		Convert(&keys[i], affinity)
	}
	whole := run.places[:0]
	for row := range keys.Len() {
		if !slices.ContainsFunc(keys, func(v column.Vector) bool { return v.IsNull(row) }) {
			whole = append(whole, uint32(row))
		} else if len(keys) > 1 || r.rows.Len() == 0 {
			if err := r.rows.AppendRow(memory, keys.Row(row, nil)); err != nil {
				return err
			}
		}
	}
	run.places = whole
	if len(whole) == 0 {
		return nil
	}
	for i := 0; len(whole) < rows.Len() && i < len(keys); i++ {
		all := keys[i]
		keys[i] = column.Vector{}
		keys[i].Pick(&all, whole)
	}
	r.members.Add(keys)
	return r.members.Charge(memory)
}

func (c *Context) finder(index int, r *result) *hash.Finder {
	f := &c.run(index).finder
	if f.Table() != r.members.Table {
		f.Open(r.members.Table)
	}
	return f
}

// Contains sets out to the value of an uncorrelated InQuery for each row of operands, which it may change.
func (c *Context) Contains(e *expr.Expr, operands Batch, out *column.Vector) error {
	out.Reset(column.Ints, operands.Len())
	r, err := c.once(e.Index, expr.InQuery)
	if err != nil || r.members.Len()+r.rows.Len() == 0 {
		clear(out.Words)
		return err
	}
	q := &c.subqueries[e.Index]
	for i := range operands {
		Convert(&operands[i], q.Affinities[i])
	}
	var row []value.Value
	for i, number := range c.finder(e.Index, r).Find(operands) {
		hasNull := false
		for key := range operands {
			hasNull = hasNull || operands[key].IsNull(i)
		}
		found := number != column.None && !hasNull
		out.Words[i] = int64(column.Bit(found))
		if found || !hasNull && r.rows.Len() == 0 {
			continue
		}
		if len(operands) > 1 {
			row = operands.Row(i, row)
		}
		if len(operands) == 1 || q.undecided(r, row) {
			out.Words[i] = column.NullWord
		}
	}
	return nil
}

// contains returns the value of "row IN r". It changes the row.
func (c *Context) contains(index int, r *result, row []value.Value) value.Value {
	q := &c.subqueries[index]
	for i, affinity := range q.Affinities {
		row[i] = affinity.Apply(row[i])
	}
	hasNull := slices.ContainsFunc(row, value.Value.IsNull)
	if !hasNull && c.finder(index, r).HasRow(row) {
		return value.NewBool(true)
	}
	if q.undecided(r, row) {
		return value.Value{}
	}
	return value.NewBool(false)
}

// undecided reports whether NULLs make "row IN r" unknown, for a row that is no member.
func (q *Subquery) undecided(r *result, row []value.Value) bool {
	withNull := func(i, key int) value.Value { return r.rows.Columns[key].Value(i) }
	return q.mayMatch(r.rows.Len(), withNull, row) ||
		slices.ContainsFunc(row, value.Value.IsNull) && q.mayMatch(r.members.Len(), r.members.Value, row)
}

// mayMatch reports whether one of n rows differs from row only where either is NULL.
func (q *Subquery) mayMatch(n int, at func(i, key int) value.Value, row []value.Value) bool {
	for i := range n {
		matches := true
		for key := 0; matches && key < len(row); key++ {
			v := at(i, key)
			matches = v.IsNull() || row[key].IsNull() || value.Compare(v, row[key], q.Collations[key]) == 0
		}
		if matches {
			return true
		}
	}
	return false
}
