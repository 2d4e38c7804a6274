package dbfile

import "github.com/aplusdb/aplus/graphcore/persist/vfs"

// Sync says when the log is synced. Checkpoints and Unlock always sync.
type Sync uint8

// The rules for syncing.
const (
	SyncNever Sync = iota
	SyncSometimes
	SyncAlways
)

const (
	unsyncedLimit = 256 << 10 // for SyncSometimes

	// An extent of the log is as long as the log before it, within these bounds.
	leastExtent = 4 << 10
	mostExtent  = 256 << 10

	keptBuffer = 64 << 10
)

// Appendable reports whether the log can take a commit. If not, that has to be a checkpoint. The File holds the lock.
func (f *File) Appendable() bool { return f.image.format == format && !f.Unfit() }

// Unfit reports whether a failure has left the file with other content than it should have, or with content that may
// not be durable. A checkpoint mends that. The File holds the lock.
func (f *File) Unfit() bool { return f.writer.unfit.Load() }

// LogSize returns the bytes of the commits that the present version lacks, and whether this File has added any.
// The File holds the lock.
func (f *File) LogSize() (bytes int64, appended bool) {
	w := f.writer
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.log.bytes, w.appended
}

// Append adds the next commits to the log, whose bodies are not empty. If it fails, the log stays as it was, or the file
// is unfit. The File is Appendable.
func (f *File) Append(sync Sync, records ...Record) error {
	if err := f.prepare(); err != nil {
		return err
	}
	w := f.writer
	w.mu.Lock()
	defer w.mu.Unlock()
	room := int64(jumpRoom)
	for _, r := range records {
		room += r.size()
	}
	if w.log.offset+room > w.log.limit {
		if err := w.extendLog(room); err != nil {
			return vfs.IOError(err)
		}
	}
	data, end := w.buffer[:0], w.log.position
	for _, r := range records {
		data, end = w.image.appendRecord(data, end, head{sequence: r.Sequence, time: r.Time, synced: w.synced}, r.Body)
	}
	if cap(data) <= keptBuffer {
		w.buffer = data
	}
	if sync == SyncAlways && w.padded != w.log.limit {
		w.pad()
	}
	_, err := w.file.WriteAt(data, w.log.offset)
	w.unsynced += int64(len(data))
	if err == nil && (sync == SyncAlways || (sync == SyncSometimes && w.unsynced > unsyncedLimit)) {
		err = w.syncLog(end.sequence)
	}
	if err != nil {
		// A reader takes the commit back when it finds the checksum gone. After a failed write it was never whole.
		_, _ = w.file.WriteAt(zeros[:checksumSize], w.log.offset+records[0].size()-checksumSize)
		return vfs.IOError(err)
	}
	w.log.step(end)
	w.appended = true
	return nil
}

// extendLog goes on with the log in a new extent of at least some size.
func (w *writer) extendLog(size int64) error {
	next := extent{span: w.allocate(max(size, min(max(w.log.bytes, leastExtent), mostExtent))), born: w.roots.best().version}
	body := order.AppendUint64(order.AppendUint64(nil, uint64(next.start)), uint64(next.end))
	h := head{jump: true, sequence: w.log.sequence, time: w.log.time, synced: w.synced}
	records, first := w.image.appendRecord(nil, w.log.position, h, body)
	records, _ = w.image.appendRecord(records, first, h, body)
	if _, err := w.file.WriteAt(records, w.log.offset); err != nil {
		// The first jump may stand, so the extent is not free before a checkpoint has left this log behind.
		w.unfit.Store(true)
		w.space.live[next.start] = stored{extent: next}
		return err
	}
	w.log.step(first)
	w.log.jump(next)
	return nil
}

var zeros [mostExtent]byte

// pad fills the rest of the log's extent. A sync that need not also record new blocks takes about half as long.
func (w *writer) pad() {
	// A disk too full for this may still have room for the record.
	_, _ = w.file.WriteAt(zeros[:min(w.log.limit-w.log.offset, mostExtent)], w.log.offset)
	w.padded = w.log.limit
}

// syncLog makes the file durable. It holds the commits up to one.
func (w *writer) syncLog(sequence uint64) error {
	err := w.sync()
	if err == nil {
		w.synced, w.unsynced = sequence, 0
	}
	return err
}
