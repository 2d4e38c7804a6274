package fulltext

import "math"

// Bounds returns two rowids between which all documents lie. The first is the greater if there are none.
func (r *Reader) Bounds() (first, last int64) {
	first, last = math.MaxInt64, math.MinInt64
	for i := range r.parts {
		if p := &r.parts[i]; p.documents > p.deleted {
			first, last = min(first, p.first), max(last, p.last)
		}
	}
	return first, last
}

// LastRowid returns the greatest rowid of a document, or 0 if there is none.
func (r *Reader) LastRowid() (int64, error) {
	low, high := r.Bounds()
	if low > high {
		return 0, nil
	}
	c := r.Search(nil)
	if c.Matches(high) {
		return high, nil
	}
	// The bound is a deleted document, so bisect.
	for low < high && c.Err() == nil {
		middle := high - int64(uint64(high-low)/2)
		if c.SeekRow(middle) {
			low = middle
		} else {
			high = middle - 1
		}
	}
	return low, c.Err()
}
