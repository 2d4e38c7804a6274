package dbfile

import (
	"bytes"
	"errors"
	"hash/crc32"
	"io/fs"
	"math/rand/v2"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

// Bookmark is a small file beside a database that says how far its log has been sent elsewhere. The database's writer,
// in whichever process, looks at it at each checkpoint and keeps the later commits. It outlasts all processes.
// One Bookmark at a time has the file open. It belongs to one goroutine at a time.
//
// The file has two parts, each with a checksum. The first is written once, so an update that is torn cannot harm it.
type Bookmark struct {
	// Owner is a random number that tells this copy of the database from all others. It is 0 until Claim is called.
	Owner uint64

	fs   vfs.FS
	path string
	file vfs.File
}

const (
	bookmarkOwnerSize = len(ID{}) + 8 + checksumSize
	bookmarkSize      = bookmarkOwnerSize + 8 + checksumSize
)

// OpenBookmark opens or creates the bookmark of the database with an ID at a resolved path.
func OpenBookmark(files vfs.FS, path string, id ID) (*Bookmark, error) {
	b := &Bookmark{fs: files, path: path + bookmarkSuffix}
	file, err := files.Create(b.path, path)
	if errors.Is(err, fs.ErrExist) {
		file, err = files.Open(b.path, true)
	}
	if err != nil {
		return nil, vfs.OpenError(err)
	}
	err = file.Lock()
	if errors.Is(err, vfs.ErrLocked) {
		discard(file)
		return nil, fault.New(fault.Busy, "%s is being replicated already", path)
	}
	if err != nil {
		discard(file)
		return nil, vfs.OpenError(err)
	}
	b.file = file
	b.Owner, _, err = decodeBookmark(file, id)
	if err != nil {
		discard(file)
		return nil, err
	}
	return b, nil
}

// Claim gives the bookmark a new Owner, durably, and has all commits kept.
func (b *Bookmark) Claim(id ID) error {
	owner := rand.Uint64() | 1
	data := sealed(order.AppendUint64(id[:], owner))
	data = append(data, sealed(order.AppendUint64(nil, 0))...)
	_, err := b.file.WriteAt(data, 0)
	if err == nil {
		err = b.file.Sync()
	}
	if err == nil {
		err = b.fs.SyncDir(b.path)
	}
	if err == nil {
		b.Owner = owner
	}
	return vfs.IOError(err)
}

// Advance lets the commits up to one go. It needs no sync: an older number only keeps more.
func (b *Bookmark) Advance(sequence uint64) error {
	_, err := b.file.WriteAt(sealed(order.AppendUint64(nil, sequence)), int64(bookmarkOwnerSize))
	return vfs.IOError(err)
}

// Close lets go of the bookmark, which stays in force.
func (b *Bookmark) Close() { discard(b.file) }

// Remove closes the bookmark and ends it.
func (b *Bookmark) Remove() error {
	defer b.Close()
	return vfs.IOError(b.fs.Remove(b.path))
}

// Bookmarked reports whether the file has a bookmark.
func (f *File) Bookmarked() bool {
	_, marked := readBookmark(f.fs, f.Path(), f.image.id)
	return marked
}

// readBookmark returns the last commit that a database's bookmark lets go. One that cannot be read counts as none.
func readBookmark(files vfs.FS, path string, id ID) (taken uint64, marked bool) {
	file, err := files.Open(path+bookmarkSuffix, false)
	if err != nil {
		return 0, false
	}
	defer discard(file)
	owner, taken, _ := decodeBookmark(file, id)
	return taken, owner != 0
}

// decodeBookmark gives the owner 0 for a file that is empty, damaged or another database's.
func decodeBookmark(file vfs.File, id ID) (owner, taken uint64, err error) {
	var data [bookmarkSize]byte
	_, err = vfs.ReadSome(file, data[:], 0)
	first, second := data[:bookmarkOwnerSize], data[bookmarkOwnerSize:]
	if err != nil || !isSealed(first) || !bytes.HasPrefix(first, id[:]) {
		return 0, 0, err
	}
	if isSealed(second) {
		taken = order.Uint64(second)
	}
	return order.Uint64(first[len(id):]), taken, nil
}

func sealed(data []byte) []byte { return order.AppendUint32(data, crc32.Checksum(data, castagnoli)) }

func isSealed(data []byte) bool {
	end := len(data) - checksumSize
	return order.Uint32(data[end:]) == crc32.Checksum(data[:end], castagnoli)
}
