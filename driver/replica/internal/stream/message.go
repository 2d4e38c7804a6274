package stream

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"time"

	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
	"github.com/aplusdb/aplus/graphcore/persist/wire"
)

// Kind says what a message is for.
type Kind uint8

// The kinds of message.
const (
	// Claim makes its sender the primary. Whatever was still on its way to the stream is refused after it.
	Claim Kind = iota + 1
	// Commits holds whole records.
	Commits
	// Part holds a piece of a record that is too large for one message.
	Part
	// Announcement names a snapshot. If it moves the position on, the snapshot stands for the commits between.
	Announcement
	// Fence stops a primary that is too busy for a Claim to get in. It alone is appended without a condition, so it
	// names no commit.
	Fence
)

// Message is one message of the stream.
type Message struct {
	Kind     Kind
	Database dbfile.ID
	// Epoch grows each time that a primary starts, and Owner is the number of that primary's file.
	Epoch, Owner uint64
	// Before and After are the stream's last commit without and with the message. They are zero until there is one.
	Before, After dbfile.Stamp

	Records  []dbfile.Record // of Commits
	Piece    Piece           // of a Part
	Snapshot Snapshot        // of an Announcement
	Nonce    int64           // of a Claim: a random number, by which its sender knows it again

	// These come from JetStream.
	Index  uint64
	Stored time.Time
}

// Piece is some bytes of a record's body. The message with the last piece moves the position on.
type Piece struct {
	Offset, Total int
	Data          []byte
}

// Snapshot is a database file in the object store.
type Snapshot struct {
	Last   dbfile.Stamp
	Size   int64
	Object string
}

const (
	version = 1
	// headerSize is that of the version, the kind, the ID, the epoch, the owner and two stamps.
	headerSize   = 2 + 16 + 2*8 + 2*16
	checksumSize = 4
	// recordFrame bounds the bytes that a record takes in a message besides its body.
	recordFrame = 2 * binary.MaxVarintLen64
)

