package textsearch

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext"
	"github.com/aplusdb/aplus/graphcore/value"
)

// weigh sets the weights of each column that is a score.
func (r *rowCursor) weigh() error {
	rank := r.reader.Rank()
	if r.plan.RankArg != NoArg {
		rank = r.args[r.plan.RankArg].AsText()
	}
	for i, c := range r.plan.Columns {
		switch {
		case c.Kind == Score:
			r.weights[i] = r.weights[i][:0]
			for _, weight := range r.args[c.Index : c.Index+c.Count] {
				r.weights[i] = append(r.weights[i], weight.AsFloat())
			}
		case c.Kind == Rank && r.query != nil && (rank != r.rankText || rank == ""):
			weights, err := rankWeights(rank)
			if err != nil {
				return err
			}
			r.weights[i], r.rankText = weights, strings.Clone(rank)
		}
	}
	return nil
}

// rankWeights returns the arguments of a rank setting such as "bm25(2.0, 1)".
func rankWeights(rank string) (weights []float64, err error) {
	name, literals, err := fulltext.ParseRank(rank)
	if err != nil {
		return nil, err
	}
	if value.LowerASCII(name) != "bm25" {
		return nil, fault.Errorf("no such function: %s", name)
	}
	start, isQuoted := 0, false
	for i := 0; i <= len(literals) && literals != ""; i++ {
		if i < len(literals) && (isQuoted || literals[i] != ',') {
			isQuoted = isQuoted != (literals[i] == '\'')
			continue
		}
		weights = append(weights, value.NewText(strings.Trim(literals[start:i], " '")).AsFloat())
		start = i + 1
	}
	return weights, nil
}
