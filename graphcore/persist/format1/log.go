package format1

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

const readAhead = 32 << 10

// Reader is a point in the log of a file. Copying it marks that point.
type Reader struct {
	header
	file vfs.File
	end  int64
	last uint32 // the checksum that ends there
}

// Open reads the image of a file, and returns a reader at the start of its log.
func Open(file vfs.File) (Reader, Content, error) {
	h, err := readHeader(file)
	if err != nil {
		return Reader{}, Content{}, err
	}
	var last [checksumSize]byte
	if _, err := file.ReadAt(last[:], h.imageEnd-checksumSize); err != nil {
		return Reader{}, Content{}, vfs.IOError(err)
	}
	content, err := readImage(file, h)
	return Reader{h, file, h.imageEnd, order.Uint32(last[:])}, content, err
}

// Intact reports whether the file still holds what was last read from it. A writer takes back a commit whose sync
// fails, and a reader may have been quicker than that.
func (r *Reader) Intact() (bool, error) {
	var last [checksumSize]byte
	n, err := vfs.ReadSome(r.file, last[:], r.end-checksumSize)
	return n == checksumSize && order.Uint32(last[:]) == r.last, err
}

// Commits returns the bodies of the commits up to the end of the log. following takes zeros for that end without looking
// behind them, at what may be a megabyte more.
func (r *Reader) Commits(following bool) ([][]byte, error) {
	scan := replay{Reader: r, following: following}
	err := scan.run()
	return scan.commits, err
}

// replay collects the commits of a log.
type replay struct {
	*Reader
	following bool
	commits   [][]byte

	buffer []byte
	ahead  []byte // the part of buffer that was read from end on
}

// run takes records up to the first that is not valid, which must belong to a torn tail.
func (r *replay) run() error {
	for suspect := int64(0); ; {
		body, valid, err := r.next()
		if valid {
			r.take(body)
		}
		switch {
		case err != nil:
			return err
		case valid:
			continue
		case r.following && len(r.ahead) >= recordHeadSize && isZero(r.ahead):
			return nil
		case r.end == suspect:
			return fault.Damaged("the log's record at byte %d fails its checksum, though it had been synced", r.end)
		}
		if synced, err := r.wasSynced(); err != nil || !synced {
			return err
		}
		// A live writer may have finished the record meanwhile, so it is read once more.
		suspect, r.ahead = r.end, nil
	}
}

// next returns the body of the record at end, if that is valid.
func (r *replay) next() (body []byte, valid bool, err error) {
	if whole, err := r.fill(recordHeadSize); !whole {
		return nil, false, err
	}
	head, valid := r.parseHead(r.ahead, r.end)
	if !valid {
		return nil, false, nil
	}
	if whole, err := r.fill(head.size()); !whole {
		return nil, false, err
	}
	body = r.ahead[recordHeadSize:][:head.length]
	return body, order.Uint32(r.ahead[recordHeadSize+head.length:]) == r.checksum(r.end, body), nil
}

// fill reads ahead by at least n bytes, and reports whether the file has them.
func (r *replay) fill(n int) (bool, error) {
	if n <= len(r.ahead) {
		return true, nil
	}
	size, err := r.file.Size()
	if err != nil || size-r.end < int64(n) {
		return false, vfs.IOError(err)
	}
	want := int(min(size-r.end, int64(max(n, readAhead))))
	r.buffer = slices.Grow(r.buffer[:0], want)[:want]
	got, err := vfs.ReadSome(r.file, r.buffer, r.end)
	r.ahead = r.buffer[:got]
	return got >= n && err == nil, err
}

// take steps over the record that next returned. One without a body only marks a clean close.
func (r *replay) take(body []byte) {
	if len(body) > 0 {
		r.commits = append(r.commits, slices.Clone(body))
	}
	size := recordHead{length: len(body)}.size()
	r.last = order.Uint32(r.ahead[size-checksumSize:])
	r.end, r.ahead = r.end+int64(size), r.ahead[size:]
}

// wasSynced reports whether a later record says that the bytes at end were durable.
// If none does, they may be a write that a crash cut short, and all after them was never promised.
func (r *replay) wasSynced() (bool, error) {
	r.buffer, r.ahead = slices.Grow(r.buffer[:0], readAhead)[:readAhead], nil
	for offset := r.end + 1; ; offset += readAhead - recordHeadSize + 1 {
		n, err := vfs.ReadSome(r.file, r.buffer, offset)
		for i := 0; i+recordHeadSize <= n; i++ {
			if synced := int64(order.Uint64(r.buffer[i+4:])); synced > r.end {
				if _, valid := r.parseHead(r.buffer[i:], offset+int64(i)); valid {
					return true, nil
				}
			}
		}
		if err != nil || n < readAhead {
			return false, err
		}
	}
}

// isZero reports whether data starts with zeros in the place of a record's head.
func isZero(data []byte) bool { return [recordHeadSize]byte(data) == [recordHeadSize]byte{} }
