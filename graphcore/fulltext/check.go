package fulltext

import (
	"hash/maphash"
	"iter"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext/segment"
)

// fact is one thing that an index states. The sum of the hashes of all facts does not depend on their order.
type fact struct {
	key   string
	rowid int64
	at    position
}

func (f fact) hash() uint64 { return maphash.Comparable(hashSeed, f) }

// Check tests the structure of the index. If content is not nil, the index must hold exactly its documents.
func (r *Reader) Check(content iter.Seq2[int64, []string]) (err error) {
	defer fault.Catch(fault.Trap(), &err)
	var sum uint64
	var tokens int64
	for i := range r.parts {
		partSum, partTokens := r.checkPart(&r.parts[i])
		sum += partSum
		tokens += partTokens
	}
	if tokens != r.tokens || content != nil && sum != r.contentSum(content) {
		segment.Damaged()
	}
	return nil
}

// checkPart returns the sum of the facts of the live documents, and their number of tokens.
func (r *Reader) checkPart(p *part) (sum uint64, tokens int64) {
	deleted := r.deletedOf(p)
	var live, hits int64
	var positions []position
	p.Check(r.source, func(key string, rowid int64, bytes string) {
		switch {
		case key == "" || key[:1] == markerKind && !p.hasMarkers:
			segment.Damaged()
		case key[:1] == markerKind || deleted[rowid]:
		case key == documentsKey:
			if home, _ := r.find(rowid); home != p {
				segment.Damaged()
			}
			live++
			tokens += totalSize(bytes)
			sum += fact{key: key + bytes, rowid: rowid}.hash()
		default:
			positions = appendPositions(positions[:0], bytes, len(r.config.Columns), nil)
			for _, at := range positions {
				sum += fact{key, rowid, at}.hash()
			}
			hits += bit(key[:1] == termKind) * int64(len(positions))
		}
	})
	if live != p.documents-p.deleted || int64(len(deleted)) != p.deleted || hits != tokens {
		segment.Damaged()
	}
	return sum, tokens
}

func (r *Reader) contentSum(content iter.Seq2[int64, []string]) (sum uint64) {
	b := takeBuffer()
	for rowid, texts := range content {
		b.add(r.config, rowid, texts)
		keys := string(b.keyBytes)
		sum += fact{key: documentsKey + string(b.sizes), rowid: rowid}.hash()
		for _, h := range b.hits {
			k := b.keys[h.owner]
			sum += fact{keys[k.start:k.end], rowid, positionAt(int(h.column), int(h.offset))}.hash()
		}
		b.reset()
	}
	buffers.Put(b)
	return sum
}
