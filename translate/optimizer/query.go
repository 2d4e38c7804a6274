package optimizer

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Query is one block of joins, with its filters and either a projection or an aggregation.
// In its expressions, Source is a position in Sources.
type Query struct {
	Sources []Source // 1 to 64
	Where   []*expr.Expr

	// Output gives the columns of the result, unless Grouped is set.
	Output []*expr.Expr

	// Grouped makes the result one row a group, in no particular order: the keys, then the aggregates.
	// Without keys there is exactly one row. Without aggregates it is DISTINCT.
	Grouped    bool
	GroupBy    []Key
	Aggregates []Aggregate

	// Order is the order that the caller wants of an ungrouped result; Result.Ordered says whether it got it.
	Order []OrderKey
	// AnyOrder says that the caller neither asks for an order nor sees one.
	AnyOrder bool
	// AsSet says that the caller does not see how often a row comes.
	AsSet bool
	// Limit, if set, reads no column and gives how many rows the caller takes at most (negative: all), in
	// Order if there is one. The plan may leave out rows that cannot be among them.
	Limit *expr.Expr
	// PartitionLimit, if set, lets an Ordered result leave out the rows that come too late among those with the same
	// first keys of Order.
	PartitionLimit order.Limit
	// FirstGroups, if set, lets the plan leave out the rows of the other groups, whether it or the caller makes those.
	FirstGroups *FirstGroups
	// Repeated says that the block starts many times in an execution.
	Repeated bool
}

// FirstGroups is the rows that have one of the first values of a key. All rows of a group agree on that key.
type FirstGroups struct {
	Key   OrderKey
	Count *expr.Expr // of the values, as for Limit
}

// JoinKind says how a source joins the ones before it.
type JoinKind uint8

// The kinds of join. No expression outside its own On reads a Semi or Anti source.
const (
	Inner JoinKind = iota
	Left
	Semi
	Anti
)

// Source is a stored table or, if Plan is set, the rows of a plan.
type Source struct {
	Name    string   // the alias, for EXPLAIN
	Columns []string // names of the columns, for EXPLAIN; a table's are in its store.Schema
	Kind    JoinKind
	On      []*expr.Expr // conjuncts, for every kind but Inner

	Table      store.TableID
	IndexedBy  string // the index or view that must be used
	NotIndexed bool   // use no ordered index and no view

	Plan  exec.Plan
	Width int // of Plan's rows

	Rows float64 // estimated rows of Plan
	// Seeks may run instead of Plan. If there are any, Cost is what they save.
	Seeks []Seek
	Cost  float64
	// Varies says that Plan's rows may change from one Start to the next within an execution, because it
	// reads values of an outer query or the working table of a recursion.
	Varies bool
	// Args, which read earlier sources, are stored in the parameters Binds before each run of a lateral Plan.
	Args  []*expr.Expr
	Binds []int
}

// Key is a grouping key.
type Key struct {
	Expr      *expr.Expr
	Collation value.Collation
}

// OrderKey is a sort key.
type OrderKey struct {
	Key
	Descending bool
	NullsFirst bool
}

// Aggregate is one of the aggregates that do not depend on the order of rows.
type Aggregate struct {
	Func      string     // count, sum, total, avg, min or max
	Arg       *expr.Expr // nil for count(*)
	Distinct  bool
	Collation value.Collation
}

// Result is the plan of a Query. Unless AnyOrder is set, an ungrouped query over one table gives its rows in the
// order that SQLite would: by rowid, or by the ordered index that it uses.
type Result struct {
	Plan exec.Plan
	Rows float64 // estimated
	Cost float64 // estimated, in about nanoseconds
	// Ordered says that the rows come in the Query's Order, and Presorted that they do so without a sort.
	Ordered, Presorted bool
	Demand             Demand
}
