package project

import (
	"runtime"
	"time"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Project is a plan that streams a row for each tuple of a pipeline, as often as its weight says.
type Project struct {
	Pipeline *pipeline.Pipeline
	Output   []*expr.Expr
	AsSet    bool // once is enough for any weight
}

// Open implements exec.Plan.
func (p *Project) Open(c *exec.Context) exec.Cursor {
	cursor := &projection{plan: p}
	cursor.leader = p.newProducer(pipeline.NewWorker(p.Pipeline, c, &cursor.shared, true))
	cursor.shared.Morsels.Help = cursor.considerWaves
	return cursor
}

// projection gives the rows of one producer, as they are asked for. Once its reader has wanted many and the work has
// taken a while, it goes on in waves.
type projection struct {
	plan   *Project
	shared pipeline.Shared
	leader *producer
	began  time.Time
	waves  *waves // nil while the leader works alone
}

func (p *projection) Start() error {
	p.endWaves()
	p.began = time.Time{}
	p.shared.Morsels.Total = 0
	p.leader.rewind()
	p.leader.w.Start()
	return p.leader.w.Err
}

func (p *projection) Next(most int) (exec.Batch, error) {
	if p.waves == nil {
		p.leader.w.Wanted = most
		rows := p.leader.next(most)
		if len(rows) > 0 || p.waves == nil || p.leader.w.Err != nil {
			return rows, p.leader.w.Err
		}
	}
	return p.waves.next(most)
}

// considerWaves makes the leader stop before its next morsel, if other cores would now pay.
func (p *projection) considerWaves() {
	m, w := &p.shared.Morsels, p.leader.w
	if p.waves != nil || w.Wanted < exec.BatchSize || m.Left() < 2*pipeline.MorselStep ||
		w.Context.Off.Has(exec.Parallel) {
		return
	}
	if p.began.IsZero() {
		p.began = time.Now()
		return
	}
	spent := time.Since(p.began)
	done := float64(m.Taken.Load())
	if spent > 2*pipeline.MorselNanos && float64(spent)*float64(m.Left()) > 4*pipeline.MorselNanos*done &&
		runtime.GOMAXPROCS(0) > 1 {
		m.Resize(done * pipeline.MorselNanos / float64(spent))
		m.Rationed = true
		m.Quota.Store(0)
		p.waves = &waves{plan: p.plan, morsels: m, lanes: []*lane{{producer: p.leader}}}
	}
}

func (p *projection) endWaves() {
	if p.waves != nil {
		p.waves.end()
		p.waves = nil
	}
}

func (p *projection) Release() {
	p.endWaves()
	clear(p.leader.output.Batch)
	p.leader.w.Release()
}

func (p *projection) Explain() *exec.Node {
	if p.waves != nil && p.waves.ended() {
		p.waves.end()
	}
	return p.leader.w.Last.Explain()
}

// producer turns the tuples of one worker into rows. It computes only those that it is asked for.
type producer struct {
	w      *pipeline.Worker
	tuples *pipeline.Group
	taken  *pipeline.Group // a tuple for each row of the batch
	output eval.Vectors
	asSet  bool

	at, n    int   // the next tuple, of so many
	repeated int64 // how often that tuple has been given

	// An output that has no typed loops may be dear, large, or fail. Then size starts at first, and grows.
	dear        bool
	first, size int
	careful     bool // a batch has failed, so rows come one by one up to the one at fault
}

func (p *Project) newProducer(w *pipeline.Worker) *producer {
	const fewRows = 16
	r := &producer{w: w, tuples: w.Last.Out, taken: pipeline.NewGroup(w.Last.Out), asSet: p.AsSet, first: exec.BatchSize}
	r.output = eval.CompileVectors(w, p.Output, r.taken)
	for _, e := range p.Output {
		if e.HasSubquery() {
			r.dear, r.first = true, 1
		} else if !eval.Vectorizes(e) {
			r.dear, r.first = true, min(r.first, fewRows)
		}
	}
	r.rewind()
	return r
}

func (r *producer) rewind() {
	r.at = 0
	r.n = 0
	r.repeated = 0
	r.size = r.first
	r.careful = false
}

// next returns at most so many rows. It returns none at the end of the morsels that the worker may take, or on an
// error.
func (r *producer) next(most int) exec.Batch {
	if r.at == r.n {
		if !r.w.Last.Pull() {
			return nil
		}
		r.at, r.n = 0, r.tuples.N
	}
	if !r.w.OK() {
		return nil
	}
	at, repeated := r.at, r.repeated
	r.take(min(most, r.size))
	rows := r.output.Eval()
	switch {
	case r.w.Err != nil && r.taken.N > 1 && r.w.Context.Err() == nil:
		// What evaluators remember of this run may rest on the failure.
		r.w.Err = nil
		r.w.Run++
		r.at = at
		r.repeated = repeated
		r.size = 1
		r.careful = true
		return r.next(1)
	case r.w.Err != nil:
		return nil
	case r.dear && rows.Bytes() > exec.LargeBatch:
		r.size = max(1, r.taken.N/2)
	case !r.careful:
		r.size = min(4*r.size, exec.BatchSize)
	}
	return rows
}

// take puts the tuples of the next rows in r.taken.
func (r *producer) take(most int) {
	weights := r.tuples.Weight()
	if weights == nil || r.asSet {
		n := min(most, r.n-r.at)
		r.taken.Begin(column.Ascend(r.taken.RoomForParents(n), uint32(r.at)))
		r.at += n
		return
	}
	places := r.taken.RoomForParents(most)[:0]
	for r.at < r.n && len(places) < most {
		places = append(places, uint32(r.at))
		r.repeated++
		if r.repeated == weights[r.at] {
			r.at, r.repeated = r.at+1, 0
		}
	}
	r.taken.Begin(places)
}
