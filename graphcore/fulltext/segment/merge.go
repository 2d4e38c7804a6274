package segment

import (
	"math"
	"slices"
	"strings"
)

// Input is a segment to merge.
type Input struct {
	Tree Tree
	// Deleted holds the rowids whose postings are dropped from the lists that are filtered.
	Deleted map[int64]bool
}

// Treatment says what a merge does with the lists of a key.
type Treatment uint8

// The treatments.
const (
	Filter Treatment = iota // keep the postings that are not deleted
	Keep
	Discard
)

// stream is an input's position. Its Rowid is the next to copy.
type stream struct {
	List
	deleted map[int64]bool
}

// Merge adds the lists of all inputs to b, joining those that have the same key.
func (b *Builder) Merge(inputs []Input, treat func(key string) Treatment) {
	streams := make([]stream, len(inputs))
	// queue holds the streams that have blocks left, with the least key last.
	queue := make([]*stream, 0, len(inputs))
	for i, input := range inputs {
		streams[i] = stream{List: input.Tree.List(b.store, ""), deleted: input.Deleted}
		streams[i].descend("", math.MinInt64)
		queue = enqueue(queue, &streams[i])
	}
	group := make([]*stream, 0, len(inputs))
	for len(queue) > 0 {
		first := len(queue) - 1
		key := queue[first].block.key
		for first > 0 && queue[first-1].block.key == key {
			first--
		}
		group = append(group[:0], queue[first:]...)
		b.StartList(key)
		b.mergeList(key, queue[first:], treat(key))
		queue = queue[:first]
		for _, s := range group {
			queue = enqueue(queue, s)
		}
	}
}

func enqueue(queue []*stream, s *stream) []*stream {
	if s.atEnd {
		return queue
	}
	s.Rowid, s.at = s.block.first, 0
	queue = append(queue, s)
	i := len(queue) - 1
	for ; i > 0 && strings.Compare(queue[i-1].block.key, s.block.key) < 0; i-- {
		queue[i] = queue[i-1]
	}
	queue[i] = s
	return queue
}

// mergeList moves all the streams past the key. It overwrites the slice.
func (b *Builder) mergeList(key string, streams []*stream, treatment Treatment) {
	for len(streams) > 0 {
		least, limit := 0, int64(math.MaxInt64)
		for i := 1; i < len(streams); i++ {
			limit = min(limit, max(streams[i].Rowid, streams[least].Rowid))
			if streams[i].Rowid < streams[least].Rowid {
				least = i
			}
		}
		s := streams[least]
		deleted := s.deleted
		if treatment != Filter {
			deleted = nil
		}
		if treatment != Discard && !b.copyBlock(s, limit, deleted) {
			continue
		}
		s.nextBlock()
		s.Rowid, s.at = s.block.first, 0
		if !s.within(key) {
			streams = slices.Delete(streams, least, least+1)
		}
	}
}

// copyBlock copies the postings of the stream's block up to the limit, and reports whether it reached the end.
func (b *Builder) copyBlock(s *stream, limit int64, deleted map[int64]bool) bool {
	if s.at == 0 {
		// Rowids mostly rise with time, so most blocks can be copied without being decoded.
		if len(deleted) == 0 && s.block.last <= limit {
			b.extend(s.block.first, s.block.last, s.block.count)
			b.data = append(b.data, s.block.data...)
			return true
		}
		s.startBlock()
	}
	for s.Rowid <= limit {
		if !deleted[s.Rowid] {
			b.extend(s.Rowid, s.Rowid, 1)
			b.data = AppendBytes(b.data, s.Bytes)
		}
		if s.at == len(s.block.data) {
			return true
		}
		s.step()
	}
	return false
}
