package exec

import (
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/fault"
)

// Switches is a set of optimizations that are turned off. None of them changes a result.
type Switches uint32

// The optimizations.
const (
	Views          Switches = 1 << iota // materialized views as indexes
	Intersect                           // list intersections
	MultiExtend                         // intersections on a property
	Factorize                           // aggregation without enumerating rows
	ListSearch                          // binary search in sorted lists
	Parallel                            // more than one goroutine
	Vectorize                           // typed loops over blocks
	SIMD                                // assembly kernels
	GraphJoins                          // joins through adjacency lists
	OrderedIndexes                      // lookups, ranges and order from ordered indexes
	TopK                                // ORDER BY with LIMIT keeps only the best rows
	Flatten                             // simple derived tables merge into their parent
	Decorrelate                         // correlated subqueries become joins
	PushFilters                         // conditions move into derived tables
	PruneColumns                        // derived tables skip unused columns
	BlockAggregate                      // aggregates and DISTINCT run inside the join block
	Frontier                            // a recursion steps from all waiting rows at once
	PathEnds                            // a path search starts from its selective end, or from both
	FactorOr                            // an OR over several tables gives up its joins and filters
	EagerAggregate                      // a table that only aggregates read is grouped before its left join
	BushyJoins                          // a hash join builds on a join of several tables
	PassKeys                            // a scan skips the rows that lie outside the keys of a later hash join
)

var switchNames = []string{
	"views", "intersect", "multi_extend", "factorize", "list_search", "parallel", "vectorize", "simd",
	"graph_joins", "ordered_indexes", "top_k", "flatten", "decorrelate", "push_filters", "prune_columns",
	"block_aggregate", "frontier", "path_ends", "factor_or", "eager_aggregate", "bushy_joins", "pass_keys",
}

// SwitchNames returns the name of each optimization; that of Switches(1)<<i is at i.
func SwitchNames() []string { return slices.Clone(switchNames) }

// Has reports whether any of the given optimizations is in the set.
func (s Switches) Has(other Switches) bool { return s&other != 0 }

// String returns the names in the set, separated by commas.
func (s Switches) String() string {
	var names []string
	for i, name := range switchNames {
		if s.Has(1 << i) {
			names = append(names, name)
		}
	}
	return strings.Join(names, ",")
}

// ParseSwitches reads names separated by commas or spaces. "all" stands for every one.
func ParseSwitches(list string) (Switches, error) {
	var s Switches
	for name := range strings.FieldsFuncSeq(strings.ToLower(list), func(r rune) bool { return r == ',' || r == ' ' }) {
		switch i := slices.Index(switchNames, name); {
		case i >= 0:
			s |= 1 << i
		case name == "all":
			s = 1<<len(switchNames) - 1
		default:
			return 0, fault.Errorf("no such optimization: %s (there are %s)", name, strings.Join(switchNames, ", "))
		}
	}
	return s, nil
}
