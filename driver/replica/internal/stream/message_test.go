package stream

import (
	"bytes"
	"errors"
	"hash/crc32"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
)

var (
	first, second = dbfile.Stamp{Sequence: 7, Time: 1000}, dbfile.Stamp{Sequence: 8, Time: 1500}

	samples = []Message{
		{Kind: Claim, Database: dbfile.ID{1, 15: 2}, Epoch: 3, Owner: 4, Before: first, After: first, Nonce: -5},
		{Kind: Commits, Before: first, After: second, Records: []dbfile.Record{{Stamp: second, Body: []byte("body")}}},
		{Kind: Part, Before: first, After: second, Piece: Piece{Offset: 2, Total: 4, Data: []byte("dy")}},
		{Kind: Announcement, Before: first, After: second, Snapshot: Snapshot{Last: second, Size: 9, Object: "name"}},
		{Kind: Announcement, Before: second, After: second, Snapshot: Snapshot{Last: first, Size: 9, Object: "name"}},
		{Kind: Fence, Epoch: 9},
	}
)

func withChecksum(data []byte) []byte {
	return order.AppendUint32(slices.Clip(data), crc32.Checksum(data, castagnoli))
}

func TestAMessageIsReadOnlyWhole(t *testing.T) {
	for _, m := range samples {
		data := m.encode()
		if got, err := decode(data, 0, time.Time{}); err != nil || !reflect.DeepEqual(got, m) {
			t.Errorf("got %+v, %v, want %+v", got, err, m)
		}
		for i := range data {
			flipped := bytes.Clone(data)
			flipped[i] ^= 4
			for _, damaged := range [][]byte{flipped, data[:i]} {
				if _, err := decode(damaged, 0, time.Time{}); !errors.Is(err, ErrDamaged) {
					t.Errorf("kind %d, damaged at byte %d, gives %v", m.Kind, i, err)
				}
			}
		}
	}
	if _, err := decode(withChecksum([]byte{version + 1}), 0, time.Time{}); !errors.Is(err, ErrNewer) {
		t.Errorf("a later version gives %v", err)
	}
	skipping := Message{Kind: Claim, Before: first, After: second}
	if _, err := decode(skipping.encode(), 0, time.Time{}); !errors.Is(err, ErrDamaged) {
		t.Errorf("a claim that moves the position gives %v", err)
	}
}

func TestRecordsComeThroughMessagesOfAnySize(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		room, last := messageFrame+random.IntN(500), first
		var sent []dbfile.Record
		for i := range 1 + random.IntN(20) {
			last = dbfile.Stamp{Sequence: last.Sequence + 1, Time: last.Time + 1 + random.Int64N(1<<50)}
			sent = append(sent, dbfile.Record{Stamp: last, Body: bytes.Repeat([]byte{byte(i)}, 1+random.IntN(1<<(i%12)))})
		}
		var joiner Joiner
		var got []dbfile.Record
		for i, m := range Pack(first, sent, room) {
			data := m.encode()
			read, err := decode(data, uint64(i), time.Time{})
			if err != nil || len(data) > headerSize+room+checksumSize {
				t.Fatalf("a message has %d bytes for a room of %d: %v", len(data), room, err)
			}
			got = append(got, joiner.Records(&read)...)
		}
		if !reflect.DeepEqual(got, sent) {
			t.Fatalf("got %v, want %v", got, sent)
		}
	}
}

func TestPiecesOfTwoRecordsAreNeverJoined(t *testing.T) {
	parts := func(letter string) []Message {
		return split(first, dbfile.Record{Stamp: second, Body: bytes.Repeat([]byte(letter), 4)}, 2)
	}
	// The sender has given up a record after one piece, and the first piece of its next one is lost.
	abandoned, next := parts("a")[0], parts("b")[1]
	abandoned.Index, next.Index = 1, 3
	var joiner Joiner
	if got := append(joiner.Records(&abandoned), joiner.Records(&next)...); len(got) > 0 {
		t.Errorf("got %q", got[0].Body)
	}
}

func FuzzDecode(f *testing.F) {
	for _, m := range samples {
		data := m.encode()
		f.Add(data[:len(data)-checksumSize])
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := decode(withChecksum(data), 0, time.Time{})
		if err != nil {
			return
		}
		again, err := decode(m.encode(), 0, time.Time{})
		if err != nil || !bytes.Equal(again.encode(), m.encode()) {
			t.Errorf("%+v comes back as %+v, %v", m, again, err)
		}
	})
}
