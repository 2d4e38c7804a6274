package dbfile

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/aplusdb/aplus/graphcore/persist/vfs/memfs"
)

func bookmarked(t *testing.T, files *memfs.FS, p *tape) *Bookmark {
	b, err := OpenBookmark(files, "db", p.image.id)
	must(t, err)
	must(t, b.Claim(p.image.id))
	return b
}

// reopen stands for the next process that writes the file.
func (p *tape) reopen(t *testing.T, files *memfs.FS) *tape {
	must(t, p.Unlock())
	p.version.Close()
	p.Close()
	next := &tape{File: New(files, "db")}
	must(t, next.Lock(false, next.accept))
	return next
}

// drain returns the bodies of all commits that a tail has yet to give, one behind the other.
func drain(tail *Tail) (content []byte, err error) {
	for {
		records, err := tail.Next(math.MaxUint64, 3000)
		if len(records) == 0 {
			return content, err
		}
		for _, r := range records {
			content = append(content, r.Body...)
		}
	}
}

func TestABookmarkKeepsTheLogThroughCheckpointsRestartsAndPowerCuts(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	files := memfs.New(nil)
	writer := newTape(t, files)
	id, mark := writer.image.id, bookmarked(t, files, writer)
	tail, taken := NewTail(files, "db", id, writer.last), len(writer.content)
	for step := range 600 {
		switch action := random.IntN(30); {
		case action < 4:
			writer.checkpoint(t, nil)
		case action == 4:
			writer = writer.reopen(t, files)
		case action == 5:
			tail.Close()
		case action == 6:
			got, err := drain(tail)
			if err != nil || !bytes.Equal(got, writer.content[taken:]) {
				t.Fatalf("step %d: the tail gives %d bytes, want %d: %v", step, len(got), len(writer.content)-taken, err)
			}
			taken = len(writer.content)
			must(t, mark.Advance(writer.last.Sequence))
		default:
			writer.commit(t, bytes.Repeat([]byte{byte(step)}, 1+random.IntN(1<<random.IntN(13))), SyncAlways)
		}
		got, err := drain(NewTail(files.PowerCut(random), "db", id, tail.last))
		if err != nil || !bytes.Equal(got, writer.content[taken:]) {
			t.Fatalf("step %d: a power cut leaves %d bytes, want %d: %v", step, len(got), len(writer.content)-taken, err)
		}
	}
	if got, err := contentOf(files); err != nil || !bytes.Equal(got, writer.content) {
		t.Errorf("the file has %d bytes, want %d: %v", len(got), len(writer.content), err)
	}
}

func TestTheLogIsFreedOnceItIsTakenOrTooLong(t *testing.T) {
	defer func(most int64) { mostHistory = most }(mostHistory)
	mostHistory = 100_000
	for _, advances := range []bool{true, false} {
		files := memfs.New(nil)
		writer := newTape(t, files)
		mark, first := bookmarked(t, files, writer), writer.last
		for range 100 {
			writer.commit(t, make([]byte, 20_000), SyncNever)
			writer.content = []byte("small")
			writer.checkpoint(t, nil)
			if advances {
				must(t, mark.Advance(writer.last.Sequence))
			}
		}
		_, err := drain(NewTail(files, "db", writer.image.id, first))
		if size := len(files.Files()["db"]); size > 400_000 || !errors.Is(err, ErrGap) {
			t.Errorf("the file has %d bytes after a log of 2,000,000, and its start gives %v", size, err)
		}
	}
}

func TestATailSaysWhyItCannotGoOn(t *testing.T) {
	files := memfs.New(nil)
	writer := newTape(t, files)
	id, first := writer.image.id, writer.last
	bookmarked(t, files, writer)
	writer.commit(t, []byte("one"), SyncNever)
	second := writer.last
	writer.commit(t, []byte("two"), SyncNever)
	writer.checkpoint(t, nil)
	expect := func(tail *Tail, content string, want error) {
		t.Helper()
		if got, err := drain(tail); string(got) != content || !errors.Is(err, want) {
			t.Errorf("got %q and %v, want %q and %v", got, err, content, want)
		}
	}
	expect(NewTail(files, "db", newID(), first), "", ErrForeign)
	expect(NewTail(files, "db", id, Stamp{second.Sequence, second.Time + 1}), "", ErrForeign)
	expect(NewTail(files, "db", id, writer.last.Next()), "", ErrForeign)

	damaged := files.Files()
	damaged["db"][bytes.Index(damaged["db"], []byte("two"))]++
	other := memfs.New(damaged)
	expect(NewTail(other, "db", id, first), "one", ErrGap)
	survivor := &tape{File: New(other, "db")}
	must(t, survivor.Lock(false, survivor.accept))
	survivor.checkpoint(t, nil) // damaged history does not stop a writer

	live := NewTail(files, "db", id, first)
	expect(live, "onetwo", nil)
	writer.commit(t, []byte("three"), SyncNever)
	writer.checkpoint(t, []byte("unlogged"))
	expect(live, "three", ErrGap)
}

func TestABookmarkBelongsToOneDatabaseAndOneHolder(t *testing.T) {
	files := memfs.New(nil)
	writer := newTape(t, files)
	if writer.Bookmarked() {
		t.Error("a new file has a bookmark")
	}
	mark := bookmarked(t, files, writer)
	if _, err := OpenBookmark(files, "db", writer.image.id); err == nil {
		t.Error("a bookmark opens twice")
	}
	must(t, mark.Advance(7))
	mark.Close()

	torn := files.Files()
	torn["db"+bookmarkSuffix][bookmarkOwnerSize]++
	if taken, marked := readBookmark(memfs.New(torn), "db", writer.image.id); taken != 0 || !marked {
		t.Errorf("a torn update gives %d, %v", taken, marked)
	}
	if _, marked := readBookmark(files, "db", newID()); marked {
		t.Error("another database's bookmark counts")
	}
	again, err := OpenBookmark(files, "db", writer.image.id)
	must(t, err)
	must(t, again.Remove())
	if again.Owner != mark.Owner || writer.Bookmarked() {
		t.Errorf("the owner is %d, want %d, or the bookmark is still there", again.Owner, mark.Owner)
	}
}
