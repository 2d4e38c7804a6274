package segment

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/graphcore/fulltext/fulltexttest"
)

// Two segments with alternating rowids are merged. The long keys make a tree of several levels.
func TestSeeksInAMergedTree(t *testing.T) {
	const rows, gap = 2000, 3
	keys := []string{"a", strings.Repeat("b", 300), strings.Repeat("c", 5000)}
	store := fulltexttest.Store{}
	var b Builder
	var inputs []Input
	for half := range int64(2) {
		b.Reset(store, half+1)
		for _, key := range keys {
			b.StartList(key)
			for i := half; i < rows; i += 2 {
				b.Add(i*gap, strconv.AppendInt(nil, i, 10))
			}
		}
		inputs = append(inputs, Input{Tree: b.Finish()})
	}
	b.Reset(store, 3)
	b.Merge(inputs, func(string) Treatment { return Filter })
	tree := b.Finish()
	postings := 0
	tree.Check(store, func(string, int64, string) { postings++ })
	if postings != rows*len(keys) || tree.Pages < tree.Leaves+2 {
		t.Fatalf("%d postings in %+v", postings, tree)
	}
	r := rand.New(rand.NewPCG(1, 2))
	for _, key := range keys {
		list := tree.List(store, key)
		for range 500 {
			target := r.IntN(rows*gap + 100)
			want := (target + gap - 1) / gap
			found := list.SeekRow(int64(target))
			if found != (want < rows) || found && list.Bytes != strconv.Itoa(want) {
				t.Fatalf("a seek to %d finds row %d (%v)", target, list.Rowid, found)
			}
		}
	}
}
