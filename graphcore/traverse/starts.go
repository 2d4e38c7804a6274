package traverse

import (
	"errors"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/value"
)

const (
	// firstWave is how many starts are searched ahead the first time. Each wave is four times the one before, so a
	// reader that stops early wastes about as much as it has used.
	firstWave = 4
	// answerBytes is the most that the rows of one start may take while they wait, and waveBytes the point from which a
	// core takes no more starts.
	answerBytes, waveBytes = 32 << 20, 16 << 20
	// A search ahead may make so many nodes: enough to reach each vertex a few times.
	patiencePerVertex, leastPatience = 8, 1 << 18
)

// errImpatient ends a search that runs ahead of its turn and takes long. Its reader might have stopped it at any row.
var errImpatient = errors.New("the search has run out of patience")

// errNoRoomAhead ends a search that runs ahead of its turn and would take memory that the rest of the query may need.
var errNoRoomAhead = errors.New("there is no room to search ahead")

// Open implements exec.Plan.
func (p *Paths) Open(c *exec.Context) exec.Cursor { return p.OpenAhead(c, nil) }

// OpenAhead implements exec.Repeatable.
func (p *Paths) OpenAhead(c *exec.Context, upcoming exec.Upcoming) exec.Cursor {
	return exec.Measure(c, &pathCursor{
		lane: p.newLane(c), upcoming: upcoming, sweeps: p.sweeps(), args: make([]value.Value, len(p.Args)),
	})
}

// lane runs searches on one goroutine.
type lane struct {
	*pathRows
	rows exec.Cursor
	held exec.Account // for its answers that are sweeps
}

func (p *Paths) newLane(c *exec.Context) *lane {
	rows := &pathRows{search: p.newSearch(c), row: make([]value.Value, len(p.Wanted))}
	return &lane{pathRows: rows, rows: exec.Batched(c, rows)}
}

// answer is the search from one start, done ahead of its turn.
type answer struct {
	args []value.Value
	// ready is false if the search has failed or given too much. It then runs again when its turn comes.
	ready bool
	rows  exec.Table
	sweep *sweep // in the place of rows
	bit   uint32
}

// pathCursor is started once for each start of a search. If it can see which starts come next, it searches a wave of
// them at once: on all cores, and several in one sweep.
type pathCursor struct {
	*lane
	upcoming exec.Upcoming // optional
	sweeps   bool
	args     []value.Value

	helpers   []*lane
	execution uint64 // that the helpers and the answers belong to
	answers   []answer
	used      int // of the answers
	wave      int // its size; 0 before the first start

	stored  exec.TableReader
	swept   sweepRows
	waiting bool // the rows of the current start are in stored
}

func (c *pathCursor) Start() error {
	c.swept.stop()
	c.swept.sweep, c.waiting = nil, false
	if c.execution != c.ctx.Execution {
		c.dismiss()
	}
	if err := c.ctx.Env.EvalAll(c.args, c.plan.Args); err != nil {
		return err
	}
	a := c.nextAnswer()
	switch {
	case a != nil && !c.sweeps:
		c.stored.Open(a.rows.Columns)
		c.waiting = true
		return nil
	case !c.sweeps:
		c.pathRows.args = c.args
		return c.rows.Start()
	}
	start, _ := c.prepare(c.args)
	if a != nil {
		c.swept.open(a.sweep, a.bit, c.args[0])
	} else {
		c.swept.open(c.beginSweep([]uint32{start}), 1, c.args[0])
	}
	return c.err
}

// nextAnswer returns that of the current start, or nil if it has to be searched now.
func (c *pathCursor) nextAnswer() *answer {
	if c.used == len(c.answers) || !slices.EqualFunc(c.answers[c.used].args, c.args, value.Identical) {
		c.dropAnswers()
		c.runWave()
	}
	if c.used == len(c.answers) {
		return nil
	}
	c.used++
	if a := &c.answers[c.used-1]; a.ready {
		return a
	}
	return nil
}

