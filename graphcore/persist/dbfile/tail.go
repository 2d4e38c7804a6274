package dbfile

import (
	"errors"
	"io/fs"
	"runtime"

	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

// The ways in which a file cannot give the commits after a stamp.
var (
	// ErrGap says that the next commit has no record: it was a checkpoint, or it was not kept.
	ErrGap = errors.New("the log does not hold the next commit")
	// ErrForeign says that the file has never had the commit with the stamp, or has lost it.
	ErrForeign = errors.New("the file does not have that commit")
)

// Tail reads a file's commits in order, across checkpoints, while any process writes it. It locks nothing: a Bookmark
// keeps the records in place, and their chain of checksums gives away any that were overwritten all the same.
// It belongs to one goroutine at a time.
type Tail struct {
	fs     vfs.FS
	path   string
	id     ID
	last   Stamp
	reader *logReader // behind last; nil if that is yet to be found
}

// NewTail returns the Tail that goes on after a commit of the database with an ID at a resolved path.
func NewTail(files vfs.FS, path string, id ID, after Stamp) *Tail {
	return &Tail{fs: files, path: path, id: id, last: after}
}

// Next returns the next commits up to a sequence number, or none if there are none yet. It stops once they have
// about so many bytes.
func (t *Tail) Next(through uint64, bytes int) ([]Record, error) {
	if t.reader != nil {
		records, err := t.read(through, bytes)
		if len(records) > 0 || err != nil {
			return records, err
		}
		current, err := t.current()
		if current || err != nil {
			return nil, err
		}
		// The writer may have added commits to this log just before it left it.
		records, err = t.read(through, bytes)
		if len(records) > 0 || err != nil {
			return records, err
		}
		t.Close()
	}
	if err := t.seek(); err != nil {
		return nil, err
	}
	return t.read(through, bytes)
}

func (t *Tail) read(through uint64, bytes int) ([]Record, error) {
	r := t.reader
	r.records, r.ahead = nil, nil // what lay behind the log's end has been written since
	r.extents = r.extents[len(r.extents)-1:]
	for end := r.bytes + int64(bytes); r.sequence < through && (r.bytes < end || len(r.records) == 0); {
		valid, err := r.next()
		if err != nil {
			t.Close()
			return nil, err
		}
		if !valid {
			break
		}
	}
	t.last = r.stamp()
	return r.records, nil
}

// current reports whether the next commit will be written where the reader stands.
func (t *Tail) current() (bool, error) {
	r := t.reader
	same, err := r.file.IsAt(t.path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return false, vfs.IOError(err)
	}
	if !same {
		return false, nil
	}
	h, roots, err := readStart(r.file)
	if err != nil || h != r.header {
		return false, err
	}
	if start := roots.best().log; start.sequence >= r.sequence {
		return start == r.position, nil
	}
	return r.intact(r.file)
}

// seek opens the file that has the name now, and finds the last commit in its log.
func (t *Tail) seek() error {
	file, err := t.fs.Open(t.path, false)
	if err != nil {
		return vfs.OpenError(err)
	}
	for {
		t.reader, err = t.find(file)
		if !errors.Is(err, errOvertaken) {
			break
		}
	}
	if err != nil {
		discard(file)
	}
	return err
}

func (t *Tail) find(file vfs.File) (*logReader, error) {
	h, roots, err := readStart(file)
	if err != nil {
		return nil, err
	}
	root := roots.best()
	start := root.kept
	if t.last.Sequence >= root.log.sequence {
		start = root.log
	}
	switch {
	case h.id != t.id:
		return nil, ErrForeign
	case t.last.Sequence < start.sequence:
		return nil, ErrGap
	}
	r := &logReader{image: newImage(file, h), trail: trailFrom(start)}
	for valid := true; valid && r.sequence < t.last.Sequence; r.forget() {
		valid, err = r.next()
		if err != nil {
			return nil, err
		}
	}
	// History must go on behind the commit too, or else it is damaged there.
	probe := *r
	continues := r.sequence >= root.log.sequence
	for valid := true; valid && !continues; continues = probe.sequence > r.sequence {
		valid, _ = probe.next()
	}
	if r.stamp() == t.last && continues {
		return r, nil
	}
	if err := checkRoot(r.image, root); err != nil {
		return nil, err
	}
	if !continues {
		return nil, ErrGap
	}
	return nil, ErrForeign
}

// Close lets go of the file. A later Next opens it again.
func (t *Tail) Close() {
	if t.reader != nil {
		discard(t.reader.file)
		t.reader = nil
	}
}

// Flush makes the commits in the file at a path durable, whatever its writer's rule for syncing is.
func Flush(files vfs.FS, path string) error {
	// Windows syncs only a file that is open for writing.
	file, err := files.Open(path, runtime.GOOS == "windows")
	if err != nil {
		return vfs.OpenError(err)
	}
	defer discard(file)
	return vfs.IOError(file.Sync())
}
