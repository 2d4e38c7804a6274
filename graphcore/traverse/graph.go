package traverse

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Graph is the tables of a property graph.
type Graph struct{ Vertices, Edges []Element }

// Element is a vertex or edge table.
type Element struct {
	Name  string
	Table store.TableID
	Key   []int
	// Unread marks a view that the traversal does not touch, and that has no table.
	Unread bool
}

// Hop leads along the edges of one table, in one direction. Its route is fed with rows of vertices, and gives such.
type Hop struct {
	Route    *Route
	Edges    int // in Graph.Edges
	From, To int // in Graph.Vertices
	When     Repetitions
	// Carries is the earlier elements of a path that the route's conditions read, as its Feed.Carried.
	Carries []Carried
}

// Repetitions says in which repetitions of its segment a hop may be taken.
type Repetitions uint8

// The choices. The first repetition has none before it, so it lacks the conditions that read one.
const (
	Always Repetitions = iota
	First
	Later
)

// Carried is an earlier element. The hop serves only the paths that have it in a certain table.
type Carried struct {
	Reference
	Table int
}

// hopWalker runs a hop.
type hopWalker struct {
	*walker
	Hop
}

func newHopWalkers(hops []Hop, ctx *exec.Context) []hopWalker {
	walkers := make([]hopWalker, len(hops))
	for i, hop := range hops {
		walkers[i] = hopWalker{newWalker(hop.Route, ctx), hop}
	}
	return walkers
}

// numbering gives each row of a graph's vertex tables a number, in one snapshot.
type numbering struct {
	*Graph
	tables *store.Snapshot
	firsts []uint32 // by vertex table, and then the count of all
}

func (n *numbering) open(tables *store.Snapshot) error {
	n.tables, n.firsts = tables, append(n.firsts[:0], 0)
	for i, v := range n.Vertices {
		total := uint64(n.firsts[i])
		if !v.Unread {
			total += uint64(tables.Table(v.Table).Len())
		}
		if total > store.MaxRows {
			return fault.New(fault.TooBig, "a graph may have at most %d vertices", uint64(store.MaxRows))
		}
		n.firsts = append(n.firsts, uint32(total))
	}
	return nil
}

func (n *numbering) count() uint32 { return n.firsts[len(n.Vertices)] }

func (n *numbering) table(i int) *store.Table { return n.tables.Table(n.Vertices[i].Table) }

// rowIn returns the row of a vertex, and whether it is in a certain table.
func (n *numbering) rowIn(table int, vertex uint32) (uint32, bool) {
	row := vertex - n.firsts[table]
	return row, row < n.firsts[table+1]-n.firsts[table]
}

// locate returns the table and the row of a vertex.
func (n *numbering) locate(vertex uint32) (table int, row uint32) {
	next, _ := slices.BinarySearch(n.firsts, vertex+1)
	return next - 1, vertex - n.firsts[next-1]
}

// key returns the key of an element's row: its one value, or a JSON array.
func (n *numbering) key(e *Element, row uint32) (value.Value, error) {
	t := n.tables.Table(e.Table)
	if len(e.Key) == 1 {
		return t.Value(row, e.Key[0]), nil
	}
	parts := make([]value.Value, len(e.Key))
	for i, column := range e.Key {
		parts[i] = t.Value(row, column)
	}
	return jsonArray(parts)
}

func jsonArray(items []value.Value) (value.Value, error) {
	f, err := function.LookupScalar("json_array", 0)
	if err != nil {
		return value.Value{}, err
	}
	return f.Call(&function.Context{}, items)
}
