package fulltext

import (
	"cmp"
	"encoding/binary"
	"hash/maphash"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/aplusdb/aplus/graphcore/fulltext/segment"
	"github.com/aplusdb/aplus/graphcore/fulltext/tokenize"
)

// buffer holds the documents that are not yet in a segment, as one array of hits in the order of their arrival.
// They are sorted by key when they are written, which spares an allocation for each term.
type buffer struct {
	documents []document
	live      map[int64]int // the documents that have not been deleted again, by rowid
	hits      []hit
	sizes     []byte

	keys     []key
	keyBytes []byte
	slots    []int32 // a hash table of positions in keys, plus 1

	tokens  tokenize.Tokens
	builder segment.Builder
	sorted  []hit
	order   []sortKey
	scratch []byte
}

type document struct {
	rowid, tokens      int64
	firstHit, endHit   int
	firstSize, endSize int
}

// hit is one occurrence of a key. Its owner is the key until the hits are sorted, and then the document.
type hit struct{ owner, column, offset int32 }

type key struct {
	start, end int32 // in keyBytes
	hash       uint32
	hits       int32 // their number, and during the sort the place for the next
}

// sortKey has the first bytes of a key as a number, which decides most comparisons.
type sortKey struct {
	head uint64
	key  int32
}

const initialSlots = 256

var (
	hashSeed = maphash.MakeSeed()
	// buffers spares a statement of one document the cost of growing the arrays.
	buffers sync.Pool
)

func takeBuffer() *buffer {
	if b, ok := buffers.Get().(*buffer); ok {
		return b
	}
	return &buffer{live: map[int64]int{}, slots: make([]int32, initialSlots)}
}

func (b *buffer) reset() {
	if len(b.documents) > initialSlots {
		b.live = map[int64]int{} // clearing takes as long as the map once was large
	}
	clear(b.live)
	b.slots = b.slots[:initialSlots]
	clear(b.slots)
	b.documents, b.hits, b.sizes = b.documents[:0], b.hits[:0], b.sizes[:0]
	b.keys, b.keyBytes = b.keys[:0], b.keyBytes[:0]
}

// prefixOf returns the first characters of a term, or nil if it has too few.
func prefixOf(term []byte, length int) []byte {
	for i, c := range term {
		if !utf8.RuneStart(c) && i > 0 {
			continue
		}
		if length == 0 {
			return term[:i]
		}
		length--
	}
	if length > 0 {
		return nil
	}
	return term
}

// add buffers a document, and returns its number of tokens.
func (b *buffer) add(config *Config, rowid int64, texts []string) int64 {
	d := document{rowid: rowid, firstHit: len(b.hits), firstSize: len(b.sizes)}
	for column, unindexed := range config.Unindexed {
		text := texts[column]
		if unindexed {
			text = ""
		}
		config.Tokenizer.Tokenize(text, &b.tokens)
		for i := range b.tokens.List {
			term := b.tokens.Term(i)
			b.hits = append(b.hits, hit{b.intern(termKind[0], term), int32(column), int32(i)})
			for _, length := range config.Prefixes {
				if prefix := prefixOf(term, length); prefix != nil {
					b.hits = append(b.hits, hit{b.intern(prefixKind[0], prefix), int32(column), int32(i)})
				}
			}
		}
		b.sizes = binary.AppendUvarint(b.sizes, uint64(len(b.tokens.List)))
		d.tokens += int64(len(b.tokens.List))
	}
	d.endHit, d.endSize = len(b.hits), len(b.sizes)
	b.live[rowid] = len(b.documents)
	b.documents = append(b.documents, d)
	return d.tokens
}

// intern counts a hit of a key, and returns the key's number.
func (b *buffer) intern(kind byte, term []byte) int32 {
	hash := uint32(maphash.Bytes(hashSeed, term)) + uint32(kind)
	mask := uint32(len(b.slots) - 1)
	slot := hash & mask
	for ; b.slots[slot] != 0; slot = (slot + 1) & mask {
		k := &b.keys[b.slots[slot]-1]
		if k.hash == hash && string(b.keyBytes[k.start+1:k.end]) == string(term) {
			k.hits++
			return b.slots[slot] - 1
		}
	}
	start := len(b.keyBytes)
	b.keyBytes = append(append(b.keyBytes, kind), term...)
	b.keys = append(b.keys, key{start: int32(start), end: int32(len(b.keyBytes)), hash: hash, hits: 1})
	b.slots[slot] = int32(len(b.keys))
	if 2*len(b.keys) > len(b.slots) {
		b.growSlots()
	}
	return int32(len(b.keys) - 1)
}

func (b *buffer) growSlots() {
	size := 2 * len(b.slots)
	b.slots = append(b.slots[:0], make([]int32, size)...)
	for i, k := range b.keys {
		slot := int(k.hash) & (size - 1)
		for b.slots[slot] != 0 {
			slot = (slot + 1) & (size - 1)
		}
		b.slots[slot] = int32(i + 1)
	}
}

// sortDocuments drops the documents that were deleted again, and puts the others in rowid order.
func (b *buffer) sortDocuments() {
	if len(b.live) < len(b.documents) {
		kept := b.documents[:0]
		for i, d := range b.documents {
			if at, found := b.live[d.rowid]; found && at == i {
				kept = append(kept, d)
				continue
			}
			for _, h := range b.hits[d.firstHit:d.endHit] {
				b.keys[h.owner].hits--
			}
		}
		b.documents = kept
	}
	slices.SortFunc(b.documents, func(x, y document) int { return cmp.Compare(x.rowid, y.rowid) })
}

// sortHits fills order with the keys, and sorted with their hits, by a counting sort.
func (b *buffer) sortHits(keyBytes string) {
	b.order = b.order[:0]
	for i, k := range b.keys {
		var head [8]byte
		copy(head[:], keyBytes[k.start:k.end])
		b.order = append(b.order, sortKey{binary.BigEndian.Uint64(head[:]), int32(i)})
	}
	slices.SortFunc(b.order, func(x, y sortKey) int {
		if x.head != y.head {
			return cmp.Compare(x.head, y.head)
		}
		j, k := &b.keys[x.key], &b.keys[y.key]
		return strings.Compare(keyBytes[j.start:j.end], keyBytes[k.start:k.end])
	})
	total := int32(0)
	for _, o := range b.order {
		k := &b.keys[o.key]
		k.hits, total = total, total+k.hits
	}
	b.sorted = slices.Grow(b.sorted[:0], int(total))[:total]
	for i, d := range b.documents {
		for _, h := range b.hits[d.firstHit:d.endHit] {
			k := &b.keys[h.owner]
			b.sorted[k.hits] = hit{int32(i), h.column, h.offset}
			k.hits++
		}
	}
}

// writeTerms adds the lists of the prefixes and terms to the builder. The documents must be sorted.
func (b *buffer) writeTerms() {
	keyBytes := string(b.keyBytes)
	b.sortHits(keyBytes)
	at, out := int32(0), b.scratch
	for _, o := range b.order {
		k := &b.keys[o.key]
		b.builder.StartList(keyBytes[k.start:k.end])
		for at < k.hits {
			last := hit{owner: b.sorted[at].owner, offset: -1}
			for out = out[:0]; at < k.hits && b.sorted[at].owner == last.owner; at++ {
				h := b.sorted[at]
				if h.column != last.column {
					out = binary.AppendUvarint(append(out, 0), uint64(h.column))
					last.offset = -1
				}
				out = binary.AppendUvarint(out, uint64(h.offset-last.offset))
				last = h
			}
			b.builder.Add(b.documents[last.owner].rowid, out)
		}
	}
	b.scratch = out
}
