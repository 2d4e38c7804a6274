package dbfile

import (
	"bufio"
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

// Plan says what a checkpoint is for.
type Plan struct {
	// Origin is that of the content. Its last commit is the log's, unless Commit is set. A file that has an ID keeps it,
	// and one that has none and is given none gets a new one.
	Origin Origin
	// Commit says that the content is that of a commit which the log does not hold.
	Commit bool
	// Anew has every segment written again, without free space between them if the file can be replaced.
	Anew bool
}

// Checkpoint makes the next version of a file. It is the medium for that version's segments. Seal completes them, and
// Publish makes them the file's content. Close comes last in any case.
type Checkpoint struct {
	ctx       context.Context
	file      *File
	w         *writer // the file's, or that of the one that is to replace it
	temporary string  // the name of that one

	number uint64
	seed   uint32
	anew   bool
	mends  bool
	// unlogged says that the log does not lead to the version's content.
	unlogged bool
	replica  bool
	// from is the log as it was at the start. The version holds its commits, and newLog says that it is left altogether.
	from   trail
	newLog bool
	// history is the writer's, with the log up to from as its last stretch. The version does without the first expired.
	history []stretch
	expired int

	out      *bufio.Writer
	written  []int64 // the offsets of the new segments
	unsynced int64
	version  *Version
	exposed  bool // a root may lead to the version
}

// Begin starts a checkpoint of the commits so far. Unless the plan has Commit or Anew, an Appendable File may take
// further commits meanwhile. The File holds the lock.
func (f *File) Begin(ctx context.Context, plan Plan) (*Checkpoint, error) {
	if err := f.prepare(); err != nil {
		return nil, err
	}
	c := &Checkpoint{ctx: ctx, file: f, w: f.writer, seed: rand.Uint32(), anew: plan.Anew, from: f.writer.log}
	c.setOrigin(plan.Origin)
	c.unlogged = plan.Commit
	if f.image.format != format || (plan.Anew && f.fs.Replaceable(f.Path())) {
		w, err := createTemporary(f.fs, f.Path(), cmp.Or(f.image.id, plan.Origin.ID, newID()))
		if err != nil {
			return nil, vfs.IOError(err)
		}
		c.w, c.temporary = w, f.Path()+temporarySuffix
	}
	c.mends = c.w.unfit.Swap(false)
	c.newLog = c.mends || c.anew || c.replaces()
	c.w.versions++
	c.number = c.w.versions
	c.w.space.reclaim(c.w.file)
	return c, nil
}

func (c *Checkpoint) setOrigin(o Origin) {
	c.from.sequence, c.from.time, c.replica = o.Last.Sequence, o.Last.Time, o.Replica
	if c.from.time == 0 { // a backup or a converted file has content without a commit
		c.from.time = time.Now().UnixNano()
	}
}

// Origin returns that of the version.
func (c *Checkpoint) Origin() Origin { return Origin{c.w.image.id, c.from.stamp(), c.replica} }

// replaces reports whether the checkpoint writes a new file, which is not yet in its place.
func (c *Checkpoint) replaces() bool { return c.w != c.file.writer }

// Holds implements segment.Medium.
func (c *Checkpoint) Holds(s *segment.Segment) bool {
	c.w.mu.Lock()
	defer c.w.mu.Unlock()
	known, live := c.w.space.live[s.Place().Offset]
	return live && !c.anew && known.seed == s.Place().Seed && known.end == s.Place().End()
}

// Store implements segment.Medium.
func (c *Checkpoint) Store(size int64, fill func(put func([]byte))) (*segment.Segment, error) {
	if err := c.ctx.Err(); err != nil {
		return nil, err
	}
	place := segment.Place{Size: size, Seed: c.seed}
	place.Offset = c.allocate(place.End())
	const bufferSize = 256 << 10
	if c.out == nil {
		c.out = bufio.NewWriterSize(nil, bufferSize)
	}
	c.out.Reset(&segmentWriter{c, place.Offset})
	err := segment.Encode(c.out, place, fill)
	if err == nil {
		err = c.out.Flush()
	}
	if err != nil {
		return nil, cmp.Or(c.ctx.Err(), vfs.IOError(err))
	}
	mapped, err := c.w.image.file.Map(place.End())
	if err != nil {
		return nil, vfs.IOError(err)
	}
	s := segment.Mapped(mapped, place)
	s.Trust()
	return s, nil
}

func (c *Checkpoint) allocate(size int64) (offset int64) {
	c.w.mu.Lock()
	defer c.w.mu.Unlock()
	taken := c.w.allocate(size)
	c.w.space.live[taken.start] = stored{extent{span: taken, born: c.number}, c.seed}
	c.written = append(c.written, taken.start)
	return taken.start
}

// segmentWriter writes from an offset on.
type segmentWriter struct {
	*Checkpoint
	offset int64
}

// syncEvery bounds what a checkpoint leaves unsynced, since a commit that syncs the file has to wait for all of it.
const syncEvery = 8 << 20

func (s *segmentWriter) Write(data []byte) (written int, err error) {
	const piece = 1 << 20 // a commit waits for a write that is under way
	for part := range slices.Chunk(data, piece) {
		_, err = s.w.file.WriteAt(part, s.offset)
		s.offset += int64(len(part))
		s.unsynced += int64(len(part))
		if err == nil && s.unsynced >= syncEvery {
			err, s.unsynced = s.w.sync(), 0
		}
		if err = cmp.Or(err, s.ctx.Err()); err != nil {
			return written, err
		}
		written += len(part)
	}
	return written, nil
}

// Written returns the bytes of the new segments.
func (c *Checkpoint) Written() (bytes int64) {
	c.w.mu.Lock()
	defer c.w.mu.Unlock()
	for _, offset := range c.written {
		bytes += c.w.space.live[offset].end - offset
	}
	return bytes
}

// Seal stores the manifest and makes all segments durable. The version is held. The caller closes it: before
// the checkpoint, unless Publish was called.
func (c *Checkpoint) Seal(m segment.Manifest) (*Version, error) {
	data := encodeManifest(m)
	own, err := c.Store(int64(len(data)), func(put func([]byte)) { put(data) })
	if err != nil {
		return nil, err
	}
	v, err := newVersion(c.w.image, c.number)
	if err != nil {
		return nil, err
	}
	v.Manifest, v.own = m, own
	v.findLast()
	err = c.reach(v.last.Place().End() + segment.Overread)
	if err == nil && !c.replaces() {
		err = c.w.sync()
	}
	if err != nil {
		v.Close()
		return nil, vfs.IOError(err)
	}
	c.version = v
	return v, nil
}

// reach makes the file at least so long.
func (c *Checkpoint) reach(end int64) error {
	c.w.mu.Lock()
	defer c.w.mu.Unlock()
	size, err := c.w.file.Size()
	if err == nil && size < end {
		_, err = c.w.file.WriteAt(zeros[:end-size], size)
	}
	return err
}

// Publish makes the sealed version the file's content, durably. If it fails, the file may be unfit. The version's
// segments stay valid either way.
func (c *Checkpoint) Publish() error {
	w := c.w
	c.exposed = true
	next := c.nextRoot()
	if c.replaces() {
		return c.replace(next)
	}
	err := c.writeRoots(next)
	if err == nil && c.mends {
		err = c.file.syncName()
	}
	if err != nil {
		w.unfit.Store(true)
		return vfs.IOError(err)
	}
	c.mends, c.file.version = false, c.version
	w.mu.Lock()
	defer w.mu.Unlock()
	c.retireSegments()
	c.retireLog(next)
	return nil
}

func (c *Checkpoint) nextRoot() root {
	next := root{version: c.number, manifest: c.version.own.Place(), log: c.from.position, durable: c.from.sequence}
	next.replica = c.replica
	if c.newLog {
		next.log.offset = c.allocate(leastExtent)
		next.log.limit, next.log.chain = next.log.offset+leastExtent, rand.Uint32()
	}
	next.kept = c.planHistory(next.log)
	return next
}

// writeRoots writes one copy and then the other, so that a crash leaves at least one whole.
func (c *Checkpoint) writeRoots(next root) error {
	first := c.w.roots.worse()
	for _, slot := range []int{first, 1 - first} {
		c.w.mu.Lock()
		err := c.w.writeRoot(slot, next)
		c.w.mu.Unlock()
		if err == nil {
			err = c.w.sync()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// retireSegments retires those that the version does without.
func (c *Checkpoint) retireSegments() {
	space, used := &c.w.space, map[int64]bool{}
	for _, s := range c.version.all() {
		used[s.Place().Offset] = true
	}
	for offset, s := range space.live {
		if !used[offset] && s.born < c.number {
			space.retire(s.extent, c.number)
			delete(space.live, offset)
		}
	}
}

// retireLog retires the log before the positions of the new root.
func (c *Checkpoint) retireLog(next root) {
	w, done := c.w, len(c.from.extents)
	if c.newLog {
		c.retireHistory(w.log.extents)
		delete(w.space.live, next.log.offset)
		w.log = trailFrom(next.log)
		w.log.extents[0].born = c.number
		w.synced, w.unsynced, w.padded = next.durable, 0, 0
		return
	}
	passed := slices.Clone(w.log.extents[:done])
	passed[done-1].end = next.log.offset
	c.retireHistory(passed)
	w.log.extents = slices.Clone(w.log.extents[done-1:])
	w.log.extents[0].start = next.log.offset
	w.log.bytes -= c.from.bytes
	if c.unlogged {
		w.log.sequence, w.log.time = next.log.sequence, next.log.time
	}
	w.synced = max(w.synced, next.durable)
	if w.log.bytes == 0 {
		w.log.mark = 0
	}
}

// Close undoes what was not published, and gives free space at the end of the file back.
func (c *Checkpoint) Close() {
	w := c.w
	if c.replaces() {
		c.discardTemporary()
		return
	}
	if c.mends {
		w.unfit.Store(true)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	for i := 0; !c.exposed && i < len(c.written); i++ {
		w.space.give(w.space.live[c.written[i]].span)
		delete(w.space.live, c.written[i])
	}
	// The next checkpoint is likely to need as much as this one has freed, unless this one ran out of room.
	slack := w.space.end
	if !c.exposed || c.anew {
		slack = 0
	}
	w.shrink(slack)
}
