package replicas

import (
	"errors"
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/aplusdb/aplus/driver"
	"github.com/aplusdb/aplus/driver/replica"
)

func TestPromotionDeposesABusyPrimary(t *testing.T) {
	inBothModes(t, 1, func(w *world) {
		old := w.primary("a?_sync=off")
		w.write(old, createItems)
		heir, other := w.replica("b"), w.replica("c")
		acknowledged, refused := 0, make(chan error)
		go func() {
			for {
				if _, err := old.DB().Exec(addItem("old")); err != nil {
					refused <- err
					return
				}
				acknowledged++
			}
		}()
		w.await(heir, 100)
		check(w.T, heir.Promote(w.ctx()))
		err := <-refused
		wantError(w.T, err, replica.ErrDeposed, "another copy has taken over")
		wantError(w.T, err, driver.ErrReadOnly, "")
		wantError(w.T, old.Status().Err, replica.ErrDeposed, "")

		w.write(heir, addItem("new"))
		w.converge(heir, other)
		check(w.T, old.Close())
		_, err = w.tryPrimary("a")
		wantError(w.T, err, replica.ErrDeposed, "")
		if w.config.Synchronous {
			w.expect(heir.DB(), fmt.Sprint(acknowledged), "SELECT count(*) FROM item WHERE name = 'old'")
			w.converge(heir, w.replica("a"))
		}
		check(w.T, heir.Close())
		w.write(w.primary("b"), addItem("again"))
	})
}

func TestAnIdlePrimaryLearnsThatItIsDeposed(t *testing.T) {
	w := newWorld(t, 1)
	old := w.primary("a")
	check(t, w.replica("b").Promote(w.ctx()))
	wantError(t, old.WaitFor(w.ctx(), 1), replica.ErrDeposed, "")
}

func TestTwoHistoriesNeverMix(t *testing.T) {
	w := newWorld(t, 1)
	proxy, behind := w.proxied()
	old := behind.primary("a")
	w.write(old, createItems, addItem("both"))
	heir := w.replica("b")
	proxy.Cut()
	w.exec(old.DB(), addItem("old"))
	check(t, heir.Promote(w.ctx()))
	w.write(heir, addItem("new"))
	proxy.Heal()
	wantError(t, old.WaitFor(w.ctx(), old.Position()), replica.ErrDeposed, "")
	check(t, old.Close())

	// The old primary has another commit at the same position, and keeps it.
	_, err := w.tryReplica("a")
	wantError(t, err, replica.ErrDiverged, "position 3")
	w.expect(w.open("a"), "both; old", listItems)
	w.expect(w.replica("c").DB(), "both; new", listItems)
}

func copyFile(w *world, from, to string) {
	check(w.T, os.WriteFile(w.path(to), must(os.ReadFile(w.path(from)))(w.T), 0o600))
}

func TestCopiesOfThePrimarysFile(t *testing.T) {
	w := newWorld(t, 1)
	primary := w.primary("a")
	w.write(primary, createItems)
	check(t, primary.Close())
	for _, name := range []string{"bare", "stale", "changed"} {
		copyFile(w, "a", name)
		if name != "bare" {
			copyFile(w, "a-aplus-primary", name+"-aplus-primary")
		}
	}
	primary = w.primary("a")
	w.write(primary, addItem("tea"))

	_, err := w.tryPrimary("bare")
	wantError(t, err, replica.ErrDeposed, "promote this one")
	w.exec(w.open("changed"), addItem("rice"), addItem("salt"))
	_, err = w.tryPrimary("changed")
	wantError(t, err, replica.ErrDiverged, "position 2")
	w.write(primary, addItem("oil"))

	// This is also what a power cut leaves of a primary: it takes the commits that it lacks from the stream.
	stale := w.primary("stale")
	w.expect(stale.DB(), "tea; oil", listItems)
	wantError(t, primary.WaitFor(w.ctx(), 100), replica.ErrDeposed, "")
}

