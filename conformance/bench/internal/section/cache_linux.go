package section

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// dropFromCache has the system forget the pages of a file that nobody has open.
func dropFromCache(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), unix.Fadvise(int(f.Fd()), 0, 0, unix.FADV_DONTNEED), f.Close())
}
