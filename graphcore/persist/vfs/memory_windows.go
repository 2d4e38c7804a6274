package vfs

import (
	"crypto/rand"
	"os"
	"path/filepath"
	"unsafe"

	"golang.org/x/sys/windows"
)

// mapFile maps at least size bytes. A mapping cannot be longer than its file here, so it takes all there is.
func mapFile(f *os.File, size int) ([]byte, error) {
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	return mapView(windows.Handle(f.Fd()), max(size, int(info.Size())), windows.PAGE_READONLY, windows.FILE_MAP_READ)
}

// MapTemporary returns zeroed memory that a temporary file backs, so that the system can write it out and drop it.
// The file is deleted with the mapping or with the process.
func MapTemporary(size int) ([]byte, error) {
	const flags = os.O_RDWR | os.O_CREATE | os.O_EXCL | windows.O_FILE_FLAG_DELETE_ON_CLOSE
	f, err := os.OpenFile(filepath.Join(os.TempDir(), "aplus-"+rand.Text()), flags, 0o600)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // the mapping keeps the file
	return mapView(windows.Handle(f.Fd()), size, windows.PAGE_READWRITE, windows.FILE_MAP_WRITE)
}

func mapView(file windows.Handle, size int, protection, access uint32) ([]byte, error) {
	mapping, err := windows.CreateFileMapping(file, nil, protection, uint32(uint64(size)>>32), uint32(size), nil)
	if err != nil {
		return nil, err
	}
	defer func() { _ = windows.CloseHandle(mapping) }() // the view keeps the mapping
	address, err := windows.MapViewOfFile(mapping, access, 0, 0, uintptr(size))
	if err != nil {
		return nil, err
	}
	return unsafe.Slice((*byte)(unsafe.Add(nil, address)), size), nil
}

// Unmap ends a mapping.
func Unmap(memory []byte) { _ = windows.UnmapViewOfFile(uintptr(unsafe.Pointer(&memory[0]))) }
