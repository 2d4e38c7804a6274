package cow

import (
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestTrieSnapshotsNeverChange(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var trie Trie[int]
		var tries []Trie[int]
		var models []map[uint32]int
		model, epoch := map[uint32]int{}, NewEpoch()
		for i, key := range rapid.SliceOf(rapid.OneOf(rapid.Uint32Range(0, 70), rapid.Uint32())).Draw(t, "keys") {
			trie.Set(epoch, key, i+1)
			if model[key] = i + 1; key%3 == 0 {
				tries, models, epoch = append(tries, trie), append(models, maps.Clone(model)), NewEpoch()
			}
		}
		for i, old := range tries {
			listed := maps.Collect(old.All())
			maps.DeleteFunc(listed, func(_ uint32, item int) bool { return item == 0 })
			if !maps.Equal(listed, models[i]) {
				t.Fatalf("snapshot %d lists %v, want %v", i, listed, models[i])
			}
			for key := range model {
				if got := old.Get(key); got != models[i][key] {
					t.Fatalf("snapshot %d has %d at %d, want %d", i, got, key, models[i][key])
				}
			}
		}
	})
}

func items(s Sequence) (all []uint32) {
	for len(all) < s.Len() {
		leaf, _ := s.Leaf(len(all))
		all = append(all, leaf...)
	}
	return all
}

func TestSequenceIsASortedListWithSnapshots(t *testing.T) {
	var s, old Sequence
	var model, oldModel []uint32
	epoch := NewEpoch()
	for i := range uint32(40_000) {
		item := i * 2_654_435_761 % 9973
		at, found := slices.BinarySearch(model, item)
		if got := s.Search(func(other uint32) bool { return other >= item }); got != at {
			t.Fatalf("step %d: found %d at %d, want %d", i, item, got, at)
		}
		if found {
			s.Remove(epoch, at)
			model = slices.Delete(model, at, at+1)
		} else {
			s.Insert(epoch, at, item)
			model = slices.Insert(model, at, item)
		}
		if i%997 == 0 {
			if !slices.Equal(items(old), oldModel) || !slices.Equal(items(s), model) {
				t.Fatalf("step %d: the sequence or its snapshot is wrong", i)
			}
			old, oldModel, epoch = s, slices.Clone(model), NewEpoch()
		}
	}
}
