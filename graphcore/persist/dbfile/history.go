package dbfile

// This file keeps the log from before the present version for as long as a Bookmark asks for it. The records stay where
// they were written. All that changes is that checkpoints do not free them yet, and that the root says where they begin.

// stretch is the log between two checkpoints.
type stretch struct {
	start   position
	last    uint64 // its last commit
	extents []extent
	bytes   int64
}

// mostHistory bounds the bytes that are kept, since a bookmark may have been abandoned. Only tests change it.
var mostHistory int64 = 1 << 30

// planHistory decides which stretches the version keeps, and returns where they begin. Its own log begins at end.
func (c *Checkpoint) planHistory(end position) position {
	w := c.w
	w.mu.Lock()
	passed := stretch{start: w.roots.best().log, last: c.from.sequence, bytes: c.from.bytes}
	c.history = append(c.history, w.history...)
	w.mu.Unlock()
	c.history = append(c.history, passed)
	c.expired = len(c.history)
	if c.newLog || c.unlogged {
		return end
	}
	taken, marked := readBookmark(c.file.fs, c.file.Path(), w.image.id)
	for room := mostHistory; marked && c.expired > 0; c.expired-- {
		s := c.history[c.expired-1]
		room -= s.bytes
		if s.last <= taken || room < 0 {
			break
		}
	}
	if c.expired == len(c.history) {
		return end
	}
	return c.history[c.expired].start
}

// retireHistory carries the plan out. passed are the extents of the last stretch. The caller holds the writer's mutex.
func (c *Checkpoint) retireHistory(passed []extent) {
	c.history[len(c.history)-1].extents = passed
	for _, s := range c.history[:c.expired] {
		for _, e := range s.extents {
			c.w.space.retire(e, c.number)
		}
	}
	c.w.history = c.history[c.expired:]
}

// readHistory finds the extents of what a root keeps. History that cannot be read is given up: no content depends on
// it, and a Tail that misses it says so.
func readHistory(m *image, r root) []stretch {
	if r.kept == r.log {
		return nil
	}
	reader := logReader{image: m, trail: trailFrom(r.kept)}
	for reader.position != r.log {
		valid, _ := reader.next()
		if !valid || reader.sequence > r.log.sequence {
			return nil
		}
		reader.forget()
	}
	reader.extents[len(reader.extents)-1].end = r.log.offset
	return []stretch{{start: r.kept, last: r.log.sequence, extents: reader.extents, bytes: reader.bytes}}
}
