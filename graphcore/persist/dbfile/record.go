package dbfile

import (
	"hash/crc32"
	"time"
)

// Stamp names a commit. Two copies of a database that have gone different ways use the same sequence numbers, but not
// at the same nanosecond. So copies with the same stamp have the same content.
type Stamp struct {
	Sequence uint64 // one more than that of the commit before; 0 in a file of format 1
	Time     int64  // in nanoseconds since 1970; later than that of the commit before
}

// Next returns the stamp of a commit that is made now.
func (s Stamp) Next() Stamp { return Stamp{s.Sequence + 1, max(time.Now().UnixNano(), s.Time+1)} }

// Origin says whose content a file has. It is zero for a file without bytes, and for one of format 1.
type Origin struct {
	ID   ID
	Last Stamp // of the last commit
	// Replica says that the file takes only the commits of another copy.
	Replica bool
}

// Record is one commit. It holds all that is needed to apply it to a copy of the database that has the commit before.
type Record struct {
	Stamp
	Body []byte
}

func (r Record) size() int64 { return headSize + int64(len(r.Body)) + checksumSize }

// position is a point in the log, which runs through a chain of extents.
type position struct {
	sequence uint64 // of the last commit before it
	time     int64  // likewise
	offset   int64
	limit    int64 // the end of the extent
	// chain is the checksum of the record before it, which goes into that of the next. So what a crash has left of
	// another history never follows on from this one.
	chain uint32
}

func (p position) stamp() Stamp { return Stamp{p.sequence, p.time} }

const (
	headSize = 32
	// jumpFlag marks, in the place of a length, a record whose body is the bounds of the log's next extent.
	jumpFlag = 1 << 31
	jumpSize = headSize + 16 + checksumSize
	// jumpRoom is kept at the end of each extent. A jump is written twice, so that the rest of the log can be found to
	// tell a damaged one from a torn tail.
	jumpRoom = 2 * jumpSize
)

func validExtent(offset, limit int64) bool {
	return offset >= firstByte && offset <= limit && limit <= largestFile
}

// head is the start of a record.
type head struct {
	length   uint32 // of the body
	jump     bool
	sequence uint64 // of the commit, or of the last one before a jump
	time     int64  // likewise
	synced   uint64 // the last commit that was durable before the record was written
}

func (r head) size() int64 { return headSize + int64(r.length) + checksumSize }

// appendRecord appends the stored form of a record at a position, and returns the position behind it.
func (h header) appendRecord(data []byte, at position, r head, body []byte) ([]byte, position) {
	start := len(data)
	r.length = uint32(len(body))
	if r.jump {
		data = order.AppendUint32(data, r.length|jumpFlag)
	} else {
		data = order.AppendUint32(data, r.length)
	}
	data = order.AppendUint64(data, r.sequence)
	data = order.AppendUint64(data, r.synced)
	data = order.AppendUint64(data, uint64(r.time))
	data = order.AppendUint32(data, h.checksum(at.offset, data[start:]))
	data = append(data, body...)
	at = at.behind(r, data[start:])
	return order.AppendUint32(data, at.chain), at
}

// behind returns the position behind a record, which is given without its last checksum.
func (p position) behind(r head, record []byte) position {
	// A checksum over bytes that end with their own is the same for all, so that of the head is left out.
	chain := crc32.Update(p.chain, castagnoli, record[:headSize-checksumSize])
	return position{r.sequence, r.time, p.offset + r.size(), p.limit, crc32.Update(chain, castagnoli, record[headSize:])}
}

// parseHead returns the head of the record at an offset, if data starts with a valid one.
func (h header) parseHead(data []byte, offset int64) (head, bool) {
	first := order.Uint32(data)
	r := head{
		length: first &^ jumpFlag, jump: first&jumpFlag != 0,
		sequence: order.Uint64(data[4:]), synced: order.Uint64(data[12:]), time: int64(order.Uint64(data[20:])),
	}
	plausible := first != 0 && r.synced <= r.sequence && r.sequence < largestFile && (!r.jump || r.size() == jumpSize)
	const summed = headSize - checksumSize
	return r, plausible && order.Uint32(data[summed:]) == h.checksum(offset, data[:summed])
}

// jumpTarget returns the extent that the body of a jump names.
func jumpTarget(body []byte) (target span, valid bool) {
	target = span{int64(order.Uint64(body)), int64(order.Uint64(body[8:]))}
	return target, validExtent(target.start, target.end)
}
