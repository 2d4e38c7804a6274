package textsearch

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fulltext"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// Kind says what a column of the result holds.
type Kind uint8

// The kinds of column.
const (
	Null   Kind = iota
	Handle      // the column with the table's name, which is NULL
	RowID
	Text   // the declared column Index
	Rank   // the score under the weights of the rank setting
	Score  // the score under the weights Args[Index:Index+Count]
	Places // fulltext.Places, as a blob
)

// Column is a column of the result.
type Column struct {
	Kind         Kind
	Index, Count int
}

// Query is one MATCH condition: a declared column or query.AllColumns, and the position of its text in Args.
type Query struct{ Column, Arg int }

// NoArg stands for an argument that a search does not have.
const NoArg = -1

// Spec is what a search looks for and what it gives, with the positions of its arguments.
type Spec struct {
	Name    string
	Config  *fulltext.Config
	Data    store.TableID // holds the index
	Columns []Column
	// Queries must all match. Without any, every document does.
	Queries []Query
	// RankArg replaces the table's rank setting, and RowIDArg is the only rowid that is wanted. Either may be NoArg.
	RankArg, RowIDArg int
}

// Order is an order of matches.
type Order uint8

// The orders.
const (
	Ascending  Order = iota // by rowid
	Descending              // by rowid
	BestFirst               // by the column Key, and then by rowid
)

// Content finds the texts of a match.
type Content struct {
	Name string
	// Plan gives the declared columns of the row whose key is the parameter Param.
	Plan  exec.Plan
	Param int
	// Without a Plan, the key is the rowid of Table, and Columns says where each declared column lies there, or has -1.
	Table   store.TableID
	Columns []int
}

// Plan gives the matches of a search.
type Plan struct {
	exec.Label
	Spec
	Args    []*expr.Expr // read no column
	Content *Content     // if nil, all texts are NULL
	Order   Order
	Key     int
}

// Open implements exec.Plan.
func (p *Plan) Open(c *exec.Context) exec.Cursor {
	readsMatch := func(column Column) bool { return column.Kind > RowID }
	if p.Order == Ascending && p.RowIDArg == NoArg && !slices.ContainsFunc(p.Columns, readsMatch) {
		return exec.Measure(c, &rowIDCursor{index: newIndex(p, c), batch: make(exec.Batch, len(p.Columns))})
	}
	return exec.Batched(c, newRowCursor(p, c))
}
