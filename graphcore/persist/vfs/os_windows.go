package vfs

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

// IsFull reports whether an error says that the disk or a quota is used up.
func IsFull(err error) bool {
	return errors.Is(err, windows.ERROR_DISK_FULL) || errors.Is(err, windows.ERROR_HANDLE_DISK_FULL)
}

// openFile and rename go through os.Root, since only then can a file be replaced while it is open.
func openFile(path string, flags int, permissions fs.FileMode) (*os.File, error) {
	root, err := os.OpenRoot(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	defer func() { _ = root.Close() }()
	return root.OpenFile(filepath.Base(path), flags, permissions)
}

// rename works within one directory.
func rename(from, to string) error {
	root, err := os.OpenRoot(filepath.Dir(to))
	if err != nil {
		return err
	}
	defer func() { _ = root.Close() }()
	return root.Rename(filepath.Base(from), filepath.Base(to))
}

// imitate gives f the access control list and the owner of the file at like, as far as the user may.
func imitate(f *os.File, like string, _ fs.FileInfo) {
	const owners = windows.OWNER_SECURITY_INFORMATION | windows.GROUP_SECURITY_INFORMATION
	model, err := windows.GetNamedSecurityInfo(like, windows.SE_FILE_OBJECT, owners|windows.DACL_SECURITY_INFORMATION)
	if err != nil {
		return
	}
	if list, _, err := model.DACL(); err == nil {
		what := windows.SECURITY_INFORMATION(windows.DACL_SECURITY_INFORMATION)
		if control, _, _ := model.Control(); control&windows.SE_DACL_PROTECTED != 0 {
			what |= windows.PROTECTED_DACL_SECURITY_INFORMATION
		}
		_ = windows.SetNamedSecurityInfo(f.Name(), windows.SE_FILE_OBJECT, what, nil, nil, list, nil)
	}
	owner, _, _ := model.Owner()
	group, _, _ := model.Group()
	_ = windows.SetNamedSecurityInfo(f.Name(), windows.SE_FILE_OBJECT, owners, owner, group, nil, nil)
}

// Replaceable implements FS. Only an administrator can give a file to its old owner, so no file is.
func (OS) Replaceable(string) bool { return false }

// syncName flushes the file itself. Directories cannot be synced, but this makes NTFS write its journal, which holds
// the file's new name.
func syncName(path string) error {
	f, err := openFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}

// OpenDescriptor returns nil, since no path leads to a descriptor here.
func OpenDescriptor(string) *os.File { return nil }

// Close removes the file after unlocking it. That fails, as it should, if the next holder has it open.
func (l osLock) Close() error {
	err := l.Unlock()
	_ = os.Remove(l.Path())
	return err
}
