package fulltext

import (
	"math"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext/query"
)

// The parameters of Okapi BM25, with SQLite's values.
const (
	saturation   = 1.2  // k1
	lengthWeight = 0.75 // b
	// leastIDF is the weight of a phrase that half of the documents have, or more.
	leastIDF = 1e-6
)

// ranking is what BM25 needs for all matches of a query.
type ranking struct {
	idf           []float64 // the inverse document frequency of each phrase
	averageLength float64
}

func (r *Reader) appendIDF(dst []float64, n *query.Node) []float64 {
	for _, child := range n.Children {
		dst = r.appendIDF(dst, child)
	}
	for i := range n.Phrases {
		hits := r.count(&query.Node{Op: query.Near, Phrases: n.Phrases[i : i+1], Columns: n.Columns})
		idf := math.Log((float64(r.rows()-hits) + 0.5) / (float64(hits) + 0.5))
		if idf <= 0 {
			idf = leastIDF
		}
		dst = append(dst, idf)
	}
	return dst
}

// BM25 returns the score of the current match, which is lower for a better one. A column without a weight has 1.
func (c *Cursor) BM25(weights []float64) (score float64, err error) {
	defer fault.Catch(fault.Trap(), &err)
	if r := c.reader; c.ranking == nil && c.query != nil {
		c.ranking = &ranking{idf: r.appendIDF(nil, c.query), averageLength: float64(r.tokens) / float64(r.rows())}
	}
	length := float64(totalSize(c.sizes()))
	for instances := c.findInstances(); len(instances) > 0; {
		number, frequency := instances[0].phrase, 0.0
		for ; len(instances) > 0 && instances[0].phrase == number; instances = instances[1:] {
			if column := instances[0].at.column(); column < len(weights) {
				frequency += weights[column]
			} else {
				frequency++
			}
		}
		// The conversions forbid fused operations, which would round differently on some processors.
		damping := float64(saturation * (1 - lengthWeight + lengthWeight*length/c.ranking.averageLength))
		score += float64(c.ranking.idf[number] * (frequency * (saturation + 1) / (frequency + damping)))
	}
	return -score, nil
}
