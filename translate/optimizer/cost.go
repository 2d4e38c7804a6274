package optimizer

import (
	"math"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/lbp"
)

// The weights of i-cost, in about nanoseconds.
const (
	costScanned   = 1   // a row that a scan looks at
	costTuple     = 1.5 // a tuple that an operator gives or takes
	costList      = 4   // finding a list
	costDegree    = 3   // finding only its length
	costOffset    = 1   // reading an entry through an offset list
	costSearch    = 8   // narrowing a list by one bound
	farSearch     = 5   // times as much, if the key is the neighbour's
	costIntersect = 6   // setting up an intersection
	costProbe     = 0.5 // an entry that an intersection reads
	costMerge     = 4   // an entry whose key a MultiExtend reads
	costRemerge   = 10  // and each further time that it merges it
	costKey       = 1   // finding a vertex's row
	costFolded    = 4   // taking a vertex's count from a fold
	costSieve     = 4   // finding the range of a sieve for a list
	costSieved    = 0.3 // an entry that a sieve tests
	costLookup    = 40  // finding a value's ID
	costSeek      = 120 // searching an ordered index
	costIndexed   = 8   // a row from an ordered index
	costBuild     = 20  // a row in a hash table
	costHash      = 10  // probing one
	costDerived   = 30  // a row of a plan
	costSorted    = 25  // a row that is sorted by rowid
	costOrdered   = 60  // a row that the caller must sort
	costOperator  = 200 // starting an operator

	costVector   = 1.5 // a vectorized condition
	costScalar   = 40  // any other
	costSubquery = 400

	// serialPenalty stands for the cores that a pipeline leaves idle when its start cannot be split.
	serialPenalty = 1.3
)

// miss returns what it costs more to read one of so many items out of order than in order: nothing while they fit the nearest caches.
func miss(items float64) float64 { return min(30, max(0, 2.5*math.Log2(items/100_000))) }

// atLeastOne returns the chance of any match, where so many are expected.
func atLeastOne(matches float64) float64 { return -math.Expm1(-matches) }

func conditionCost(e *expr.Expr) float64 {
	switch {
	case e == nil || lbp.Vectorizes(e):
		return costVector
	case e.Any(func(part *expr.Expr) bool { return len(part.Binds) > 0 }):
		return costSubquery
	}
	return costScalar
}
