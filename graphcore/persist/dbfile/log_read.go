package dbfile

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

// trail is how far a log has been read or written.
type trail struct {
	position
	// extents are those of the log from the root's position on. The last is the one that position is in.
	extents []extent
	bytes   int64 // from the root's position on
	// mark is where the checksum that is chain stands, or 0 if that is the root's.
	mark int64
}

func trailFrom(p position) trail {
	return trail{position: p, extents: []extent{{span: span{p.offset, p.limit}}}}
}

// step moves behind a record.
func (t *trail) step(to position) {
	t.bytes += to.offset - t.offset
	t.position, t.mark = to, to.offset-checksumSize
}

// jump moves to the start of the next extent.
func (t *trail) jump(next extent) {
	t.offset, t.limit = next.start, next.end
	t.extents = append(slices.Clip(t.extents), next)
}

// intact reports whether the file still holds the last record. A writer takes back a commit whose sync fails, and a
// reader may have been quicker than that.
func (t *trail) intact(file vfs.File) (bool, error) {
	if t.mark == 0 {
		return true, nil
	}
	var sum [checksumSize]byte
	_, err := vfs.ReadSome(file, sum[:], t.mark)
	return order.Uint32(sum[:]) == t.chain, err
}

// logReader collects the commits of a log.
type logReader struct {
	*image
	trail
	records []Record
	ahead   []byte // was read from the trail's offset on
}

// read takes records up to the first that is not valid. Unless it is following a live writer, it makes sure that this
// one belongs to a torn tail.
func (r *logReader) read(following bool) error {
	for suspect := int64(0); ; {
		valid, err := r.next()
		switch {
		case err != nil:
			return err
		case valid:
			continue
		case following:
			return nil
		case r.offset == suspect:
			return fault.Damaged("the log's record at byte %d fails its checksum, though it had been synced", r.offset)
		}
		if synced, err := r.wasSynced(); err != nil || !synced {
			return err
		}
		// A live writer may have finished the record meanwhile, so it is read once more.
		suspect, r.ahead = r.offset, nil
	}
}

// next takes one record, if it is valid.
func (r *logReader) next() (valid bool, err error) {
	if whole, err := r.fill(headSize); !whole {
		return false, err
	}
	h, valid := r.parseHead(r.ahead, r.offset)
	if expected := r.sequence + 1; !valid || (h.jump && h.sequence != r.sequence) || (!h.jump && h.sequence != expected) {
		return false, nil
	}
	if whole, err := r.fill(h.size()); !whole {
		return false, err
	}
	record := r.ahead[:h.size()-checksumSize]
	to := r.behind(h, record)
	if order.Uint32(r.ahead[len(record):]) != to.chain {
		return false, nil
	}
	r.ahead = r.ahead[h.size():]
	if !h.jump {
		r.step(to)
		r.records = append(r.records, Record{to.stamp(), record[headSize:]})
		return true, nil
	}
	target, valid := jumpTarget(record[headSize:])
	if !valid {
		return false, fault.Damaged("the log's record at byte %d leads out of the file", r.offset)
	}
	r.step(to)
	r.jump(extent{span: target})
	r.ahead = nil
	return true, nil
}

// fill reads ahead by at least n bytes, and reports whether the extent has them.
func (r *logReader) fill(n int64) (bool, error) {
	if n <= int64(len(r.ahead)) {
		return true, nil
	}
	if n > r.limit-r.offset {
		return false, nil
	}
	// A follower mostly finds nothing, and reads more only as it finds more.
	const perRecord, most = 128, 256 << 10
	if n > most {
		if size, err := r.file.Size(); err != nil || n > size-r.offset {
			return false, vfs.IOError(err)
		}
	}
	data := make([]byte, min(r.limit-r.offset, max(n, min(int64(1+len(r.records))*perRecord, most))))
	got, err := vfs.ReadSome(r.file, data, r.offset)
	r.ahead = data[:got]
	return int64(got) >= n && err == nil, err
}

// wasSynced reports whether a later record says that the next commit was durable. If none does, what stands at the
// trail's end may be a write that a crash cut short, and all after it was never promised.
func (r *logReader) wasSynced() (bool, error) {
	size, err := r.file.Size()
	if err != nil {
		return false, vfs.IOError(err)
	}
	seen := map[span]bool{}
	for rest := (span{r.offset, r.limit}); !seen[rest] && rest.start < size; {
		seen[rest] = true
		data := make([]byte, min(rest.end, size)-rest.start)
		if _, err := vfs.ReadSome(r.file, data, rest.start); err != nil {
			return false, err
		}
		next := rest
		for i := 0; i+headSize <= len(data); i++ {
			if later := order.Uint64(data[i+4:]) - r.sequence; later > uint64(size) {
				continue
			}
			h, valid := r.parseHead(data[i:], rest.start+int64(i))
			if valid && h.synced > r.sequence {
				return true, nil
			}
			if valid && h.jump && i+jumpSize <= len(data) {
				if target, valid := jumpTarget(data[i+headSize:]); valid {
					next = target
				}
			}
		}
		rest = next
	}
	return false, nil
}

// forget drops the records so far, for a reader that only passes them. It keeps a few, by which fill reads well ahead.
func (r *logReader) forget() {
	const enough = 2048
	if last := len(r.records) - 1; last >= 0 {
		r.records[last].Body = nil
		r.records = r.records[:min(last+1, enough)]
	}
}
