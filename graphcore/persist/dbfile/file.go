package dbfile

import (
	"cmp"
	"errors"
	"io/fs"
	"slices"
	"sync"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/format1"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

// File is a database file.
type File struct {
	fs vfs.FS

	naming sync.Mutex // guards names, and changes of image
	// names are those that handles have opened the file by. The first is the one that it goes by.
	names []string
	image *image // nil before the first Read

	// These say how far the file has been read. Its writer keeps the last two current instead, if it has one.
	format1 format1.Reader
	version *Version // which belongs to the caller
	roots   roots
	log     trail

	writer *writer // nil unless the File holds the lock
}

// New returns the File at a resolved path. It does not touch the file system yet.
func New(files vfs.FS, path string) *File { return &File{fs: files, names: []string{path}} }

// Path returns the name that the file goes by.
func (f *File) Path() string {
	f.naming.Lock()
	defer f.naming.Unlock()
	return f.names[0]
}

// IsAt reports whether a path leads to the file that is open. Anybody may call it.
func (f *File) IsAt(path string) bool {
	f.naming.Lock()
	defer f.naming.Unlock()
	if f.image == nil {
		return false
	}
	same, _ := f.image.file.IsAt(path)
	return same
}

// AddName notes another name of the open file. Anybody may call it.
func (f *File) AddName(path string) {
	f.naming.Lock()
	defer f.naming.Unlock()
	if !slices.Contains(f.names, path) {
		f.names = append(f.names, path)
	}
}

// Update is what a Read has found.
type Update struct {
	// Restart says that the content does not follow from that of the last Update. It is that of Version or Format1, or
	// else empty.
	Restart bool
	// Version is held. Whoever accepts the update must close it.
	Version *Version
	Format1 *format1.Content
	// Records are the commits to apply to that.
	Records []Record
	// Origin is that of the content with those commits.
	Origin Origin
}

// Read catches up with the file, and calls accept if anything is new. It changes nothing in the file. Afterwards the
// latest version that was accepted is held. After an error the File stands at the last update that was accepted.
func (f *File) Read(accept func(Update) error) error {
	if f.image == nil {
		return f.reopen(accept)
	}
	same, err := f.image.file.IsAt(f.Path())
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return vfs.IOError(err)
	}
	if !same && err == nil {
		return f.reopen(accept)
	}
	follow := f.follow
	if f.image.format == 1 {
		follow = f.followFormat1
	}
	if followed, err := follow(accept); followed || err != nil {
		return err
	}
	return f.restart(f.image, accept)
}

// follow reads on in the log, if nothing else has changed.
func (f *File) follow(accept func(Update) error) (followed bool, err error) {
	// If the root is still the same once its version is held, the writer will see the hold before it frees anything.
	if f.version != nil {
		if err := f.version.hold(); err != nil {
			return false, err
		}
	}
	h, roots, err := readStart(f.image.file)
	if err != nil || h != f.image.header || roots.best().version != f.roots.best().version {
		return false, err
	}
	if h.format == 0 {
		return true, nil
	}
	if intact, err := f.log.intact(f.image.file); !intact {
		return false, err
	}
	r := logReader{image: f.image, trail: f.log}
	if err := r.read(f.writer == nil); err != nil || r.sequence < roots.best().durable {
		return false, nil // starting over says what is wrong, if anything is
	}
	if len(r.records) > 0 {
		origin := Origin{h.id, r.stamp(), roots.best().replica}
		if err := accept(Update{Records: r.records, Origin: origin}); err != nil {
			return false, err
		}
	}
	f.roots, f.log = roots, r.trail
	return true, nil
}

func (f *File) followFormat1(accept func(Update) error) (followed bool, err error) {
	r := f.format1
	if intact, err := r.Intact(); !intact {
		return false, err
	}
	commits, err := r.Commits(f.writer == nil)
	if err == nil && len(commits) > 0 {
		err = accept(Update{Records: recordsOf(commits)})
	}
	if err == nil {
		f.format1 = r
	}
	return true, err
}

func recordsOf(commits [][]byte) []Record {
	records := make([]Record, len(commits))
	for i, body := range commits {
		records[i].Body = body
	}
	return records
}

// reopen moves on to the file that has the name now.
func (f *File) reopen(accept func(Update) error) error {
	file, err := f.fs.Open(f.Path(), false)
	if err != nil {
		return vfs.OpenError(err)
	}
	h, _, err := readStart(file)
	m := newImage(file, h)
	defer m.use(-1)
	if err != nil {
		return err
	}
	return f.restart(m, accept)
}

// restart reads a file from its root on.
func (f *File) restart(m *image, accept func(Update) error) error {
	for {
		h, roots, err := readStart(m.file)
		if err != nil {
			return err
		}
		if h != m.header { // somebody has copied another file over it
			return f.reopen(accept)
		}
		next := &File{roots: roots}
		update, err := next.readAll(m, f.version)
		if errors.Is(err, errOvertaken) {
			continue
		}
		if err == nil {
			err = accept(update)
		}
		if err != nil {
			update.Version.Close()
			return err
		}
		f.setImage(m)
		f.format1, f.version, f.roots, f.log = next.format1, update.Version, next.roots, next.log
		return nil
	}
}

// errOvertaken says that the writer has made a later version than the one that was being read.
var errOvertaken = errors.New("the root has changed")

// readAll reads the content that the File's roots lead to.
func (f *File) readAll(m *image, earlier *Version) (u Update, err error) {
	u.Restart = true
	if m.format == 0 {
		return u, nil
	}
	if m.format == 1 {
		u.Format1 = new(format1.Content)
		f.format1, *u.Format1, err = format1.Open(m.file)
		if err != nil {
			return u, err
		}
		commits, err := f.format1.Commits(false)
		u.Records = recordsOf(commits)
		return u, err
	}
	root := f.roots.best()
	v, err := newVersion(m, root.version)
	if err != nil {
		return u, err
	}
	r := logReader{image: m, trail: trailFrom(root.log)}
	err = checkRoot(m, root)
	if err == nil {
		err = v.load(root.manifest, earlier)
	}
	if err == nil {
		// A commit that was a checkpoint leaves a gap in the log, which looks like damage from before it.
		if err = r.read(false); err != nil {
			err = cmp.Or(checkRoot(m, root), err)
		}
	}
	if err == nil && r.sequence < root.durable {
		err = fault.Damaged("the log ends at byte %d, before commits that had been synced", r.offset)
	}
	if err != nil {
		v.Close()
		return u, err
	}
	f.log, u.Version, u.Records = r.trail, v, r.records
	u.Origin = Origin{m.id, r.stamp(), root.replica}
	return u, nil
}

// checkRoot returns errOvertaken unless a root is still that of the present version.
func checkRoot(m *image, known root) error {
	_, roots, err := readStart(m.file)
	if err == nil && roots.best().version != known.version {
		return errOvertaken
	}
	return err
}

// setImage makes the File a user of an image, which may be nil, and of no other.
func (f *File) setImage(m *image) {
	f.naming.Lock()
	defer f.naming.Unlock()
	f.switchImage(m)
}

func (f *File) switchImage(m *image) {
	if m != nil {
		m.use(1)
	}
	if f.image != nil {
		f.image.use(-1)
	}
	f.image = m
}

// Close lets go of the file, which stays open for the versions that are not yet closed. A File that holds the lock
// must be unlocked first.
func (f *File) Close() {
	f.setImage(nil)
	f.version = nil
}