var (
	order      = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// The reasons why a message or a snapshot cannot be read.
var (
	ErrDamaged = errors.New("damaged")
	ErrNewer   = errors.New("written by a newer aplus")
)

func (m *Message) encode() []byte {
	data := append([]byte{version, byte(m.Kind)}, m.Database[:]...)
	for _, n := range []uint64{
		m.Epoch, m.Owner, m.Before.Sequence, uint64(m.Before.Time), m.After.Sequence, uint64(m.After.Time),
	} {
		data = order.AppendUint64(data, n)
	}
	switch m.Kind {
	case Claim:
		data = wire.AppendInt(data, m.Nonce)
	case Commits:
		previous := m.Before.Time
		for _, r := range m.Records {
			data = wire.AppendInt(data, r.Time-previous)
			data = wire.AppendString(data, r.Body)
			previous = r.Time
		}
	case Part:
		data = wire.AppendCount(data, m.Piece.Offset)
		data = wire.AppendCount(data, m.Piece.Total)
		data = wire.AppendString(data, m.Piece.Data)
	case Announcement:
		for _, n := range []int64{int64(m.Snapshot.Last.Sequence), m.Snapshot.Last.Time, m.Snapshot.Size} {
			data = wire.AppendInt(data, n)
		}
		data = wire.AppendString(data, m.Snapshot.Object)
	}
	return order.AppendUint32(data, crc32.Checksum(data, castagnoli))
}

// decode reads the message that JetStream has stored at an index. The result points into data. With an error it has
// only its Index.
func decode(data []byte, index uint64, stored time.Time) (Message, error) {
	unread, end := Message{Index: index}, len(data)-checksumSize
	summed := end > 0 && order.Uint32(data[end:]) == crc32.Checksum(data[:end], castagnoli)
	if summed && data[0] > version {
		return unread, fmt.Errorf("message %d of the stream was %w: it has version %d, and this one reads %d",
			index, ErrNewer, data[0], version)
	}
	if !summed || end < headerSize || data[0] != version {
		return unread, fmt.Errorf("message %d of the stream is %w: it fails its checksum", index, ErrDamaged)
	}
	word := func(i int) uint64 { return order.Uint64(data[18+8*i:]) }
	m := Message{
		Kind: Kind(data[1]), Database: dbfile.ID(data[2:]), Epoch: word(0), Owner: word(1), Index: index, Stored: stored,
		Before: dbfile.Stamp{Sequence: word(2), Time: int64(word(3))},
		After:  dbfile.Stamp{Sequence: word(4), Time: int64(word(5))},
	}
	r := wire.NewReader(data[headerSize:end])
	m.decodeContent(r)
	if err := r.Finish(); err != nil {
		return unread, fmt.Errorf("message %d of the stream is %w: %v", index, ErrDamaged, err)
	}
	return m, nil
}

func (m *Message) decodeContent(r *wire.Reader) {
	reached := m.Before
	switch m.Kind {
	case Fence:
	case Claim:
		m.Nonce = r.Int()
	case Commits:
		for r.Len() > 0 && r.Err() == nil {
			reached = dbfile.Stamp{Sequence: reached.Sequence + 1, Time: reached.Time + r.Int()}
			m.Records = append(m.Records, dbfile.Record{Stamp: reached, Body: r.Bytes(r.Items())})
		}
	case Part:
		m.Piece.Offset = r.Count(math.MaxInt32)
		m.Piece.Total = r.Count(math.MaxInt32)
		m.Piece.Data = r.Bytes(r.Items())
		if m.Piece.Offset+len(m.Piece.Data) == m.Piece.Total {
			reached = dbfile.Stamp{Sequence: reached.Sequence + 1, Time: m.After.Time}
		}
	case Announcement:
		m.Snapshot.Last.Sequence = uint64(r.Int())
		m.Snapshot.Last.Time = r.Int()
		m.Snapshot.Size = r.Int()
		m.Snapshot.Object = r.Text()
		if m.Snapshot.Last == m.After {
			reached = m.After
		}
	default:
		r.Fail("it has the unknown kind %d", m.Kind)
	}
	if reached != m.After {
		r.Fail("its content does not lead to position %d", m.After.Sequence)
	}
}

// Stamps returns the commits that the message names, in order.
func (m *Message) Stamps() []dbfile.Stamp {
	stamps := []dbfile.Stamp{m.Before}
	for _, r := range m.Records {
		stamps = append(stamps, r.Stamp)
	}
	return append(stamps, m.After)
}

// Pack returns the messages for some records that follow a commit. None has more than room bytes of content.
// They lack the sender.
func Pack(before dbfile.Stamp, records []dbfile.Record, room int) (messages []Message) {
	for len(records) > 0 {
		count, bytes := 0, 0
		for count < len(records) && bytes+recordFrame+len(records[count].Body) <= room {
			bytes += recordFrame + len(records[count].Body)
			count++
		}
		if count == 0 {
			count = 1
			messages = append(messages, split(before, records[0], room-2*recordFrame)...)
		} else {
			after := records[count-1].Stamp
			messages = append(messages, Message{Kind: Commits, Before: before, After: after, Records: records[:count]})
		}
		before, records = records[count-1].Stamp, records[count:]
	}
	return messages
}

func split(before dbfile.Stamp, r dbfile.Record, size int) (parts []Message) {
	for offset := 0; offset < len(r.Body); offset += size {
		piece := Piece{Offset: offset, Total: len(r.Body), Data: r.Body[offset:min(offset+size, len(r.Body))]}
		parts = append(parts, Message{Kind: Part, Before: before, After: before, Piece: piece})
	}
	parts[len(parts)-1].After = r.Stamp
	return parts
}

// Joiner puts the pieces of records together again.
type Joiner struct {
	body []byte
	// next is the index at which the next piece must stand. A sender appends those of one record with nothing between.
	next uint64
}

// Records returns the records that a message completes. A record of which a piece is missing is left out.
func (j *Joiner) Records(m *Message) []dbfile.Record {
	if m.Kind != Part || m.Piece.Offset == 0 {
		j.body, j.next = nil, m.Index
	}
	if m.Kind != Part {
		return m.Records
	}
	if m.Index != j.next || m.Piece.Offset != len(j.body) {
		return nil
	}
	j.body = append(j.body, m.Piece.Data...)
	j.next++
	if m.After == m.Before {
		return nil
	}
	whole := dbfile.Record{Stamp: m.After, Body: j.body}
	j.body = nil
	return []dbfile.Record{whole}
}
