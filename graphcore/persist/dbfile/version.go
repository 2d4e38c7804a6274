package dbfile

import (
	"cmp"
	"slices"
	"sync"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
	"github.com/aplusdb/aplus/graphcore/persist/wire"
)

// image is an open file, for reading. It is closed when its File and all its Versions have let go of it.
type image struct {
	header
	file vfs.File

	mu    sync.Mutex // guards the rest
	users int
	holds map[uint64]int // by version
}

func newImage(file vfs.File, h header) *image {
	return &image{header: h, file: file, users: 1, holds: map[uint64]int{}}
}

func (m *image) use(change int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.users += change
	if m.users == 0 {
		discard(m.file)
	}
}

// discard closes a file, if there is one. Whatever had to be durable was synced, so an error tells nothing.
func discard(file vfs.File) {
	if file != nil {
		_ = file.Close()
	}
}

// Version is the content of a file as one checkpoint has left it. Its segments may be read while it is held.
// The nil Version has none.
type Version struct {
	segment.Manifest

	number uint64
	image  *image
	held   bool             // guarded by the image's mutex
	last   *segment.Segment // in the file
	own    *segment.Segment // holds the manifest
}

// newVersion returns a version that is held, and has no manifest yet.
func newVersion(m *image, number uint64) (*Version, error) {
	v := &Version{number: number, image: m}
	if err := v.hold(); err != nil {
		return nil, err
	}
	m.use(1)
	return v, nil
}

func (v *Version) hold() error {
	m := v.image
	m.mu.Lock()
	defer m.mu.Unlock()
	if v.held {
		return nil
	}
	if m.holds[v.number] == 0 {
		if err := m.file.Hold(v.number); err != nil {
			return vfs.IOError(err)
		}
	}
	m.holds[v.number]++
	v.held = true
	return nil
}

// Release lets the writer use the version's space again once there is a later one. The next Read of the File either
// holds it again or gives another.
func (v *Version) Release() {
	if v == nil {
		return
	}
	m := v.image
	m.mu.Lock()
	defer m.mu.Unlock()
	if !v.held {
		return
	}
	v.held = false
	m.holds[v.number]--
	if m.holds[v.number] == 0 {
		delete(m.holds, v.number)
		_ = m.file.Release(v.number) // a hold that stays only wastes space
	}
}

// Close ends the version for good. Its memory may be unmapped.
func (v *Version) Close() {
	if v != nil {
		v.Release()
		v.image.use(-1)
	}
}

// CheckWhole raises an error if the file has been cut short under its mapping. What it has lost of its last page reads
// as zeros, without a memory fault.
func (v *Version) CheckWhole() {
	if v != nil && !v.last.Whole() {
		fault.Raise(fault.Damaged("the file was cut short or overwritten while it was open"))
	}
}

// Audit reads all segments again, and reports the first that is damaged.
func (v *Version) Audit() error {
	if v == nil {
		return nil
	}
	for _, s := range v.all() {
		if err := s.Audit(); err != nil {
			return err
		}
	}
	return nil
}

// all returns the segments, that of the manifest included.
func (v *Version) all() []*segment.Segment { return append(slices.Clip(v.Segments), v.own) }

func (v *Version) findLast() {
	v.last = slices.MaxFunc(v.all(), func(a, b *segment.Segment) int {
		return cmp.Compare(a.Place().Offset, b.Place().Offset)
	})
}

// encodeManifest returns the stored form of a manifest: the places of its segments, and its body.
func encodeManifest(m segment.Manifest) []byte {
	data := wire.AppendCount(nil, len(m.Segments))
	for _, s := range m.Segments {
		p := s.Place()
		data = order.AppendUint32(wire.AppendInt(wire.AppendInt(data, p.Offset), p.Size), p.Seed)
	}
	return append(data, m.Body...)
}

// load reads the manifest at a place. Segments that an earlier version has too keep what was verified of them.
func (v *Version) load(place segment.Place, earlier *Version) (err error) {
	defer fault.Catch(fault.Trap(), &err)
	size, err := v.image.file.Size()
	if err != nil {
		return vfs.IOError(err)
	}
	mapped, err := v.image.file.Map(size)
	if err != nil {
		return vfs.IOError(err)
	}
	known := map[segment.Place]*segment.Segment{}
	for i := 0; earlier != nil && earlier.image == v.image && i < len(earlier.Segments); i++ {
		known[earlier.Segments[i].Place()] = earlier.Segments[i]
	}
	at := func(p segment.Place) *segment.Segment {
		if p.Offset%8 != 0 || p.Size <= 0 || p.Size > size || !validExtent(p.Offset, p.End()) || p.End()+segment.Overread > size {
			fault.Raise(fault.Damaged("the file has %d bytes, too few for the segment at byte %d", size, p.Offset))
		}
		if s := known[p]; s != nil {
			return s
		}
		return segment.Mapped(mapped, p)
	}
	v.own = at(place)
	r := wire.NewReader(v.own.Bytes())
	for n := r.Items(); n > 0; n-- {
		offset, size, seed := r.Int(), r.Int(), r.Bytes(4)
		if r.Err() != nil {
			return fault.Damaged("the manifest: %v", r.Err())
		}
		v.Segments = append(v.Segments, at(segment.Place{Offset: offset, Size: size, Seed: order.Uint32(seed)}))
	}
	v.Body = r.Bytes(r.Len())
	v.findLast()
	v.CheckWhole()
	return nil
}
