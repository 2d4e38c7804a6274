// Package order sorts buffered rows. It is the engine's inside, not an offered API.
//
// The sort is stable. It takes one key at a time, maps its values to integers in the same order and
// sorts those by radix; only short runs and texts under a collation are compared as values.
// A Sorter belongs to one goroutine.
package order

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Key is a column to sort by.
type Key struct {
	Column     int
	Collation  value.Collation
	Descending bool
	NullsFirst bool
}

// Compare orders two values of the key.
func (k Key) Compare(a, b value.Value) int {
	if a.IsNull() != b.IsNull() {
		if a.IsNull() == k.NullsFirst {
			return -1
		}
		return 1
	}
	if k.Descending {
		return value.Compare(b, a, k.Collation)
	}
	return value.Compare(a, b, k.Collation)
}

// Compare orders two rows.
func Compare(keys []Key, a, b []value.Value) int {
	for _, k := range keys {
		if order := k.Compare(a[k.Column], b[k.Column]); order != 0 {
			return order
		}
	}
	return 0
}

// entry is a row with the integer that stands for its current key.
type entry struct {
	code uint64
	row  uint32
}

const (
	entryBytes   = 16
	shortRun     = 24   // sorted by comparing
	keptEntries  = 1024 // the most that a released sorter keeps room for
	textStep     = 7    // bytes of a text in one code
	maxTextDepth = 10 * textStep
	pollInterval = 1 << 12
)

// Sorter gives the rows of a buffer in order, without moving them.
type Sorter struct {
	c              *exec.Context
	rows           *exec.Buffer
	entries, spare []entry
	account        exec.Account
	compared       int
	err            error
}

// Sort orders rows by keys. The buffer must not grow while the sorter is read.
func (s *Sorter) Sort(c *exec.Context, rows *exec.Buffer, keys []Key) error {
	s.Reset()
	n := rows.Len()
	if int64(n) > math.MaxUint32 {
		return fault.New(fault.TooBig, "too many rows to sort")
	}
	if err := s.account.Charge(c.Memory, 2*n*entryBytes); err != nil {
		return err
	}
	s.c, s.rows, s.entries = c, rows, slices.Grow(s.entries, n)[:n]
	for i := range s.entries {
		s.entries[i].row = uint32(i)
	}
	s.sort(s.entries, keys)
	return s.err
}

// Len returns the number of sorted rows.
func (s *Sorter) Len() int { return len(s.entries) }

// Row returns the row at position i of the order.
func (s *Sorter) Row(i int) []value.Value { return s.rows.Row(int(s.entries[i].row)) }

// Reset forgets the order and gives its memory back.
func (s *Sorter) Reset() {
	if cap(s.entries) > keptEntries {
		s.entries, s.spare = nil, nil
	}
	s.entries, s.err = s.entries[:0], nil
	s.account.Close()
}

func (s *Sorter) value(e entry, k Key) value.Value { return s.rows.Row(int(e.row))[k.Column] }

func (s *Sorter) stopped() bool {
	if s.err == nil {
		s.err = s.c.Err()
	}
	return s.err != nil
}

func (s *Sorter) sort(run []entry, keys []Key) {
	if len(run) < 2 || len(keys) == 0 {
		return
	}
	if len(run) <= shortRun {
		s.sortByComparing(run, keys)
		return
	}
	if s.stopped() {
		return
	}
	k := keys[0]
	for i := range run {
		run[i].code = class(s.value(run[i], k), k)
	}
	s.sortCodes(run, func(same []entry) {
		switch kind := s.value(same[0], k).Kind(); {
		case kind == value.Null:
			s.sort(same, keys[1:])
		case kind < value.Text:
			s.sortNumbers(same, keys)
		case kind == value.Text && k.Collation != value.Binary:
			s.sortByComparing(same, keys)
		default:
			s.sortTexts(same, keys, 0)
		}
	})
}

