package spill

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/aplusdb/aplus/graphcore/fault"
)

func TestArraysGoToFilesThatHaveNoName(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	a := New(16 << 20)
	if Make[int64](a, 1000); a.Spilled() != 0 {
		t.Error("a small array is in a file")
	}
	var grown []int64
	for i := range int64(1 << 20) {
		grown = append(Grow(a, grown, 1), i)
	}
	if spilled := a.Spilled(); !slices.IsSorted(grown) || spilled < 8<<20 || spilled > 8<<20+2*slabSize {
		t.Errorf("%d bytes are in files", spilled)
	}
	if names, _ := os.ReadDir(dir); len(names) > 0 && filepath.Separator == '/' {
		t.Errorf("a kill would leave %v", names)
	}
	if a.Release(); a.Spilled() != 0 {
		t.Error("the files stay")
	}
}

func TestPiecesGoToFilesOnceTheyAddUp(t *testing.T) {
	for arena, spills := range map[*Arena]bool{New(8 << 20): true, Keeping(8 << 20): false, New(0): false, nil: false} {
		var pieces [][]byte
		for i := range 200 {
			pieces = append(pieces, Lasting[byte](arena, 30_000))
			pieces[i][0], pieces[i][29_999] = byte(i), byte(i)
		}
		for i, piece := range pieces {
			if piece[0] != byte(i) || piece[29_999] != byte(i) || piece[1] != 0 {
				t.Fatalf("piece %d is overwritten", i)
			}
		}
		if arena.HasSpilled() != spills {
			t.Errorf("spilled: %t, want %t", !spills, spills)
		}
		arena.Release()
	}
}

func TestAMissingFolderIsAnError(t *testing.T) {
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "missing"))
	t.Setenv("TMP", os.Getenv("TMPDIR"))
	err := func() (err error) {
		defer fault.Catch(fault.Trap(), &err)
		Make[byte](New(1), 1<<20)
		return nil
	}()
	if cause, ok := errors.AsType[*fault.Error](err); !ok || cause.Code != fault.IO || !errors.Is(err, os.ErrNotExist) {
		t.Errorf("got %v", err)
	}
}
