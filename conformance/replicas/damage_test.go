package replicas

import (
	"errors"
	"os"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/aplusdb/aplus/driver"
	"github.com/aplusdb/aplus/driver/replica"
)

func (w *world) limitStream(change func(*jetstream.StreamConfig)) {
	config := w.stream().CachedInfo().Config
	change(&config)
	must(w.jetStream().UpdateStream(w.ctx(), config))(w.T)
}

func TestAFullStream(t *testing.T) {
	inBothModes(t, 3, func(w *world) {
		primary := w.primary("a")
		w.write(primary, createItems)
		reader := w.replica("b")
		w.limitStream(func(c *jetstream.StreamConfig) { c.MaxBytes = 1 << 20 })

		_, err := primary.DB().Exec(addBlobs(20, 100_000))
		if w.config.Synchronous {
			wantError(w.T, err, driver.ErrFull, "JetStream has no room")
			w.expect(primary.DB(), "0", "SELECT count(*) FROM item")
		} else {
			check(w.T, err)
			eventually(w.T, "the primary says why it waits", func() bool { return primary.Status().Err != nil })
			wantError(w.T, primary.Status().Err, nil, "JetStream has no room")
		}
		w.exec(primary.DB(), addItem("small"))

		w.limitStream(func(c *jetstream.StreamConfig) { c.MaxBytes = -1 })
		w.write(primary, addBlobs(20, 100_000))
		w.converge(primary, reader)
		if got := len(w.snapshots()); got != 1 {
			w.Errorf("there are %d snapshots, so not all commits have come as records", got)
		}
	})
}

func TestAStreamThatDropsItsOldestMessages(t *testing.T) {
	w := newWorld(t, 1)
	primary := w.primary("a")
	w.write(primary, createItems)
	check(t, w.replica("b").Close())
	w.limitStream(func(c *jetstream.StreamConfig) { c.Discard, c.MaxMsgs = jetstream.DiscardOld, 3 })
	for range 10 {
		w.write(primary, addItem("tea"))
	}
	w.converge(primary, w.replica("b"), w.replica("c"))
}

func TestADamagedMessageIsMendedByASnapshot(t *testing.T) {
	inBothModes(t, 1, func(w *world) {
		proxy, behind := w.proxied()
		primary := behind.primary("a")
		w.write(primary, createItems, addItem("tea"))
		reader := w.replica("b")
		for _, after := range [][]string{{addItem("rice")}, nil} { // in the middle, and as the last message
			proxy.Spoil("spoilt on its way")
			w.write(primary, addItem("spoilt on its way"))
			w.write(primary, after...)
			w.converge(primary, reader)
		}
		w.converge(primary, w.replica("c"))
	})
}

func TestDamageIsNeverPassedOverInSilence(t *testing.T) {
	w := newWorld(t, 1)
	proxy, behind := w.proxied()
	behind.config.Synchronous = true
	primary := behind.primary("a")
	w.write(primary, createItems, addItem("tea"))
	check(t, w.replica("b").Close())
	proxy.Spoil("spoilt on its way")
	w.write(primary, addItem("spoilt on its way"))
	proxy.Cut()
	check(t, primary.Close())

	_, err := w.restore("newest", replica.Point{})
	wantError(t, err, nil, "is damaged: it fails its checksum; the newest commit that can be restored is at position 2")
	must(w.restore("sound", replica.AtPosition(2)))(t)
	w.config.Timeout = time.Second
	heir := w.replica("b")
	wantError(t, heir.Promote(w.ctx()), nil, "deleting it accepts their loss")

	stream := w.stream()
	check(t, stream.DeleteMsg(w.ctx(), stream.CachedInfo().State.LastSeq))
	check(t, heir.Promote(w.ctx()))
	w.write(heir, addItem("rice"))
	w.expect(w.replica("c").DB(), "tea; rice", listItems)
}

