package column

import "github.com/aplusdb/aplus/graphcore/spill"

// Recoder gives values the codes of a dictionary, of which its caller is the writer. Where they are codes of another
// dictionary and come again, it looks each up only once.
type Recoder struct {
	Into *Dictionary

	from   *Dictionary
	seen   int      // codes of from
	known  []uint32 // by code of from: one more than that in Into
	values Vector
}

// Recode sets out to the codes of a vector's values, and NullWord for NULL. mem holds what it remembers.
func (r *Recoder) Recode(mem *spill.Arena, v *Vector, out []int64) {
	if v.Encoding != Codes || !r.remembers(mem, v) {
		r.values.Set(v)
		r.values.Widen()
		r.values.Intern(r.Into)
		copy(out, r.values.Words)
		return
	}
	for i, code := range v.Words {
		if code == NullWord {
			out[i] = NullWord
			continue
		}
		if r.known[code] == 0 {
			r.known[code] = r.Into.Intern(v.Value(i)) + 1
		}
		out[i] = int64(r.known[code] - 1)
	}
}

// remembers reports whether a vector's dictionary has come often enough for a table of its codes to pay.
func (r *Recoder) remembers(mem *spill.Arena, v *Vector) bool {
	const codesPerLookup = 32 // clearing so many places takes as long as one lookup
	if v.Dict != r.from {
		r.from, r.known, r.seen = v.Dict, nil, 0
	}
	r.seen += v.Len()
	codes := v.Dict.Len()
	if len(r.known) < codes && codesPerLookup*r.seen >= codes {
		known := spill.Make[uint32](mem, max(codes, 2*len(r.known)))
		copy(known, r.known)
		r.known = known
	}
	return len(r.known) >= codes
}
