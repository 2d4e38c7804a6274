package result

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// Tolerance is how far apart two real numbers may be and still match.
type Tolerance struct{ Relative, Absolute float64 }

// The tolerances in use.
var (
	// Rounding allows for the last digits, in which math libraries differ.
	Rounding = Tolerance{Relative: 1e-13}
	// Summing allows for adding the same numbers in another order, even if they cancel.
	Summing = Tolerance{Relative: 1e-9, Absolute: 1e-9}
)

func (t Tolerance) near(a, b float64) bool {
	if math.IsInf(a, 0) || math.IsInf(b, 0) {
		return a == b
	}
	return math.Abs(a-b) <= max(t.Absolute, t.Relative*max(math.Abs(a), math.Abs(b)))
}

// Match reports whether two rows have the same types and values.
func (t Tolerance) Match(a, b Row) bool {
	return slices.EqualFunc(a, b, func(x, y Cell) bool {
		return x == y || x.Kind == Real && y.Kind == Real && t.near(x.Real, y.Real)
	})
}

// FirstDifference returns the first position at which two lists of rows differ, or -1.
func (t Tolerance) FirstDifference(a, b []Row) int {
	for i := range max(len(a), len(b)) {
		if i >= len(a) || i >= len(b) || !t.Match(a[i], b[i]) {
			return i
		}
	}
	return -1
}

// Unmatched takes both lists as bags, and returns the rows of each that have no partner in the other.
func (t Tolerance) Unmatched(a, b []Row) (onlyA, onlyB []Row) {
	a, b = subtract(a, b), subtract(b, a)
	// What is left can differ only in its reals, so look among the rows that agree in the rest.
	byFirstReal := func(x, y Row) int { return cmp.Compare(x.firstReal(), y.firstReal()) }
	slices.SortStableFunc(a, byFirstReal)
	slices.SortStableFunc(b, byFirstReal)
	alike := map[string][]int{}
	for i, row := range b {
		key := row.key(false)
		alike[key] = append(alike[key], i)
	}
	taken := make([]bool, len(b))
	for _, row := range a {
		if i := t.partner(row, b, alike[row.key(false)], taken); i >= 0 {
			taken[i] = true
		} else {
			onlyA = append(onlyA, row)
		}
	}
	for i, row := range b {
		if !taken[i] {
			onlyB = append(onlyB, row)
		}
	}
	return onlyA, onlyB
}

// partner returns a match for row among the candidates, which are sorted by their first real, or -1.
func (t Tolerance) partner(row Row, rows []Row, candidates []int, taken []bool) int {
	target := row.firstReal()
	start := sort.Search(len(candidates), func(i int) bool {
		f := rows[candidates[i]].firstReal()
		return f >= target || t.near(f, target)
	})
	for _, i := range candidates[start:] {
		if !t.near(rows[i].firstReal(), target) {
			break
		}
		if !taken[i] && t.Match(row, rows[i]) {
			return i
		}
	}
	return -1
}

func (r Row) firstReal() float64 {
	for _, c := range r {
		if c.Kind == Real {
			return c.Real
		}
	}
	return 0
}

// subtract returns the bag a without the bag b.
func subtract(a, b []Row) (rest []Row) {
	counts := make(map[string]int, len(b))
	for _, row := range b {
		counts[row.key(true)]++
	}
	for _, row := range a {
		if key := row.key(true); counts[key] > 0 {
			counts[key]--
		} else {
			rest = append(rest, row)
		}
	}
	return rest
}
