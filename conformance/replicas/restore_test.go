package replicas

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/aplusdb/aplus/driver/replica"
)

func TestRestoreToEachPositionAndTime(t *testing.T) {
	w := newWorld(t, 1)
	w.config.Synchronous = true
	began := time.Now()
	primary := w.primary("a")
	type moment struct {
		position uint64
		time     time.Time
		content  string
	}
	var moments []moment
	for _, statement := range []string{
		"SELECT 1", createItems, addItem("tea"), addBlobs(40, 30_000), "CREATE INDEX by_name ON item (name)", "VACUUM",
		"DELETE FROM item WHERE id > 3", "DROP TABLE item",
	} {
		w.exec(primary.DB(), statement)
		moments = append(moments, moment{primary.Position(), time.Now(), must(fingerprint(primary.DB()))(t)})
	}
	for i, m := range moments {
		for j, point := range []replica.Point{replica.AtPosition(m.position), replica.AtTime(m.time)} {
			name := fmt.Sprintf("restored-%d-%d", i, j)
			position := must(w.restore(name, point))(t)
			if got := must(fingerprint(w.open(name)))(t); position != m.position || got != m.content {
				t.Errorf("%+v gives position %d with\n%s\nwant %+v", point, position, got, m)
			}
		}
	}

	_, err := w.restore("late", replica.AtPosition(99))
	wantError(t, err, nil, "there is no position 99: the newest is 7")
	for _, early := range []time.Time{began, {}} {
		_, err = w.restore("early", replica.AtTime(early))
		wantError(t, err, nil, "the oldest is position 0")
	}
	_, err = w.restore("a", replica.Point{})
	wantError(t, err, nil, "exists already")
	if left := must(filepath.Glob(w.path("*-aplus-[rstu]*")))(t); len(left) > 0 {
		t.Errorf("restoring has left %v", left)
	}
}

func TestPositionsThatASnapshotStandsForCannotBeRestored(t *testing.T) {
	w := newWorld(t, 1)
	primary := w.primary("a")
	w.write(primary, createItems)
	check(t, primary.Close())
	plain := w.open("a")
	w.exec(plain, addItem("tea"))
	between := time.Now()
	w.exec(plain, "VACUUM", addItem("rice"))
	w.write(w.primary("a"), addItem("salt"))

	for _, point := range []replica.Point{replica.AtPosition(2), replica.AtTime(between)} {
		_, err := w.restore("none", point)
		wantError(t, err, nil, "no records after position 1 (")
		wantError(t, err, nil, "goes on from a snapshot at position")
	}
	must(w.restore("before", replica.AtPosition(1)))(t)
	w.expect(w.open("before"), "", listItems)
}

func TestOnlyTheNewestRestoreIsTheSameDatabase(t *testing.T) {
	w := newWorld(t, 1)
	primary := w.primary("a")
	w.write(primary, createItems, addItem("tea"), "DELETE FROM item", addItem("rice"))
	check(t, primary.Close())

	check(t, os.WriteFile(w.path("newest-aplus-restore"), nil, 0o600)) // as after a crash
	must(w.restore("newest", replica.Point{}))(t)
	heir := w.replica("newest")
	check(t, heir.Promote(w.ctx()))
	w.write(heir, addItem("salt"))
	w.expect(w.replica("b").DB(), "rice; salt", listItems)

	must(w.restore("earlier", replica.AtPosition(2)))(t)
	_, err := w.tryPrimary("earlier")
	wantError(t, err, replica.ErrOtherDatabase, "")
	w.config.Name = "shop2"
	w.write(w.primary("earlier"), addItem("oil"))
	w.expect(w.replica("c").DB(), "tea; oil", listItems)
}
