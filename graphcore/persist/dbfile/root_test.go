package dbfile

import (
	"testing"

	"github.com/aplusdb/aplus/graphcore/persist/segment"
)

func TestARootIsValidOnlyWholeAndInItsPlace(t *testing.T) {
	h := header{format: format, salt: 77}
	r := root{
		version: 3, manifest: segment.Place{Offset: 800, Size: 90, Seed: 5}, durable: 8, closed: true,
		log:  position{sequence: 7, time: 12, offset: 1003, limit: 4000, chain: 6},
		kept: position{sequence: 2, time: 9, offset: 400, limit: 700, chain: 1}, replica: true,
	}
	data := r.encode(h, 0)
	if got := decodeRoot(h, 0, data); got != r {
		t.Errorf("got %+v", got)
	}
	if decodeRoot(h, 1, data).version != 0 || decodeRoot(header{salt: 78}, 0, data).version != 0 {
		t.Error("the root passes in another slot or file")
	}
	for bit := range 8 * rootSize {
		data[bit/8] ^= 1 << (bit % 8)
		if decodeRoot(h, 0, data).version != 0 {
			t.Errorf("the root passes with bit %d flipped", bit)
		}
		data[bit/8] ^= 1 << (bit % 8)
	}
}

func TestTheLaterRootWinsInEitherSlot(t *testing.T) {
	ascending := []root{{}, {version: 1}, {version: 1, closed: true}, {version: 1, durable: 2}, {version: 2}}
	for i, later := range ascending {
		for _, earlier := range ascending[:i] {
			if (roots{earlier, later}).best() != later || (roots{later, earlier}).best() != later {
				t.Errorf("%+v wins over %+v", earlier, later)
			}
		}
	}
}
