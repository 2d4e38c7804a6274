package value

import (
	"math"
	"strings"
)

// Affinity is the storage class that a column or expression prefers.
type Affinity uint8

// The affinities. AffinityNone belongs to an expression without one; a column without a type has AffinityBlob.
const (
	AffinityNone Affinity = iota
	AffinityBlob
	AffinityText
	AffinityNumeric
	AffinityInteger
	AffinityReal
)

// AffinityOf returns the affinity of a column with the declared type.
func AffinityOf(declaredType string) Affinity {
	name := LowerASCII(declaredType)
	has := func(part string) bool { return strings.Contains(name, part) }
	switch {
	case has("int"):
		return AffinityInteger
	case has("char") || has("clob") || has("text"):
		return AffinityText
	case has("blob") || name == "":
		return AffinityBlob
	case has("real") || has("floa") || has("doub"):
		return AffinityReal
	}
	return AffinityNumeric
}

// String returns a type name that has the affinity, or NONE.
func (a Affinity) String() string {
	return [...]string{"NONE", "BLOB", "TEXT", "NUMERIC", "INTEGER", "REAL"}[a]
}

// IsNumeric reports whether a is NUMERIC, INTEGER or REAL.
func (a Affinity) IsNumeric() bool { return a >= AffinityNumeric }

// Apply returns v as a column with this affinity stores it. The result is never marked as JSON.
func (a Affinity) Apply(v Value) Value {
	kind := v.Kind()
	if kind == Text {
		v.bits &^= jsonFlag
		if !a.IsNumeric() {
			return v
		}
		v = v.NumberIfSpelled()
		kind = v.Kind()
	}
	switch {
	case kind != Int && kind != Float || a < AffinityText:
		return v
	case a == AffinityText:
		return NewText(v.AsText())
	case a == AffinityReal:
		if f := v.AsFloat(); f != 0 {
			return NewFloat(f)
		}
		return NewFloat(0) // a REAL column does not keep the sign of zero
	case kind == Float:
		if n := truncate(v.Float()); float64(n) == v.Float() && n != math.MinInt64 && n != math.MaxInt64 {
			return NewInt(n)
		}
	}
	return v
}

// ComparisonAffinity returns what to apply to both operands of a comparison, given their own affinities:
// AffinityNone, AffinityText or AffinityNumeric.
func ComparisonAffinity(a, b Affinity) Affinity {
	switch {
	case a.IsNumeric() || b.IsNumeric():
		return AffinityNumeric
	case min(a, b) == AffinityNone && max(a, b) == AffinityText:
		return AffinityText
	}
	return AffinityNone
}

// Cast returns CAST(v AS a type with the affinity). AffinityNone changes nothing.
func Cast(v Value, a Affinity) Value {
	if v.IsNull() {
		return v
	}
	switch a {
	case AffinityBlob:
		return NewBlob(v.AsText())
	case AffinityText:
		if v.Kind() != Text {
			return NewText(v.AsText())
		}
	case AffinityInteger:
		return NewInt(v.AsInt())
	case AffinityReal:
		return NewFloat(v.AsFloat())
	case AffinityNumeric:
		if v.Kind() >= Text {
			return narrow(v.AsNumeric())
		}
	}
	return v
}

// narrow turns a REAL read from text into an INTEGER if it is whole and small enough to have been read exactly.
func narrow(v Value) Value {
	if f := v.Float(); v.Kind() == Float && f >= -(1<<51) && f < 1<<51 && f == math.Trunc(f) {
		return NewInt(int64(f))
	}
	return v
}
