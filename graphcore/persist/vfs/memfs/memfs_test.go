package memfs_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/aplusdb/aplus/graphcore/persist/vfs"
	"github.com/aplusdb/aplus/graphcore/persist/vfs/memfs"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func create(t *testing.T, files vfs.FS, path string) vfs.File {
	t.Helper()
	file, err := files.Create(path, "")
	must(t, err)
	t.Cleanup(func() { _ = file.Close() })
	return file
}

func write(t *testing.T, file io.WriterAt, text string, offset int64) {
	t.Helper()
	_, err := file.WriteAt([]byte(text), offset)
	must(t, err)
}

func TestAFileReadsAsOneOfTheSystem(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	files := memfs.New(nil)
	file := create(t, files, "a")
	path := filepath.Join(t.TempDir(), "a")
	model := create(t, vfs.OS{}, path)
	view, err := file.Map(400)
	must(t, err)
	must(t, files.SyncDir("a"))
	var synced []byte
	for step := range 500 {
		offset := random.Int64N(300)
		if random.IntN(4) == 0 {
			must(t, errors.Join(file.Truncate(offset), model.Truncate(offset)))
		} else {
			text := string(bytes.Repeat([]byte{byte(step)}, random.IntN(50)))
			write(t, file, text, offset)
			write(t, model, text, offset)
		}
		want, err := os.ReadFile(path)
		must(t, err)
		got := make([]byte, len(view))
		n, err := file.ReadAt(got, 0)
		if err != io.EOF || !bytes.Equal(got[:n], want) || !bytes.Equal(view, got) {
			t.Fatalf("step %d: read %v, %v\nmapped %v\nwant %v", step, got[:n], err, view, want)
		}
		if random.IntN(5) == 0 {
			must(t, file.Sync())
			synced = want
		}
		if !bytes.Equal(files.Kill().Files()["a"], want) || !bytes.Equal(files.Kill().PowerCut(nil).Files()["a"], synced) {
			t.Fatalf("step %d: a kill loses something, or a power cut leaves other bytes than were synced", step)
		}
	}
}

func TestAPowerCutMayLeaveAnyPartOfWhatWasNotSynced(t *testing.T) {
	files := memfs.New(map[string][]byte{"a": []byte("old")})
	file := create(t, files, "b")
	write(t, file, "new", 0)
	must(t, file.Sync())
	write(t, file, "er", 3)
	must(t, files.Rename("b", "a"))
	random := rand.New(rand.NewPCG(2, 2))
	seen := map[string]bool{}
	for range 300 {
		seen[string(files.PowerCut(random).Files()["a"])] = true
	}
	possible := []string{"old", "new", "newe", "newer", "new?r", "newe("} // the last two are garbled
	for _, content := range possible {
		if !seen[content] || len(seen) != len(possible) {
			t.Fatalf("saw %v, want %q", seen, possible)
		}
	}
}

func TestAWriteBeforeAFailedSyncNeverBecomesDurable(t *testing.T) {
	files := memfs.New(map[string][]byte{"a": []byte("----")})
	file, err := files.Open("a", true)
	must(t, err)
	write(t, file, "x", 0)
	files.Intercept(func(string) error { return io.ErrShortWrite })
	if err := file.Sync(); !errors.Is(err, io.ErrShortWrite) {
		t.Fatalf("got %v", err)
	}
	files.Intercept(nil)
	write(t, file, "y", 1)
	must(t, file.Sync())
	if now, after := files.Files()["a"], files.PowerCut(nil).Files()["a"]; string(now) != "xy--" || string(after) != "-y--" {
		t.Errorf("it reads %s, and %s after a power cut", now, after)
	}
}

func TestLocksAndHoldsEndWithTheirFileAsTheSystemsDo(t *testing.T) {
	for path, files := range map[string]vfs.FS{"a": memfs.New(nil), filepath.Join(t.TempDir(), "a"): vfs.OS{}} {
		first := create(t, files, path)
		second, err := files.Open(path, true)
		must(t, err)
		must(t, errors.Join(first.Lock(), first.Hold(5)))
		held, err := second.Held(4, 6)
		must(t, err)
		if err := second.Lock(); !held || !errors.Is(err, vfs.ErrLocked) {
			t.Errorf("%T: held is %v, and a second lock gives %v", files, held, err)
		}
		must(t, first.Close())
		held, err = second.Held(4, 6)
		must(t, errors.Join(err, second.Lock(), second.Close()))
		if held {
			t.Errorf("%T: a hold outlasts its file", files)
		}
	}
}
