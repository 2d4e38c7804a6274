package column

import (
	"encoding/binary"
	"math/bits"
	"math/rand/v2"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/value"
)

// processSeed keeps anybody from choosing values whose hashes collide. A stored dictionary keeps the seed that it had.
var processSeed = rand.Uint64()

// hash returns the hash of a value. Files hold slots, so this function is part of their format, and docs/format.md
// defines it.
func (d *Dictionary) hash(v value.Value) uint64 {
	seed := d.seed ^ processSeed
	if v.Kind() < value.Text {
		return mix(mix(uint64(wholeAsInt(v).Int())^seed, hashFactor), hashFactor)
	}
	s := v.Str()
	data, order := unsafe.Slice(unsafe.StringData(s), len(s)), binary.LittleEndian
	hash := mix(seed^uint64(len(s)), hashFactor)
	for ; len(data) > 16; data = data[16:] {
		hash = mix(order.Uint64(data)^seed, order.Uint64(data[8:])^hash)
	}
	// The two words of the last bytes may overlap.
	var low, high uint64
	switch n := len(data); {
	case n >= 8:
		low, high = order.Uint64(data), order.Uint64(data[n-8:])
	case n >= 4:
		low, high = uint64(order.Uint32(data)), uint64(order.Uint32(data[n-4:]))
	case n > 0:
		low, high = uint64(data[0])|uint64(data[n/2])<<8, uint64(data[n-1])
	}
	return mix(mix(low^seed, high^hash), hashFactor)
}

const hashFactor = 0x9e3779b97f4a7c15

// mix returns the two halves of a product, one laid over the other.
func mix(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return high ^ low
}

// wholeAsInt turns a float that equals an integer into that.
func wholeAsInt(v value.Value) value.Value {
	if v.Kind() == value.Float {
		if whole := value.NewInt(v.AsInt()); value.Compare(v, whole, value.Binary) == 0 {
			return whole
		}
	}
	return v
}
