package dbfile

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/persist/vfs/memfs"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// tape is the simplest database: each commit appends to its content, and a version holds that as one segment.
type tape struct {
	*File
	content []byte
	version *Version
	last    Stamp
}

func (p *tape) accept(u Update) error {
	if u.Restart {
		p.version.Close()
		p.version, p.content = u.Version, nil
	}
	if u.Version != nil {
		p.content = bytes.Clone(u.Version.Segments[0].Bytes())
	}
	for _, r := range u.Records {
		p.content = append(p.content, r.Body...)
	}
	p.last = u.Origin.Last
	return nil
}

func newTape(t *testing.T, files *memfs.FS) *tape {
	p := &tape{File: New(files, "db")}
	must(t, p.Lock(true, p.accept))
	p.checkpoint(t, []byte("start"))
	return p
}

func (p *tape) commit(t *testing.T, body []byte, sync Sync) {
	p.last = p.last.Next()
	must(t, p.Append(sync, Record{p.last, body}))
	p.content = append(p.content, body...)
}

// checkpoint makes a version. If there is a body, that is one more commit.
func (p *tape) checkpoint(t *testing.T, body []byte) {
	if body != nil {
		p.last = p.last.Next()
	}
	c, err := p.Begin(t.Context(), Plan{Origin: Origin{Last: p.last}, Commit: body != nil})
	must(t, err)
	defer c.Close()
	p.content = append(p.content, body...)
	w := segment.NewWriter(c, nil)
	w.Put(p.content)
	version, err := c.Seal(w.Manifest)
	must(t, err)
	must(t, c.Publish())
	p.version.Close()
	p.version = version
}

func contentOf(files *memfs.FS) ([]byte, error) {
	p := &tape{File: New(files, "db")}
	err := p.Read(p.accept)
	return p.content, err
}

func TestReadersAndPowerCutsSeeWholeCommits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	files := memfs.New(nil)
	writer := newTape(t, files)
	follower := &tape{File: New(files, "db")}
	durable := len(writer.content)
	ends := map[int]bool{durable: true}
	for step := range 300 {
		body := bytes.Repeat([]byte{byte(step)}, 1+random.IntN(1<<random.IntN(14)))
		action := random.IntN(20)
		switch {
		case action == 0:
			writer.checkpoint(t, nil)
		case action == 1:
			writer.checkpoint(t, body)
		case action < 8:
			writer.commit(t, body, SyncAlways)
		default:
			writer.commit(t, body, SyncNever)
		}
		ends[len(writer.content)] = true
		if action < 8 {
			durable = len(writer.content)
		}

		left, err := contentOf(files.PowerCut(random))
		if err != nil || len(left) < durable || !ends[len(left)] || !bytes.HasPrefix(writer.content, left) {
			t.Fatalf("step %d: a power cut leaves %d bytes, of which %d were durable: %v", step, len(left), durable, err)
		}
		if random.IntN(15) == 0 {
			if follower.version != nil {
				must(t, follower.version.Audit()) // the writer has left the old version alone
			}
			must(t, follower.Read(follower.accept))
			if !bytes.Equal(follower.content, writer.content) {
				t.Fatalf("step %d: the follower has %d bytes, want %d", step, len(follower.content), len(writer.content))
			}
		}
	}
}

func TestDamageToTheLogIsATornTailOnlyInItsLastCommit(t *testing.T) {
	files := memfs.New(nil)
	writer := newTape(t, files)
	const commits, size = 20, 700 // so the log has several extents
	body := func(i int) []byte { return bytes.Repeat([]byte{'A' + byte(i)}, size) }
	for i := range commits {
		writer.commit(t, body(i), SyncAlways)
	}
	for i := range commits {
		damaged := files.Files()
		damaged["db"][bytes.Index(damaged["db"], body(i))+size/2]++
		got, err := contentOf(memfs.New(damaged))
		if i == commits-1 {
			if err != nil || !bytes.Equal(got, writer.content[:len(writer.content)-size]) {
				t.Errorf("a torn tail leaves %d bytes, %v", len(got), err)
			}
		} else if f, ok := errors.AsType[*fault.Error](err); !ok || f.Code != fault.Corrupt {
			t.Errorf("damage to commit %d gives %v", i, err)
		}
	}
}

func TestCheckpointsUseFreedSpaceAgain(t *testing.T) {
	files := memfs.New(nil)
	writer := newTape(t, files)
	const size = 100_000
	writer.commit(t, make([]byte, size), SyncNever)
	for range 40 {
		writer.commit(t, []byte("x"), SyncNever)
		writer.checkpoint(t, nil)
	}
	if got := len(files.Files()["db"]); got > 6*size {
		t.Errorf("the file has %d bytes for a content of %d", got, size)
	}
}
