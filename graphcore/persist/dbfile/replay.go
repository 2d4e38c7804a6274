package dbfile

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/persist/vfs"
	"github.com/aplusdb/aplus/graphcore/persist/wire"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

const readAhead = 32 << 10

// replay applies records to content.
type replay struct {
	position
	file vfs.File
	// following takes zeros for the end of the log without looking behind them, at what may be a megabyte more.
	following bool

	schema []byte
	tables *store.Writer
	step   Step
	found  bool // some record was a commit

	buffer []byte
	ahead  []byte // the part of buffer that was read from end on
}

// readLog applies the records from the File's position to the end of the log.
func (f *File) readLog(derive Derive, following bool) (err error) {
	if f.at.salt == 0 {
		return nil
	}
	r := replay{
		position: f.at, file: f.file, following: following, schema: f.content.Schema, tables: f.content.Tables.Edit(),
	}
	if err := r.run(); err != nil {
		return err
	}
	content := f.content
	if r.found {
		content.Schema, content.Tables = r.schema, r.tables.Snapshot()
		content.Tables, err = derive(content, r.step)
	}
	if err == nil {
		f.at, f.content = r.position, content
	}
	return err
}

// run applies records up to the first that is not valid, which must belong to a torn tail.
func (r *replay) run() error {
	for suspect := int64(0); ; {
		body, valid, err := r.next()
		if valid {
			err = r.apply(body)
		}
		switch {
		case err != nil:
			return err
		case valid:
			continue
		case r.following && len(r.ahead) >= recordHeadSize && isZero(r.ahead):
			return nil
		case r.end == suspect:
			return Damaged("the log's record at byte %d fails its checksum, though it had been synced", r.end)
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
		return false, ioError(err)
	}
	want := int(min(size-r.end, int64(max(n, readAhead))))
	r.buffer = slices.Grow(r.buffer[:0], want)[:want]
	got, err := readSome(r.file, r.buffer, r.end)
	r.ahead = r.buffer[:got]
	return got >= n && err == nil, err
}

// apply applies the record that next returned, and steps over it. One without a body only marks a clean close.
func (r *replay) apply(body []byte) error {
	if len(body) > 0 {
		in := wire.NewReader(body)
		if schema := in.Text(); schema != "" {
			r.schema, r.step = []byte(schema), SchemaChanged
			r.tables.DropComputedIndexes()
		}
		r.found = true
		if r.tables.Replay(in) {
			r.step = SchemaChanged
		}
		if err := in.Err(); err != nil {
			return Damaged("the log's record at byte %d: %v", r.end, err)
		}
	}
	size := recordHead{length: len(body)}.size()
	r.last = order.Uint32(r.ahead[size-checksumSize:])
	r.end, r.ahead = r.end+int64(size), r.ahead[size:]
	return nil
}

// wasSynced reports whether a later record says that the bytes at end were durable.
// If none does, they may be a write that a crash cut short, and all after them was never promised.
func (r *replay) wasSynced() (bool, error) {
	r.buffer, r.ahead = slices.Grow(r.buffer[:0], readAhead)[:readAhead], nil
	for offset := r.end + 1; ; offset += readAhead - recordHeadSize + 1 {
		n, err := readSome(r.file, r.buffer, offset)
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
