package traverse

import (
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Direction says which edges of a vertex to follow.
type Direction uint8

// The directions.
const (
	Out Direction = 1 << iota
	In
	Both = Out | In
)

// Whole is all of a graph, for an algorithm. Each edge table has a hop in either direction, whose Cost is a weight.
type Whole struct {
	Graph             *Graph
	Forward, Backward []Hop
}

// Lists reads the stored lists of a whole graph, for one goroutine. It keeps its first error, and then gives no edges.
type Lists struct {
	work
	numbering
	hops [2][]hopWalker // forward and backward

	rows, places []uint32 // of the vertices that a hop is fed with
	shown        Edges
	batch        Edges // has room for what cannot be shown in place

	read   Edges    // all edges of the last Read, as they came
	sorted Edges    // the same by their vertices, if they did not come so
	group  *Edges   // one of the two
	starts []uint32 // of each vertex's edges in group
	seen   *marks
}

// Edges is some edges of the vertices that a reader was asked for.
type Edges struct {
	Owners  []uint32  // the place of each edge's own vertex among those
	Far     []uint32  // its other vertex
	Weights []float64 // empty if the edges have none
	// Direction is the way in which all of them were followed.
	Direction Direction
}

// Open returns a reader that runs in ctx.
func (w *Whole) Open(ctx *exec.Context) *Lists {
	return &Lists{
		work: work{ctx: ctx}, numbering: numbering{Graph: w.Graph},
		hops: [2][]hopWalker{newHopWalkers(w.Forward, ctx), newHopWalkers(w.Backward, ctx)},
	}
}

// Start points the reader at the context's snapshot.
func (l *Lists) Start() error {
	l.Release()
	l.fail(l.open(l.ctx.Tables))
	return l.err
}

// Release lets go of the snapshot and of all memory.
func (l *Lists) Release() {
	for _, h := range slices.Concat(l.hops[:]...) {
		h.release()
	}
	l.seen.free()
	l.reset()
	*l = Lists{work: l.work, numbering: numbering{Graph: l.Graph}, hops: l.hops}
}

// Explain describes the routes.
func (l *Lists) Explain() (nodes []*exec.Node) {
	for _, h := range slices.Concat(l.hops[:]...) {
		nodes = append(nodes, h.explain())
	}
	return nodes
}

// Err returns the first error, or the reason why the execution must stop.
func (l *Lists) Err() error {
	l.ok()
	return l.err
}

// Fail records an error, unless it is nil or there is one already.
func (l *Lists) Fail(err error) { l.fail(err) }

// Charge records that more bytes are held until Release, and reports whether the work may go on.
func (l *Lists) Charge(bytes int) bool { return l.charge(bytes) }

// Limit returns a number above those of all vertices. Some numbers below it belong to deleted rows.
func (l *Lists) Limit() uint32 { return l.count() }

// Live returns the vertices by table and rowid.
func (l *Lists) Live() []uint32 {
	vertices := make([]uint32, 0, l.count())
	for i := range l.Vertices {
		for row := range l.table(i).Rows() {
			vertices = append(vertices, l.firsts[i]+row)
		}
	}
	return vertices
}

// Key returns the table of a vertex, in Graph.Vertices, and its key.
func (l *Lists) Key(vertex uint32) (table int, key value.Value) {
	table, row := l.locate(vertex)
	key, err := l.key(&l.Vertices[table], row)
	l.fail(err)
	return table, value.AffinityNone.Apply(key)
}

// Eval computes for a vertex the one of some expressions, by vertex table, that reads its row as source 0.
func (l *Lists) Eval(byTable []*expr.Expr, vertex uint32) value.Value {
	table, row := l.locate(vertex)
	l.ctx.Env.Row = &binding{tables: []*store.Table{l.table(table)}, rows: []uint32{row}}
	v, err := l.ctx.Env.Eval(byTable[table])
	l.fail(err)
	return v
}

// Each shows visit the edges of some vertices, in batches. Those of one vertex come in the same order each time.
func (l *Lists) Each(d Direction, vertices []uint32, visit func(*Edges)) {
	for i, hops := range l.hops {
		if way := Out << i; d&way != 0 {
			for _, h := range hops {
				l.follow(h, way, vertices, visit)
			}
		}
	}
}

func (l *Lists) follow(h hopWalker, way Direction, vertices []uint32, visit func(*Edges)) {
	rows, several := vertices, len(l.Vertices) > 1
	if several {
		rows = l.rowsIn(h.From, vertices)
	}
	for h.offer(rows); l.err == nil && h.Next(); {
		b := &l.batch
		e := Edges{Owners: h.Slot(h.Feed.Position), Far: h.Slot(h.Far), Weights: l.weights(h), Direction: way}
		if several {
			b.Owners, b.Far = column.Resize(b.Owners, len(e.Far)), column.Resize(b.Far, len(e.Far))
			for i, row := range e.Far {
				b.Owners[i], b.Far[i] = l.places[e.Owners[i]], l.firsts[h.To]+row
			}
			e.Owners, e.Far = b.Owners, b.Far
		}
		if l.err == nil {
			l.shown = e
			visit(&l.shown)
		}
	}
	l.fail(h.Err())
}

// rowsIn returns the rows of those vertices that are in a table, and leaves their places in l.places.
func (l *Lists) rowsIn(table int, vertices []uint32) []uint32 {
	l.rows, l.places = l.rows[:0], l.places[:0]
	if !reserve(&l.work, &l.rows, len(vertices)) || !reserve(&l.work, &l.places, len(vertices)) {
		return nil
	}
	for place, vertex := range vertices {
		if row, ok := l.rowIn(table, vertex); ok {
			l.rows, l.places = append(l.rows, row), append(l.places, uint32(place))
		}
	}
	return l.rows
}

func (l *Lists) weights(h hopWalker) []float64 {
	if h.Cost == nil {
		return nil
	}
	values := h.Values()
	l.fail(h.Err())
	weights := column.Resize(l.batch.Weights, values.Len())
	l.batch.Weights = weights
	// As unsigned numbers, the words of NULL, of negative numbers and of infinity all lie above the valid ones.
	greatest := uint64(math.MaxUint64)
	switch values.Encoding {
	case column.Ints:
		greatest = 0
		for i, word := range values.Words {
			weights[i], greatest = float64(word), max(greatest, uint64(word))
		}
	case column.Floats, column.Numbers:
		greatest = 0
		for i, word := range values.Words {
			weights[i], greatest = math.Float64frombits(uint64(word)), max(greatest, uint64(word))
		}
	}
	for i := 0; greatest > math.Float64bits(math.MaxFloat64) && i < len(weights) && l.err == nil; i++ {
		var err error
		weights[i], err = Weight("weight of an edge", values.Value(i))
		l.fail(err)
	}
	return weights
}

// Weight returns a value as a finite number that is not negative, or an error that says what it is.
func Weight(what string, v value.Value) (float64, error) {
	if v.Kind() != value.Int && v.Kind() != value.Float || v.AsFloat() < 0 || math.IsInf(v.AsFloat(), 0) {
		return 0, fault.Errorf("the %s must be a finite number that is not negative, but one is %s", what, v.Literal())
	}
	return v.AsFloat(), nil
}

// Read gathers the edges of a few vertices, for Of and Distinct.
func (l *Lists) Read(d Direction, vertices []uint32) {
	r := &l.read
	r.Owners, r.Far, r.Weights = r.Owners[:0], r.Far[:0], r.Weights[:0]
	inOrder := true
	l.Each(d, vertices, func(e *Edges) {
		if l.makeRoom(r, len(e.Far), len(e.Weights)) {
			inOrder = inOrder && (len(r.Owners) == 0 || r.Owners[len(r.Owners)-1] <= e.Owners[0])
			r.Owners, r.Far, r.Weights = append(r.Owners, e.Owners...), append(r.Far, e.Far...), append(r.Weights, e.Weights...)
		}
	})
	l.starts, l.group = column.Zeros(l.starts, len(vertices)+2), r
	s := &l.sorted
	s.Far, s.Weights = s.Far[:0], s.Weights[:0]
	if l.err != nil || !inOrder && !l.makeRoom(s, len(r.Far), len(r.Weights)) {
		return
	}
	// This is a counting sort. The starts are kept one place too far while they serve as the next free places.
	for _, owner := range r.Owners {
		l.starts[owner+2]++
	}
	for i := range len(vertices) {
		l.starts[i+2] += l.starts[i+1]
	}
	if inOrder {
		copy(l.starts, l.starts[1:])
		return
	}
	s.Far, s.Weights, l.group = s.Far[:len(r.Far)], s.Weights[:len(r.Weights)], s
	for i, owner := range r.Owners {
		at := l.starts[owner+1]
		l.starts[owner+1]++
		s.Far[at] = r.Far[i]
		if len(r.Weights) > 0 {
			s.Weights[at] = r.Weights[i]
		}
	}
}

func (l *Lists) makeRoom(e *Edges, edges, weights int) bool {
	return reserve(&l.work, &e.Owners, edges) && reserve(&l.work, &e.Far, edges) && reserve(&l.work, &e.Weights, weights)
}

// Of returns the neighbours of the vertex at a place of the last Read, and their weights if the edges have any.
func (l *Lists) Of(place int) (far []uint32, weights []float64) {
	from, to := l.starts[place], l.starts[place+1]
	if len(l.group.Weights) > 0 {
		weights = l.group.Weights[from:to]
	}
	return l.group.Far[from:to], weights
}

// Distinct is Of in a simple graph: it gives each neighbour once, and never the vertex itself. Call it once a place.
func (l *Lists) Distinct(place int, vertex uint32) []uint32 {
	if l.seen == nil {
		l.seen = l.newMarks(l.count())
	}
	if l.err != nil {
		return nil
	}
	far, _ := l.Of(place)
	seen, kept := l.seen.of, 0
	seen[vertex] = 1
	for _, other := range far {
		far[kept] = other
		kept += int(1 - seen[other])
		seen[other] = 1
	}
	seen[vertex] = 0
	for _, other := range far[:kept] {
		seen[other] = 0
	}
	return far[:kept]
}