// class orders NULLs, numbers, texts and blobs.
func class(v value.Value, k Key) uint64 {
	const last = 8
	kind := uint64(max(v.Kind(), value.Float))
	switch {
	case v.IsNull() && k.NullsFirst:
		return 0
	case v.IsNull():
		return last
	case k.Descending:
		return last - kind
	}
	return kind
}

func direction(k Key) uint64 {
	if k.Descending {
		return math.MaxUint64
	}
	return 0
}

func (s *Sorter) sortNumbers(run []entry, keys []Key) {
	const sign, exactFloats = 1 << 63, 1 << 53
	k, flip := keys[0], direction(keys[0])
	floats, wide := false, false
	for i := range run {
		v := s.value(run[i], k)
		floats = floats || !v.IsInt()
		wide = wide || v.IsInt() && (v.Int() > exactFloats || v.Int() < -exactFloats)
		run[i].code = uint64(v.Int()) ^ sign ^ flip
	}
	if floats && wide {
		s.sortByComparing(run, keys)
		return
	}
	for i := 0; floats && i < len(run); i++ {
		f := s.value(run[i], k).AsFloat()
		code := math.Float64bits(f) | sign
		if f < 0 {
			code = ^code
		}
		run[i].code = code ^ flip
	}
	s.sortCodes(run, func(same []entry) { s.sort(same, keys[1:]) })
}

// sortTexts sorts texts or blobs that agree in their first depth bytes.
func (s *Sorter) sortTexts(run []entry, keys []Key, depth int) {
	if len(run) <= shortRun || depth >= maxTextDepth {
		s.sortByComparing(run, keys)
		return
	}
	k, flip := keys[0], direction(keys[0])
	for i := range run {
		rest := s.value(run[i], k).Str()[depth:]
		var code [textStep + 1]byte
		copy(code[:textStep], rest)
		code[textStep] = byte(min(len(rest), textStep+1))
		run[i].code = binary.BigEndian.Uint64(code[:]) ^ flip
	}
	s.sortCodes(run, func(same []entry) {
		if byte(same[0].code^flip) > textStep {
			s.sortTexts(same, keys, depth+textStep)
		} else {
			s.sort(same, keys[1:])
		}
	})
}

func (s *Sorter) sortByComparing(run []entry, keys []Key) {
	slices.SortFunc(run, func(a, b entry) int {
		if s.compared++; s.err != nil || s.compared%pollInterval == 0 && s.stopped() {
			return 0
		}
		if order := Compare(keys, s.rows.Row(int(a.row)), s.rows.Row(int(b.row))); order != 0 {
			return order
		}
		return cmp.Compare(a.row, b.row)
	})
}

// sortCodes sorts run by code, and calls refine for each stretch of several equal codes.
func (s *Sorter) sortCodes(run []entry, refine func(same []entry)) {
	s.radixSort(run)
	for len(run) > 0 && s.err == nil {
		n := 1
		for n < len(run) && run[n].code == run[0].code {
			n++
		}
		if n > 1 {
			refine(run[:n])
		}
		run = run[n:]
	}
}

func (s *Sorter) radixSort(run []entry) {
	var varying uint64
	sorted := true
	for i := 1; i < len(run); i++ {
		varying |= run[i].code ^ run[0].code
		sorted = sorted && run[i-1].code <= run[i].code
	}
	if sorted {
		return
	}
	s.spare = slices.Grow(s.spare[:0], len(run))
	from, to := run, s.spare[:len(run)]
	for shift := 0; shift < 64 && !s.stopped(); shift += 8 {
		if byte(varying>>shift) != 0 {
			scatter(to, from, shift)
			from, to = to, from
		}
	}
	if &from[0] != &run[0] {
		copy(run, from)
	}
}

// scatter copies entries in the order of one byte of their codes.
func scatter(to, from []entry, shift int) {
	var next [256]uint32
	for _, e := range from {
		next[byte(e.code>>shift)]++
	}
	var total uint32
	for i, n := range next {
		next[i], total = total, total+n
	}
	for _, e := range from {
		digit := byte(e.code >> shift)
		to[next[digit]] = e
		next[digit]++
	}
}