// runWave searches from the current start and some that follow it, where that pays.
func (c *pathCursor) runWave() {
	cores := runtime.GOMAXPROCS(0)
	// EXPLAIN ANALYZE counts the rows of this cursor's own routes.
	if c.ctx.Off.Has(exec.Parallel) || c.ctx.Analyze {
		cores = 1
	}
	size := c.wave
	c.wave = min(max(firstWave, 4*size), exec.BatchSize)
	if c.upcoming == nil || cores == 1 && !c.sweeps {
		return
	}
	for len(c.answers) < size {
		args := make([]value.Value, len(c.args))
		if !c.upcoming(len(c.answers), args) {
			break
		}
		c.answers = append(c.answers, answer{args: args})
	}
	if len(c.answers) < 2 {
		c.answers = c.answers[:0]
		return
	}
	c.clear()
	jobs := c.jobs(cores)
	lanes := c.lanes(min(cores, len(jobs)))
	var taken atomic.Int64
	parallel.For(len(lanes), func(i int) {
		for bytes := 0; bytes < waveBytes; {
			job := int(taken.Add(1)) - 1
			if job >= len(jobs) {
				break
			}
			bytes += lanes[i].run(jobs[job], c.sweeps)
		}
		lanes[i].clear()
	})
	c.answers = slices.Concat(jobs[:min(len(jobs), int(taken.Load()))]...)
}

// jobs divides the answers into those that one search finds. The starts of a sweep agree on the other arguments.
func (c *pathCursor) jobs(cores int) (jobs [][]answer) {
	width := 1
	if c.sweeps {
		width = min(sweepWidth, (len(c.answers)+cores-1)/cores)
	}
	for rest := c.answers; len(rest) > 0; {
		n := 1
		for n < min(width, len(rest)) && slices.EqualFunc(rest[n].args[1:], rest[0].args[1:], value.Identical) {
			n++
		}
		jobs = append(jobs, rest[:n])
		rest = rest[n:]
	}
	return jobs
}

// lanes returns the cursor's own lane and some helpers.
func (c *pathCursor) lanes(count int) []*lane {
	for len(c.helpers) < count-1 {
		c.helpers = append(c.helpers, c.plan.newLane(c.ctx.Fork()))
	}
	return append([]*lane{c.lane}, c.helpers[:count-1]...)
}

// run finds the answers of a job, and returns their bytes.
func (l *lane) run(job []answer, sweeps bool) int {
	l.ahead = true
	defer func() { l.ahead = false }()
	if sweeps {
		return l.runSweep(job)
	}
	a, bytes := &job[0], 0
	l.args = a.args
	l.patience = patiencePerVertex*int(l.ctx.Tables.Table(l.Vertices[l.plan.From].Table).Len()) + leastPatience
	defer func() { l.patience = 0 }()
	err := l.rows.Start()
	for err == nil && !a.ready && bytes < answerBytes && l.ctx.Memory.Ample(0) {
		var rows exec.Batch
		rows, err = l.rows.Next(exec.BatchSize)
		if err == nil && len(rows) > 0 {
			bytes += rows.Bytes()
			err = a.rows.Append(l.ctx.Memory, rows)
		}
		a.ready = err == nil && len(rows) == 0
	}
	if !a.ready {
		a.rows.Reset()
		return waveBytes
	}
	return bytes
}

func (l *lane) runSweep(job []answer) int {
	l.prepare(job[0].args)
	starts := make([]uint32, len(job))
	for i := 0; i < len(job) && l.err == nil; i++ {
		starts[i], _ = l.vertex(l.plan.From, job[i].args[0])
	}
	w := l.beginSweep(starts)
	for w.grow() {
	}
	w.stop()
	l.account.Close()
	if l.err != nil || !l.ctx.Memory.Ample(w.bytes()) || l.held.Charge(l.ctx.Memory, w.bytes()) != nil {
		return waveBytes
	}
	for i := range job {
		job[i].sweep, job[i].bit, job[i].ready = w, 1<<i, true
	}
	return w.bytes()
}

func (c *pathCursor) Next(most int) (exec.Batch, error) {
	switch {
	case c.waiting:
		return c.stored.Next(most), c.ctx.Err()
	case c.sweeps:
		rows := c.swept.next(c.search, most)
		return rows, c.err
	}
	return c.rows.Next(most)
}

func (c *pathCursor) dropAnswers() {
	c.stored.Open(nil)
	for i := range c.answers {
		c.answers[i].rows.Reset()
	}
	c.answers, c.used = nil, 0
	c.held.Close()
	for _, l := range c.helpers {
		l.held.Close()
	}
}

// dismiss lets go of all that belongs to one execution.
func (c *pathCursor) dismiss() {
	c.dropAnswers()
	for _, l := range c.helpers {
		l.rows.Release()
		l.ctx.Release()
	}
	c.helpers, c.wave, c.execution = nil, 0, c.ctx.Execution
}

func (c *pathCursor) Release() {
	c.swept.stop()
	c.swept = sweepRows{}
	c.dismiss()
	clear(c.args)
	c.rows.Release()
}
