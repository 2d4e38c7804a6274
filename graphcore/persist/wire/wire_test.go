package wire_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/aplusdb/aplus/graphcore/persist/wire"
	"github.com/aplusdb/aplus/graphcore/value"
)

// encodings are part of the file format, so they must never change.
var encodings = []struct {
	value value.Value
	bytes string
}{
	{value.Value{}, "\x00"},
	{value.NewInt(-1), "\x01\x01"},
	{value.NewInt(64), "\x01\x80\x01"},
	{value.NewInt(math.MinInt64), "\x01\xff\xff\xff\xff\xff\xff\xff\xff\xff\x01"},
	{value.NewFloat(1), "\x02\x00\x00\x00\x00\x00\x00\xf0\x3f"},
	{value.NewText(""), "\x03\x00"},
	{value.NewText("a\x00é"), "\x03\x04a\x00é"},
	{value.NewBlob("\xff"), "\x04\x01\xff"},
}

func TestValuesHaveFixedBytes(t *testing.T) {
	for _, e := range encodings {
		data := wire.AppendValue(nil, e.value)
		r := wire.NewReader(data)
		back := r.Value()
		if string(data) != e.bytes || r.Finish() != nil || !value.Identical(back, e.value) {
			t.Errorf("%v gives %q, which reads as %v, %v", e.value, data, back, r.Err())
		}
	}
}

func TestDamagedValuesFail(t *testing.T) {
	damaged := []string{"\x05", "\x00\x00", "\x02\x01\x00\x00\x00\x00\x00\xf8\x7f", "\x03\xff\xff\xff\xff\x7f"}
	for _, e := range encodings {
		for size := range len(e.bytes) {
			damaged = append(damaged, e.bytes[:size])
		}
	}
	for _, data := range damaged {
		r := wire.NewReader([]byte(data))
		v := r.Value()
		if r.Finish() == nil || r.Len() != 0 {
			t.Errorf("%q reads as %v, with %d bytes left", data, v, r.Len())
		}
	}
}

func TestReaderKeepsItsFirstFailure(t *testing.T) {
	r := wire.NewReader(wire.AppendInt(wire.AppendCount(nil, 11), 5))
	count := r.Count(10)
	first := r.Err()
	if count != 0 || first == nil || r.Int() != 0 || r.Text() != "" || r.Finish() != first {
		t.Errorf("got %d and %v, then %v", count, first, r.Err())
	}
}

func TestRandomBytesAreReadToAnEnd(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 10_000 {
		data := make([]byte, random.IntN(30))
		for i := range data {
			data[i] = byte(random.IntN(256) >> random.IntN(8))
		}
		r := wire.NewReader(data)
		for left := r.Len(); left > 0; left = r.Len() {
			r.Value()
			if r.Len() >= left {
				t.Fatalf("%q: a read took no bytes", data)
			}
		}
	}
}
