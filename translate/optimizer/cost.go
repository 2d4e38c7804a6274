package optimizer

import (
	"math"

	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/expr"
)

// The weights of i-cost, in about nanoseconds on one core. They are fitted to the queries of conformance/bench, whose
// section on plans times the chosen plan against forced ones.
const (
	costScanned   = 1   // a row that a scan looks at
	costTuple     = 1.5 // a tuple that an operator gives or takes
	costCounted   = 0.5 // a tuple that only count(*) takes
	costList      = 4   // finding a list
	costDegree    = 3   // finding only its length
	costOffset    = 1   // reading an entry through an offset list
	costSearch    = 8   // narrowing a list by one bound
	farSearch     = 5   // times as much, if the key is the neighbour's
	costIntersect = 6   // setting up an intersection
	costProbe     = 0.5 // an entry that an intersection reads
	costMark      = 2   // an entry of a list that is marked
	costMerge     = 4   // an entry whose key a MultiExtend reads
	costRemerge   = 10  // and each further time that it merges it
	costKey       = 1   // finding a vertex's row
	costFolded    = 4   // taking a vertex's count from a fold
	costSieve     = 4   // finding the range of a sieve for a list
	costBound     = 3   // each end of that range that differs from list to list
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

	costRowID     = costSeek / 6      // finding a row by its rowid, which is mostly its place
	costStart     = 4 * costOperator  // starting a pipeline inside another, for a hash table or a fold
	costMatch     = 12 * costTuple    // a match of an intersection, which leaves the vector path
	costMarking   = 3 * costIntersect // marking a list, besides its entries
	costFollowing = 2 * costTuple     // what any later step costs a tuple at least
	costRescan    = 10 * costOperator // the cost of a block from which scanning at each start is worth avoiding

	// serialPenalty stands for the cores that a pipeline leaves idle when its start cannot be split.
	serialPenalty = 1.3
)

// Shares that no sample tells.
const (
	leastMatched   = 0.01 // of the tuples that a semi join keeps
	leastUnmatched = 0.1  // of those that an anti join keeps
	// mostlyParallel is the share of parallel edges from which collapsing them pays even before the last move.
	mostlyParallel = 0.2
	// leastListRead is how much of a list an intersection reads again, however many tuples share it.
	leastListRead = 0.25
	// searchSkew is the ratio of two lists' lengths from which an intersection searches the longer instead of reading it.
	searchSkew = 8
	// limitSlack allows for the first rows being fewer than estimated, or coming late.
	limitSlack = 4
	// lastingStarts is how many starts share a hash table that outlasts them.
	lastingStarts = 1000
	// leastProbes is the number of tuples from which a hash table on several tables may pay for its start.
	leastProbes = 1000
	// peekGrowth is how many times the tuples must grow before a list is read, for an early look at it to pay.
	peekGrowth = 4
	// verticesPerTuple is the ratio above which a fold computes too many vertices that nobody asks for.
	verticesPerTuple = 64
)

// The cost of a cache miss grows with the logarithm of what is read at random, from the second cache to main memory.
const (
	cachedItems     = 100_000
	costPerDoubling = 2.5
	costMemory      = 30
)

// miss returns what it costs more to read one of so many items out of order than in order.
func miss(items float64) float64 {
	return min(costMemory, max(0, costPerDoubling*math.Log2(items/cachedItems)))
}

// atLeastOne returns the chance of any match, where so many are expected. Matches gather at few vertices, so it is never
// taken for certain. Of two plans that are otherwise equal, the one that counts first then wins.
func atLeastOne(matches float64) float64 {
	const mostMatched = 0.85
	return min(mostMatched, -math.Expm1(-matches))
}

func conditionCost(e *expr.Expr) float64 {
	switch {
	case e == nil || eval.Vectorizes(e):
		return costVector
	case e.Any(func(part *expr.Expr) bool { return len(part.Binds) > 0 }):
		return costSubquery
	}
	return costScalar
}
