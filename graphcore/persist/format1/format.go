// Package format1 reads database files of format 1: an image of all columns, followed by a log of the commits since.
//
// It is part of the engine's inside. docs/format.md defines the bytes. Such a file holds no indexes and cannot be
// mapped, so it is read whole. Nothing writes the format any more, but an earlier release may still append to a file
// that is being read. A Reader belongs to one goroutine at a time.
package format1

import (
	"encoding/binary"
	"hash/crc32"
	"math"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

const (
	headerSize     = 48
	lengthSize     = 8 // of a section
	recordHeadSize = 16
	checksumSize   = 4
)

var (
	order      = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// header is the start of a file.
type header struct {
	salt     uint64 // random and not 0; it tells files apart, and goes into their checksums
	imageEnd int64
}

func readHeader(file vfs.File) (header, error) {
	data := make([]byte, headerSize)
	n, err := vfs.ReadSome(file, data, 0)
	if err != nil {
		return header{}, err
	}
	if n < headerSize {
		return header{}, fault.Damaged("the file ends inside its header")
	}
	h := header{salt: order.Uint64(data[12:]), imageEnd: int64(order.Uint64(data[20:]))}
	const summed = headerSize - checksumSize
	if order.Uint32(data[summed:]) != crc32.Checksum(data[:summed], castagnoli) || h.salt == 0 || h.imageEnd <= headerSize {
		return header{}, fault.Damaged("the header fails its checksum")
	}
	size, err := file.Size()
	if err == nil && size < h.imageEnd {
		return header{}, fault.Damaged("the file has %d bytes, but its checkpoint had %d", size, h.imageEnd)
	}
	return h, vfs.IOError(err)
}

// checksum covers data, the file that it is in and its place there. So neither stale
// bytes nor a stored blob that looks like a record can pass for one.
func (h header) checksum(offset int64, data []byte) uint32 {
	var place [16]byte
	order.PutUint64(place[:], h.salt)
	order.PutUint64(place[8:], uint64(offset))
	return crc32.Update(crc32.Checksum(place[:], castagnoli), castagnoli, data)
}

// recordHead is the start of a record of the log.
type recordHead struct {
	length int   // of the body
	synced int64 // how much of the file was durable before the record was written
}

func (r recordHead) size() int { return recordHeadSize + r.length + checksumSize }

// parseHead returns the head of the record at an offset, if data starts with a valid one.
func (h header) parseHead(data []byte, offset int64) (recordHead, bool) {
	head := recordHead{int(order.Uint32(data)), int64(order.Uint64(data[4:]))}
	plausible := head.synced >= h.imageEnd && head.synced <= offset && head.length <= math.MaxInt32
	return head, plausible && order.Uint32(data[12:]) == h.checksum(offset, data[:12])
}
