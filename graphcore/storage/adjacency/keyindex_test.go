package adjacency

import (
	"slices"
	"testing"

	"github.com/aplusdb/aplus/graphcore/persist/segment/segmenttest"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

func TestLoadedKeyIndexGathersBeforeItIsVerified(t *testing.T) {
	built := &KeyIndex{identity: 2}
	built.rows.Items = []uint32{4, column.None, 2}
	loaded := loadKeyIndex(new(segmenttest.File).Reload(built.save))
	if loaded.rows.Sound() {
		t.Fatal("loading has verified the rows")
	}
	rows, want := []uint32{1, 2, 3, 4, 5}, []uint32{1, 4, column.None, 2, column.None}
	if all := loaded.Gather(rows, rows); all || !slices.Equal(rows, want) {
		t.Errorf("got %v and %v, want %v and false", rows, all, want)
	}
}