func TestTwoDatabasesWithOneNameNeverMix(t *testing.T) {
	w := newWorld(t, 1)
	primary := w.primary("a")
	w.write(primary, createItems, addItem("tea"))
	reader := w.replica("b")
	other := w.open("other")
	w.exec(other, createItems, addItem("rice"))
	for _, name := range []string{"other", "new"} {
		_, err := w.tryPrimary(name)
		wantError(t, err, replica.ErrOtherDatabase, "shop")
	}
	_, err := w.tryReplica("other")
	wantError(t, err, replica.ErrOtherDatabase, "shop")
	w.exec(other, addItem("salt"))

	// The name is given up, and taken by the other database while a replica runs.
	check(t, primary.Close())
	check(t, w.jetStream().DeleteStream(w.ctx(), "APLUS_shop"))
	w.write(w.primary("other"), addItem("oil"))
	wantError(t, reader.WaitFor(w.ctx(), 3), replica.ErrOtherDatabase, "")
	w.expect(reader.DB(), "tea", listItems)
}

func TestASynchronousCommitWhoseAnswerIsLost(t *testing.T) {
	w := newWorld(t, 1)
	proxy, behind := w.proxied()
	behind.config.Synchronous, behind.config.Timeout = true, 5*time.Second
	primary := behind.primary("a")
	w.write(primary, createItems)
	reader := w.replica("b")
	commit := func(name string) <-chan error {
		proxy.MuteAt(name)
		done, next := make(chan error, 1), primary.Position()+1
		go func() {
			_, err := primary.DB().Exec("BEGIN; " + addItem(name) + "; COMMIT")
			done <- err
		}()
		w.await(reader, next)
		return done
	}

	// The connection comes back in time: the primary finds its message, and does not store it twice.
	done := commit("resolved")
	w.expect(primary.DB(), "", listItems)
	proxy.Heal()
	check(t, <-done)

	err := <-commit("unknown")
	wantError(t, err, replica.ErrUnknownOutcome, "")
	w.expect(primary.DB(), "resolved", listItems)
	_, err = primary.DB().Exec(addItem("refused"))
	wantError(t, err, driver.ErrIO, "the write has failed")
	if errors.Is(err, replica.ErrUnknownOutcome) {
		t.Error("a write that was never sent has an unknown outcome")
	}

	proxy.Heal()
	w.write(primary, addItem("next"))
	w.expect(primary.DB(), "resolved; unknown; next", listItems)
	w.converge(primary, reader)
}

func TestASynchronousPrimaryCommitsNothingAlone(t *testing.T) {
	w := newWorld(t, 1)
	proxy, behind := w.proxied()
	behind.config.Synchronous, behind.config.Timeout = true, time.Second
	primary := behind.primary("a")
	w.write(primary, createItems)
	other := w.open("a")

	proxy.Cut()
	eventually(t, "the client notices", func() bool { return !behind.conn.IsConnected() })
	_, err := other.Exec(addItem("cut off"))
	wantError(t, err, driver.ErrIO, "NATS is not connected")
	check(t, primary.Close())
	_, err = other.Exec(addItem("closed"))
	wantError(t, err, driver.ErrReadOnly, "closed")
	w.expect(other, "", listItems)
	_, err = behind.tryPrimary("a")
	wantError(t, err, nil, "NATS is not connected")
}

func TestASynchronousCommitThatOnlyTheStreamHas(t *testing.T) {
	w := newWorld(t, 1)
	w.config.Synchronous = true
	primary := w.primary("a")
	w.write(primary, createItems)
	check(t, os.Rename(w.path("a"), w.path("moved"))) // a file without its name takes no commit
	_, err := primary.DB().Exec(addItem("tea"))
	wantError(t, err, replica.ErrUnknownOutcome, "JetStream has stored it")
	check(t, os.Rename(w.path("moved"), w.path("a")))
	w.write(primary, addItem("rice"))
	w.expect(primary.DB(), "tea; rice", listItems)
}
