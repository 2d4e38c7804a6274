package dbfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

const (
	magic   = "aplusdb\x00"
	version = 2 // of the files that are written; all earlier ones are read

	headerSize     = 48
	lengthSize     = 8 // of a section
	recordHeadSize = 16
	checksumSize   = 4
)

var (
	order      = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// header is the start of a file. It is zero for a file without bytes, which is an empty database.
type header struct {
	version  uint32
	salt     uint64 // random and not 0; it tells files apart, and goes into their checksums
	imageEnd int64
	// A checkpoint names the file that it replaced and the end of its log. Whoever has read that far may skip the image.
	previousSalt uint64
	previousEnd  int64
}

func (h header) encode() []byte {
	data := order.AppendUint32([]byte(magic), h.version)
	for _, n := range []uint64{h.salt, uint64(h.imageEnd), h.previousSalt, uint64(h.previousEnd)} {
		data = order.AppendUint64(data, n)
	}
	return order.AppendUint32(data, crc32.Checksum(data, castagnoli))
}

func readHeader(file vfs.File) (header, error) {
	data := make([]byte, headerSize)
	n, err := readSome(file, data, 0)
	switch {
	case err != nil || n == 0:
		return header{}, err
	case bytes.HasPrefix(data, []byte("SQLite format 3\x00")):
		return header{}, fault.New(fault.NotADB,
			"file is not a database: it is an SQLite file, and aplus has a format of its own")
	case n < len(magic) || string(data[:len(magic)]) != magic:
		return header{}, fault.New(fault.NotADB, "file is not a database")
	case n >= 12 && order.Uint32(data[8:]) > version:
		return header{}, fault.New(fault.CantOpen,
			"unsupported file format: version %d is newer than version %d, which this aplus reads", order.Uint32(data[8:]),
			version)
	case n < headerSize:
		return header{}, Damaged("the file ends inside its header")
	}
	h := header{
		version: order.Uint32(data[8:]), salt: order.Uint64(data[12:]), imageEnd: int64(order.Uint64(data[20:])),
		previousSalt: order.Uint64(data[28:]), previousEnd: int64(order.Uint64(data[36:])),
	}
	if !bytes.Equal(h.encode(), data) || h.version == 0 || h.salt == 0 || h.imageEnd <= headerSize {
		return header{}, Damaged("the header fails its checksum")
	}
	size, err := file.Size()
	if err == nil && size < h.imageEnd {
		return header{}, Damaged("the file has %d bytes, but its checkpoint had %d", size, h.imageEnd)
	}
	return h, ioError(err)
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

// frame fills in the head of a record, whose body follows the room for it, and appends the last checksum.
func (h header) frame(record []byte, offset, synced int64) []byte {
	order.PutUint32(record, uint32(len(record)-recordHeadSize))
	order.PutUint64(record[4:], uint64(synced))
	order.PutUint32(record[12:], h.checksum(offset, record[:12]))
	return order.AppendUint32(record, h.checksum(offset, record[recordHeadSize:]))
}

// parseHead returns the head of the record at an offset, if data starts with a valid one.
func (h header) parseHead(data []byte, offset int64) (recordHead, bool) {
	head := recordHead{int(order.Uint32(data)), int64(order.Uint64(data[4:]))}
	plausible := head.synced >= h.imageEnd && head.synced <= offset && head.length <= math.MaxInt32
	return head, plausible && order.Uint32(data[12:]) == h.checksum(offset, data[:12])
}

// readSome is ReadAt for which the end of the file is no error.
func readSome(file vfs.File, data []byte, offset int64) (int, error) {
	n, err := file.ReadAt(data, offset)
	if errors.Is(err, io.EOF) {
		return n, nil
	}
	return n, ioError(err)
}

// Damaged returns the error for a file whose content is wrong in the way described.
func Damaged(format string, args ...any) error {
	return fault.New(fault.Corrupt, "database disk image is malformed: %s", fmt.Sprintf(format, args...))
}

// ioError gives an error of the file system SQLite's code and words. It passes nil and the engine's own errors through.
func ioError(err error) error {
	if vfs.IsFull(err) {
		return wrap(fault.Full, "database or disk is full", err)
	}
	return wrap(fault.IO, "disk I/O error", err)
}

// OpenError is the error for a file that the file system would not open.
func OpenError(err error) error { return wrap(fault.CantOpen, "unable to open database file", err) }

func wrap(code fault.Code, words string, err error) error {
	if _, known := errors.AsType[*fault.Error](err); known || err == nil {
		return err
	}
	return &fault.Error{Code: code, Message: words + ": " + err.Error(), Cause: err}
}
