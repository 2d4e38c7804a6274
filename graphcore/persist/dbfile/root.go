package dbfile

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"encoding/binary"
	"hash/crc32"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

const (
	magic  = "aplusdb\x00"
	format = 2 // of the files that are written; all earlier ones are read

	headerSize = 40
	rootSize   = 120
	// firstByte is where segments and the log may begin.
	firstByte    = headerSize + 2*rootSize
	checksumSize = 4
)

var (
	order      = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// ID tells databases apart. It stays the same when a file is written anew and in a replica, and differs in a backup.
type ID [16]byte

func newID() (id ID) {
	_, _ = rand.Read(id[:]) // it cannot fail
	return id
}

// header is the start of a file, and never changes.
type header struct {
	format uint32 // 0 for a file without bytes, which is an empty database
	salt   uint64 // random; it goes into the checksums of roots and records
	id     ID
}

func (h header) encode() []byte {
	data := order.AppendUint32([]byte(magic), h.format)
	data = append(order.AppendUint64(data, h.salt), h.id[:]...)
	return order.AppendUint32(data, crc32.Checksum(data, castagnoli))
}

// checksum covers data, the file that it is in and its place there. So neither bytes of another file nor a stored blob
// can pass for a root or a record.
func (h header) checksum(offset int64, data []byte) uint32 {
	return crc32.Update(uint32(h.salt)^uint32(h.salt>>32)^uint32(offset)^uint32(offset>>32), castagnoli, data)
}

// root says where the present version is. A file holds it twice, so that one copy is whole while the other is written.
type root struct {
	version  uint64 // from 1; 0 in a copy that is not valid
	manifest segment.Place
	log      position // of the first commit that the version lacks
	// kept is where the log begins. That is before log while commits are kept for a Bookmark.
	kept position
	// durable is the last commit that is known to have been synced. A log that ends before it is damaged.
	durable uint64
	// closed says that a writer has left the file, and its name, durable up to that commit.
	closed  bool
	replica bool
}

func rootOffset(slot int) int64 { return headerSize + int64(slot)*rootSize }

func (r root) compare(other root) int {
	if r.version == other.version && r.durable == other.durable && r.closed != other.closed {
		if r.closed {
			return 1
		}
		return -1
	}
	return cmp.Or(cmp.Compare(r.version, other.version), cmp.Compare(r.durable, other.durable))
}

func (r root) encode(h header, slot int) (data []byte) {
	for _, n := range []uint64{r.version, r.durable, uint64(r.manifest.Offset), uint64(r.manifest.Size)} {
		data = order.AppendUint64(data, n)
	}
	for _, n := range []uint32{r.manifest.Seed, flag(r.closed), flag(r.replica)} {
		data = order.AppendUint32(data, n)
	}
	data = appendPosition(data, r.log)
	data = appendPosition(data, r.kept)
	return order.AppendUint32(data, h.checksum(rootOffset(slot), data))
}

func flag(set bool) uint32 {
	if set {
		return 1
	}
	return 0
}

func appendPosition(data []byte, p position) []byte {
	for _, n := range []uint64{p.sequence, uint64(p.time), uint64(p.offset), uint64(p.limit)} {
		data = order.AppendUint64(data, n)
	}
	return order.AppendUint32(data, p.chain)
}

func decodePosition(data []byte) position {
	word := func(i int) int64 { return int64(order.Uint64(data[8*i:])) }
	return position{uint64(word(0)), word(1), word(2), word(3), order.Uint32(data[32:])}
}

func decodeRoot(h header, slot int, data []byte) root {
	word := func(i int) int64 { return int64(order.Uint64(data[8*i:])) }
	r := root{
		version: uint64(word(0)), durable: uint64(word(1)),
		manifest: segment.Place{Offset: word(2), Size: word(3), Seed: order.Uint32(data[32:])},
		closed:   order.Uint32(data[36:]) == 1, replica: order.Uint32(data[40:]) == 1,
		log: decodePosition(data[44:]), kept: decodePosition(data[80:]),
	}
	plausible := validExtent(r.log.offset, r.log.limit) && validExtent(r.kept.offset, r.kept.limit)
	if !plausible || r.version > largestFile || !bytes.Equal(r.encode(h, slot), data[:rootSize]) {
		return root{}
	}
	return r
}

// largestFile bounds all offsets, so that no sum of a few overflows.
const largestFile = 1 << 56

// roots is the two copies.
type roots [2]root

// worse returns the slot that can be overwritten without a loss.
func (r roots) worse() int {
	if r[1].compare(r[0]) < 0 {
		return 1
	}
	return 0
}

func (r roots) best() root { return r[1-r.worse()] }

// readStart returns the header and, in a file of the present format, the roots.
func readStart(file vfs.File) (h header, r roots, err error) {
	// A reader may catch one root while it is written, and then the other.
	for range 3 {
		var data [firstByte]byte
		n, err := vfs.ReadSome(file, data[:], 0)
		if err != nil {
			return h, r, err
		}
		h, err = decodeHeader(data[:n])
		if err != nil || h.format < format {
			return h, r, err
		}
		r = roots{decodeRoot(h, 0, data[rootOffset(0):]), decodeRoot(h, 1, data[rootOffset(1):])}
		if r.best().version > 0 {
			return h, r, nil
		}
	}
	return h, r, fault.Damaged("both copies of the root fail their checksums")
}

func decodeHeader(data []byte) (h header, err error) {
	const formatEnd = len(magic) + 4
	switch {
	case len(data) == 0:
		return h, nil
	case bytes.HasPrefix(data, []byte("SQLite format 3\x00")):
		return h, fault.New(fault.NotADB, "file is not a database: it is an SQLite file, and aplus has a format of its own")
	case !bytes.HasPrefix(data, []byte(magic)):
		return h, fault.New(fault.NotADB, "file is not a database")
	case len(data) < headerSize:
		return h, fault.Damaged("the file ends inside its header")
	}
	h.format = order.Uint32(data[len(magic):])
	if h.format == 1 {
		return h, nil
	}
	if h.format > format {
		return h, fault.New(fault.CantOpen,
			"unsupported file format: version %d is newer than version %d, which this aplus reads", h.format, format)
	}
	h.salt, h.id = order.Uint64(data[formatEnd:]), ID(data[formatEnd+8:])
	if h.format == 0 || !bytes.HasPrefix(data, h.encode()) {
		return h, fault.Damaged("the header fails its checksum")
	}
	return h, nil
}
