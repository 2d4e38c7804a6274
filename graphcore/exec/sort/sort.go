package sort

import (
	"fmt"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/exec/scan"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Sort starts a pipeline with the tuples of another, sorted stably. Of stored tables it moves slots only: their columns
// are read afterwards, and only for the rows that are taken.
type Sort struct {
	Find *pipeline.Pipeline
	// Values holds the keys, and the columns of derived sources that later steps read. Keys points into it.
	Values []*expr.Expr
	Keys   []order.Key
	// What later steps read besides: all of Sources, which are stored tables, and the Links of others.
	Sources []int
	Links   []pipeline.Slot
	Weighs  bool // the tuples may have weights

	// Limit, if set, reads no column, and gives how many tuples are wanted at most; all if it is negative.
	Limit *expr.Expr
	// PartitionLimit applies otherwise.
	PartitionLimit order.Limit
	// Vertices, if set, is the first step of Find, and scans the first key, which ascends. There is no Limit. The tuples
	// are then sorted a few vertices at a time; see byvertex.go.
	Vertices *scan.Vertices
}

// AddValue returns the place of an expression among the Values, to which it adds a new one.
func (s *Sort) AddValue(e *expr.Expr) int {
	at := slices.IndexFunc(s.Values, func(other *expr.Expr) bool { return expr.Equal(e, other) })
	if at < 0 {
		at = len(s.Values)
		s.Values = append(s.Values, e)
	}
	return at
}

// AddKey adds a key whose Column is that of an expression.
func (s *Sort) AddKey(e *expr.Expr, key order.Key) {
	key.Column = s.AddValue(e)
	s.Keys = append(s.Keys, key)
}

// Describe implements pipeline.Step.
func (s *Sort) Describe(p *pipeline.Pattern) (string, string) {
	keys := make([]string, len(s.Keys))
	for i, key := range s.Keys {
		keys[i] = p.Format("", s.Values[key.Column])
		if key.Descending {
			keys[i] += " DESC"
		}
	}
	detail := "by " + strings.Join(keys, ", ")
	if s.Vertices != nil {
		detail += ", a few lists at a time"
	}
	switch {
	case s.Limit != nil:
		return "TopK", detail
	case s.PartitionLimit.Count > 0:
		return "Sort", fmt.Sprintf("%s, keeping the first %d of each partition", detail, s.PartitionLimit.Count)
	}
	return "Sort", detail
}

// sortResult is what the leader of a pipeline that starts with a Sort leaves for all its workers.
type sortResult struct {
	pipeline.Prerequisite
	optional []bool // by source
	tuples   *pipeline.Collection
}

// allSources is the source that a sortResult belongs to.
const allSources = -1

type sorter struct {
	*Sort
	scan.IDs
	result  *sortResult
	derived []exec.Table // by source: views of the collected columns
	bound   bool         // the worker reads those
	weights []int64

	// These belong to a worker that sorts.
	team   *pipeline.Team[*pipeline.Collector]
	limit  order.Limit
	sorter order.Sorter
}

// Open implements pipeline.Step.
func (s *Sort) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	op := &sorter{Sort: s, derived: make([]exec.Table, len(w.Sources))}
	find := s.Find
	if s.Vertices != nil {
		op.result, find = new(sortResult), s.findListed()
	} else {
		op.result = pipeline.SharedPart[sortResult](w, allSources)
	}
	op.IDs = scan.IDs{Worker: w, Slot: w.PrivateSlot(), Out: pipeline.NewGroup(in.Out), Listed: true}
	slots := append(w.RowSlots(s.Sources), s.Links...)
	if w.Leads || s.Vertices != nil {
		op.team = pipeline.NewTeam(find, w.Context, func(w *pipeline.Worker) *pipeline.Collector {
			return op.newSink(w, slots)
		})
		op.result.optional = op.team.Leader.Optional
	}
	op.Out.Define(op.Slot, nil)
	for i, slot := range slots {
		read := func(out []uint32) { w.Kernels.Gather(op.result.tuples.IDs[i], op.Out.Slot(op.Slot), out) }
		op.Out.Define(slot, read)
		if i < len(s.Sources) {
			w.Optional[s.Sources[i]] = op.result.optional[s.Sources[i]]
			w.DefineSource(op.Out, s.Sources[i], read)
		}
	}
	for _, e := range s.Values {
		if e.Op == expr.Column && w.Sources[e.Source].Plan != nil {
			op.Out.Alias(w.Sources[e.Source].Row, op.Slot)
		}
	}
	if s.Vertices != nil {
		op.team.MaxWorkers = 1
		w.Nested = append(w.Nested, op.team.Leader)
		return &vertexSorter{sorter: op}, op.Out
	}
	return op, op.Out
}

