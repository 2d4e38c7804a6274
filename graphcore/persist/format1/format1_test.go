package format1

import (
	"bytes"
	"errors"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/vfs/memfs"
	"github.com/aplusdb/aplus/graphcore/persist/wire"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// sample returns a closed file with an image and a log.
func sample(t testing.TB) []byte {
	data, err := os.ReadFile("../../../driver/testdata/version1.db")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// read shows the content of a file exactly, and reads its columns in each way.
func read(data []byte) (string, error) {
	file, _ := memfs.New(map[string][]byte{"db": data}).Open("db", false)
	r, content, err := Open(file)
	if err != nil {
		return "", err
	}
	commits, err := r.Commits(false)
	spelled, w := slices.Clone(content.Schema), content.Tables.Edit()
	for _, body := range commits {
		in := wire.NewReader(body)
		spelled = append(spelled, in.Text()...)
		if w.Replay(in); in.Err() != nil {
			return "", fault.Damaged("%v", in.Err())
		}
	}
	for _, t := range w.Snapshot().Tables() {
		spelled = store.AppendShape(spelled, t)
		for i := range t.Schema.Columns {
			rows, c := slices.Collect(t.Rows()), t.Column(i)
			for _, row := range rows {
				spelled = wire.AppendValue(spelled, c.Value(row))
			}
			if c.SortRows(nil, rows, value.Binary, column.Order{}); c.Keyed() {
				c.GatherIDs(rows, rows)
			}
		}
	}
	return string(spelled), err
}

func isRefusal(err error) bool {
	f, ok := errors.AsType[*fault.Error](err)
	return ok && f.Code == fault.Corrupt
}

func TestDamageAtEveryByte(t *testing.T) {
	data := sample(t)
	want, err := read(data)
	if err != nil {
		t.Fatal(err)
	}
	for at := range data {
		flipped, zeroed := bytes.Clone(data), bytes.Clone(data)
		flipped[at] ^= 1 << (at % 8)
		mark := len(data) - recordHead{}.size() // of the clean close, which holds nothing
		clear(zeroed[min(at, mark):min(at+64, mark)])
		for _, damaged := range [][]byte{flipped, zeroed} {
			if got, err := read(damaged); !isRefusal(err) && (err != nil || got != want) {
				t.Fatalf("damage at byte %d of %d gives other rows: %v", at, len(data), err)
			}
		}
	}
}

// reseal makes the checksums of a changed file right, so that the change reaches the decoders.
func reseal(data []byte) {
	if len(data) < headerSize {
		return
	}
	h := header{salt: order.Uint64(data[12:]), imageEnd: int64(order.Uint64(data[20:]))}
	order.PutUint32(data[44:], crc32.Checksum(data[:44], castagnoli))
	for at := headerSize; at+recordHeadSize <= len(data); {
		head, length := lengthSize, int(order.Uint32(data[at:]))
		if int64(at) >= h.imageEnd {
			head = recordHeadSize
			order.PutUint32(data[at+12:], h.checksum(int64(at), data[at:at+12]))
		}
		if at+head+length+checksumSize > len(data) {
			return
		}
		order.PutUint32(data[at+head+length:], h.checksum(int64(at), data[at+head:][:length]))
		at += head + length + checksumSize
	}
}

// exercise requires that a file is refused, or can be read in every way.
func exercise(t *testing.T, data []byte) {
	if _, err := read(data); err != nil && !isRefusal(err) {
		t.Fatal(err)
	}
}

func TestDecodersTrustNothing(t *testing.T) {
	random, data := rand.New(rand.NewPCG(1, 2)), sample(t)
	for at := range 2 * len(data) {
		changed := bytes.Clone(data)
		changed[at/2] = []byte{byte(random.Uint32()), data[at/2] + 1}[at%2]
		reseal(changed)
		exercise(t, changed)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		exercise(t, data)
		data = bytes.Clone(data)
		reseal(data)
		exercise(t, data)
	})
}
