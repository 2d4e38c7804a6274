package result

import "slices"

// Ties cuts a sorted result into the runs of rows that its ORDER BY leaves in no particular order.
//
// It takes the result twice: with ties broken by all its columns ascending, and descending. The two
// have listed the same rows so far exactly where a run ends. That needs no knowledge of the sort
// keys, which may be absent from the result or have a collation. If the lists were cut short,
// the run that they end in is left out.
func Ties(ascending, descending []Row, complete bool) (runs [][]Row) {
	balance, start := map[string]int{}, 0
	count := func(key string, n int) {
		balance[key] += n
		if balance[key] == 0 {
			delete(balance, key)
		}
	}
	for i := range min(len(ascending), len(descending)) {
		count(sortKey(ascending[i]), 1)
		count(sortKey(descending[i]), -1)
		if len(balance) == 0 {
			runs, start = append(runs, ascending[start:i+1]), i+1
		}
	}
	if complete && start < len(ascending) {
		runs = append(runs, ascending[start:])
	}
	return joinEqualNumbers(runs)
}

// sortKey is the same for rows that no ORDER BY of columns tells apart, such as (1) and (1.0).
func sortKey(r Row) string {
	r = slices.Clone(r)
	for i, c := range r {
		r[i] = c.whole()
	}
	return r.key(true)
}

// joinEqualNumbers mends the one wrong cut: between rows that sort alike and yet differ in type.
func joinEqualNumbers(runs [][]Row) (joined [][]Row) {
	for len(runs) > 0 {
		n, mixed := 1, false
		for n < len(runs) && len(runs[0]) == 1 && len(runs[n]) == 1 && sortKey(runs[n][0]) == sortKey(runs[0][0]) {
			mixed = mixed || !slices.Equal(runs[n][0], runs[0][0])
			n++
		}
		if mixed {
			joined = append(joined, slices.Concat(runs[:n]...))
		} else {
			joined = append(joined, runs[:n]...)
		}
		runs = runs[n:]
	}
	return joined
}

// Misplaced checks rows that stand at offset in a result made of the runs. It returns the position
// of the first row that its run does not hold, or -1. covered says that the runs reach to the last row.
func (t Tolerance) Misplaced(rows []Row, offset int, runs [][]Row) (at int, covered bool) {
	for _, run := range runs {
		skipped := min(offset, len(run))
		offset -= skipped
		part := rows[at:min(len(rows), at+len(run)-skipped)]
		if strangers, _ := t.Unmatched(part, run); len(strangers) > 0 {
			return at + slices.IndexFunc(part, func(r Row) bool { return &r[0] == &strangers[0][0] }), true
		}
		at += len(part)
		if at == len(rows) {
			return -1, true
		}
	}
	return -1, at == len(rows)
}