func (s *sorter) Children() []*exec.Node { return []*exec.Node{s.team.Leader.Last.Explain()} }

func (s *sorter) Start() { s.From, s.To, s.bound = 0, 0, false }

func (s *sorter) Release() {
	for i := range s.derived {
		clear(s.derived[i].Columns)
	}
	if s.team != nil {
		s.team.Leader.Release()
		s.team.Sinks[0].Reset()
		s.sorter.Reset()
		s.result.tuples = nil
	}
	if s.Worker.Leads {
		s.Worker.Shared.Morsels.IDs = nil
	}
}

func (s *sorter) Next() bool {
	if !s.bound {
		if s.Worker.Leads {
			s.handOut(s.sort())
		}
		if s.Worker.Err != nil {
			return false
		}
		s.bindDerived()
	}
	if !s.IDs.Next() {
		return false
	}
	s.weigh()
	return true
}

// handOut makes some numbers the morsels of the pipeline.
func (s *sorter) handOut(numbers []uint32) {
	s.Worker.Shared.Morsels.IDs = numbers
	s.Worker.Divide(int64(len(numbers)))
}

// weigh gives the current tuples the weights that they were collected with.
func (s *sorter) weigh() {
	if s.Weighs {
		s.weights = column.Resize(s.weights, s.Out.N)
		column.GatherItems(s.result.tuples.Vectors.Columns[len(s.Values)].Words, s.Out.Slot(s.Slot), s.weights)
		s.Worker.Multiply(s.Out, s.weights)
	}
}

// bindDerived makes the collected columns of each derived source that source's rows.
func (s *sorter) bindDerived() {
	s.bound = true
	for i, e := range s.Values {
		if e.Op == expr.Column && s.Worker.Sources[e.Source].Plan != nil && s.result.tuples.N > 0 {
			rows := &s.derived[e.Source]
			rows.Columns = column.Extend(rows.Columns, e.Index+1)
			rows.Columns[e.Index] = s.result.tuples.Vectors.Columns[i]
			s.Worker.Derived[e.Source] = rows
		}
	}
}

// sort finds the tuples, and returns their places in order. An error goes to the worker.
func (s *sorter) sort() []uint32 {
	ctx := s.Worker.Context
	s.limit = s.PartitionLimit
	if s.Limit != nil {
		s.limit = order.Limit{Count: countOf(s.Worker, s.Limit)}
	}
	if s.Worker.Err != nil {
		return nil
	}
	tuples, err := pipeline.Collect(s.team)
	if err != nil {
		s.Worker.Fail(err)
		return nil
	}
	places, err := s.sorter.Sort(ctx, tuples.Vectors.Columns, s.Keys, s.limit)
	s.Worker.Fail(err)
	s.result.tuples = tuples
	return places
}

// newSink returns a collector of the values, and then of the weights if there may be any.
func (s *sorter) newSink(w *pipeline.Worker, slots []pipeline.Slot) *pipeline.Collector {
	g := w.Last.Out
	values := eval.CompileVectors(w, s.Values, g)
	weights := column.Vector{}
	c := w.NewCollector(slots, nil)
	p := &pruner{sort: s, collector: c, g: g, values: values.Evaluators}
	c.Trim = p.trim
	c.Values = func() exec.Batch {
		p.prune()
		if g.N == 0 {
			return nil
		}
		rows := values.Eval()
		if !s.Weighs {
			return rows
		}
		weights.Reset(column.Ints, g.N)
		column.Repeat(weights.Words, 1)
		copy(weights.Words, g.Weight())
		values.Batch = append(rows, weights)[:len(rows)]
		return values.Batch[:len(rows)+1]
	}
	return c
}
