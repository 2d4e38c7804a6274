package dbfile

import (
	"errors"
	"io/fs"

	"github.com/aplusdb/aplus/graphcore/persist/vfs"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// Content is what a file stores.
type Content struct {
	Schema []byte // empty in a file without bytes
	Tables *store.Snapshot
}

// Step says how content that was read follows from the content before it.
type Step uint8

// The steps.
const (
	// RowsChanged is a step that only inserted and deleted rows.
	RowsChanged Step = iota
	// SchemaChanged may have changed anything. Tables may lack ordered indexes, and have the schema of store.DecodeShape.
	SchemaChanged
	// Reloaded is like SchemaChanged, for tables that do not descend from those before.
	Reloaded
)

// Derive builds what a file does not store on top of content that was read. It returns the tables to go on from.
type Derive func(Content, Step) (*store.Snapshot, error)

// position is a point in a file up to which all was read or written.
type position struct {
	header
	end  int64
	last uint32 // the checksum that ends there
}

// File is a database file.
type File struct {
	fs   vfs.FS
	path string

	file    vfs.File // nil before the first Read
	at      position
	content Content // as of at
	writer  *writer // nil unless the File holds the lock
}

// New returns the File at a resolved path. It does not touch the file system yet.
func New(files vfs.FS, path string) *File { return &File{fs: files, path: path} }

// Read catches up with the file, and calls derive for what is new. It changes nothing in the file.
// After an error the File stands at the last content that derive accepted.
func (f *File) Read(derive Derive) error {
	if f.file == nil {
		return f.reopen(derive, false)
	}
	// The name is looked at first, so that a file found replaced is then read to its very end.
	current, err := f.file.IsAt(f.path)
	if errors.Is(err, fs.ErrNotExist) {
		current = true
	} else if err != nil {
		return ioError(err)
	}
	intact, more, err := f.peek()
	if following := f.writer == nil; err == nil && intact && (more || !following) {
		err = f.readLog(derive, following)
	}
	if current && intact {
		return err
	}
	return f.reopen(derive, intact && err == nil)
}

// peek reports whether the file still holds what was last read from it, and whether anything follows.
// A writer takes back a commit whose sync fails, and a reader may have been quicker than that.
func (f *File) peek() (intact, more bool, err error) {
	var data [checksumSize + recordHeadSize]byte
	n, err := readSome(f.file, data[:], max(f.at.end-checksumSize, 0))
	if f.at.salt == 0 {
		return n == 0 && err == nil, false, err
	}
	intact = n >= checksumSize && order.Uint32(data[:]) == f.at.last
	return intact, !isZero(data[checksumSize:]), err
}

// reopen moves on to the file that has the name now. If the content is sound, and
// that file is a checkpoint of it, only the log is read.
func (f *File) reopen(derive Derive, sound bool) error {
	file, err := f.fs.Open(f.path, false)
	if err != nil {
		return OpenError(err)
	}
	next := File{fs: f.fs, path: f.path, file: file, content: f.content, writer: f.writer}
	next.at, err = startOfLog(file)
	if follows := sound && f.at.salt != 0 && next.at.previousSalt == f.at.salt &&
		next.at.previousEnd == f.at.end; err == nil && !follows {
		next.content, err = readImage(file, next.at.header)
		if err == nil {
			next.content.Tables, err = derive(next.content, Reloaded)
		}
	}
	if err != nil {
		discard(file)
		return err
	}
	discard(f.file)
	*f = next
	if err = f.readLog(derive, false); err != nil {
		// Damage that begins with zeros would look like the end of the log to the next peek.
		f.Close()
	}
	return err
}

func startOfLog(file vfs.File) (position, error) {
	h, err := readHeader(file)
	if err != nil || h.salt == 0 {
		return position{}, err
	}
	var last [checksumSize]byte
	_, err = file.ReadAt(last[:], h.imageEnd-checksumSize)
	return position{h, h.imageEnd, order.Uint32(last[:])}, ioError(err)
}

// Close lets go of the file and of its content. A File that holds the lock must be unlocked first.
func (f *File) Close() {
	discard(f.file)
	f.file, f.at, f.content = nil, position{}, Content{}
}

// discard closes a file, if there is one. Whatever had to be durable was synced, so an error tells nothing.
func discard(file vfs.File) {
	if file != nil {
		_ = file.Close()
	}
}
