package dbfile

import (
	"bytes"
	"context"
	"slices"

	"github.com/aplusdb/aplus/graphcore/persist/wire"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// Sync says when the log is synced. Checkpoints and Unlock always sync.
type Sync uint8

// The rules for syncing.
const (
	SyncNever Sync = iota
	SyncSometimes
	SyncAlways
)

const (
	// A commit is logged if it takes at most a quarter of the image's bytes, within these bounds.
	smallestRecordLimit = 64 << 10
	largestRecordLimit  = 1 << 30

	unsyncedLimit = 256 << 10 // for SyncSometimes

	leastPadding = 4 << 10
	mostPadding  = 256 << 10
)

// Changes collects what a transaction does to the tables. Copying it marks a point, to which assigning the copy goes
// back.
type Changes struct {
	data []byte
	// Rewrite makes the commit write the whole file anew. Note sets it for changes that are too many for the log.
	Rewrite bool
}

// Reset forgets the changes, and keeps their memory unless it is much.
func (c *Changes) Reset() {
	*c = (Changes{data: c.data[:0]})
	if cap(c.data) > smallestRecordLimit {
		c.data = nil
	}
}

// Note adds the step from old to next, which a store.Writer made from it, to c. The File holds the lock.
func (f *File) Note(c *Changes, old, next *store.Snapshot) {
	if !c.Rewrite && old != next {
		var fits bool
		c.data, fits = store.AppendChanges(c.data, old, next,
			int(min(max(f.at.imageEnd/4, smallestRecordLimit), largestRecordLimit)))
		c.Rewrite = !fits
	}
}

// Commit makes next the file's content; c leads there from the present one. The File holds the lock.
// If it fails, the content stays what it was. ctx can only cancel the writing of a whole file.
func (f *File) Commit(ctx context.Context, c *Changes, next Content, sync Sync) error {
	w := f.writer
	if c.Rewrite || w.unfit || f.at.salt == 0 {
		return f.rewrite(ctx, next)
	}
	var schema []byte
	if !bytes.Equal(next.Schema, f.content.Schema) {
		schema = next.Schema
	}
	if len(c.data)+len(schema) > 0 {
		record := append(wire.AppendString(w.newRecord(), schema), c.data...)
		if err := f.append(record, sync); err != nil {
			return err
		}
	}
	f.content = next
	if f.checkpointIsDue() {
		// The commit stands, whatever becomes of this.
		if f.Checkpoint(ctx) != nil {
			w.retryAt = f.at.end + f.logSize()/4
		}
	}
	return nil
}

// newRecord returns the room for a record's head, to which the caller appends the body.
func (w *writer) newRecord() []byte {
	return slices.Grow(w.record[:0], recordHeadSize)[:recordHeadSize]
}

// append adds a record to the log, or else leaves the log as it was.
func (f *File) append(record []byte, sync Sync) error {
	if err := f.prepare(); err != nil {
		return err
	}
	w := f.writer
	record = f.at.frame(record, f.at.end, w.synced)
	if cap(record) <= smallestRecordLimit {
		w.record = record
	}
	end := f.at.end + int64(len(record))
	if sync == SyncAlways && end > w.size {
		f.pad(end)
	}
	w.size = max(w.size, end)
	_, err := f.file.WriteAt(record, f.at.end)
	if err == nil && (sync == SyncAlways || (sync == SyncSometimes && end-w.synced > unsyncedLimit)) {
		err = f.sync(end)
	}
	if err != nil {
		f.retract()
		return ioError(err)
	}
	f.at.end, f.at.last = end, order.Uint32(record[len(record)-checksumSize:])
	return nil
}

var zeros [mostPadding]byte

// pad writes zeros from an offset on. A sync that need not also record a new size of the file takes about half as long.
func (f *File) pad(offset int64) {
	n := min(max(f.logSize(), leastPadding), mostPadding)
	_, _ = f.file.WriteAt(zeros[:n], offset) // a disk too full for this may still have room for the record
	f.writer.size = offset + n
}

// sync makes the file durable. It holds records up to end.
func (f *File) sync(end int64) error {
	w := f.writer
	err := f.file.Sync()
	if err == nil {
		w.synced = end
	} else if w.synced < f.at.end {
		// The system may have dropped earlier commits for good, and would report the next sync a success.
		w.unfit = true
	}
	return err
}

// retract removes what a failed commit may have left behind the log, so that no reader takes it for a commit.
func (f *File) retract() {
	if f.trim() != nil {
		f.writer.unfit = true
	}
	f.mend()
}

// trim cuts the file at the end of the log, durably.
func (f *File) trim() error {
	if err := f.file.Truncate(f.at.end); err != nil {
		return err
	}
	f.writer.size = f.at.end
	return f.sync(f.at.end)
}