func TestForeignAndDeletedMessages(t *testing.T) {
	w := newWorld(t, 1)
	primary := w.primary("a")
	w.write(primary, createItems)
	check(t, w.replica("b").Close())
	for _, subject := range []string{"aplus.shop.log.commit", "aplus.shop.log.snapshot"} {
		must(w.jetStream().Publish(w.ctx(), subject, []byte("noise")))(t)
		w.write(primary, addItem("tea"))
	}
	stream := w.stream()
	w.write(primary, addItem("rice"))
	check(t, stream.DeleteMsg(w.ctx(), stream.CachedInfo().State.LastSeq))
	w.converge(primary, w.replica("b"))
}

func TestADamagedSnapshotIsReplaced(t *testing.T) {
	w := newWorld(t, 1)
	plain := w.open("a")
	w.exec(plain, createItems, addItem("spoilt on its way"))
	proxy, behind := w.proxied()
	proxy.Spoil("spoilt on its way")
	primary := behind.primary("a")
	_, err := w.restore("restored", replica.Point{})
	wantError(t, err, nil, "is damaged: it fails its checksum")
	w.converge(primary, w.replica("b"))
}

func TestThePrimaryRebuildsAStreamThatIsLost(t *testing.T) {
	w := newWorld(t, 1)
	primary := w.primary("a")
	w.write(primary, createItems, addItem("tea"))
	reader := w.replica("b")
	check(t, errors.Join(
		w.jetStream().DeleteObjectStore(w.ctx(), "APLUS_shop"), w.jetStream().DeleteStream(w.ctx(), "APLUS_shop")))
	w.write(primary, addItem("rice"))
	w.converge(primary, reader, w.replica("c"))
}

// A power cut can take from JetStream what it has acknowledged. Here a server gets an earlier copy of its data back.
func TestAStreamThatLosesItsLastMessages(t *testing.T) {
	w := newWorld(t, 1)
	primary := w.primary("a")
	w.write(primary, createItems, addItem("kept"))
	ahead := w.replica("b")
	check(t, w.replica("c").Close())
	w.servers.Stop(0)
	check(t, os.CopyFS(w.path("earlier"), os.DirFS(w.path("n1"))))
	check(t, w.servers.Restart(0))
	powerCut := func() {
		w.servers.Stop(0)
		check(t, os.RemoveAll(w.path("n1")))
		check(t, os.CopyFS(w.path("n1"), os.DirFS(w.path("earlier"))))
		check(t, w.servers.Restart(0))
	}

	// A primary that lives sends the commits again.
	w.write(primary, addItem("lost"))
	w.await(ahead, primary.Position())
	powerCut()
	w.write(primary, addItem("next"))
	w.converge(primary, ahead, w.replica("d"))

	// Without it, a replica that has commits which the new history lacks starts over.
	check(t, primary.Close())
	powerCut()
	heir := w.replica("c")
	check(t, heir.Promote(w.ctx()))
	w.write(heir, addItem("one"), addItem("two"), addItem("three"))
	w.converge(heir, ahead)
	w.expect(ahead.DB(), "kept; one; two; three", listItems)
}

func TestUploadsThatACrashHasLeftAreRemoved(t *testing.T) {
	w := newWorld(t, 1)
	w.write(w.primary("a"), createItems)
	bucket := must(w.jetStream().ObjectStore(w.ctx(), "APLUS_shop"))(t)
	must(bucket.PutString(w.ctx(), "never announced", "content"))(t)
	must(w.jetStream().Publish(w.ctx(), "$O.APLUS_shop.C.unfinished", []byte("chunk")))(t)
	w.config.Timeout = 200 * time.Millisecond
	heir := w.replica("b")
	check(t, heir.Promote(w.ctx()))
	objects := must(w.jetStream().Stream(w.ctx(), "OBJ_APLUS_shop"))(t)
	eventually(t, "only the snapshot's chunks are left", func() bool {
		return len(must(objects.Info(w.ctx(), jetstream.WithSubjectFilter("$O.APLUS_shop.C.*")))(t).State.Subjects) == 1
	})
	w.config.Timeout = 0
	w.converge(heir, w.replica("c"))
	if got := w.snapshots(); len(got) != 1 {
		t.Errorf("there are %d objects", len(got))
	}
}
