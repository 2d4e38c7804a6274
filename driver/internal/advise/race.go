package advise

import (
	"context"
	"math"
	"strings"
	"time"

	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/value"
)

// runner times one statement on one fork.
type runner struct {
	env     *statement.Env
	query   *statement.Query
	samples [][]value.Value
	plan    string // without its estimates, for each sample

	nanos  float64 // of one run: the least so far, since noise only ever adds time
	cutOff bool    // the last run did not end in time
	failed bool
}

// newRunner returns a runner, or nil if the statement cannot be run.
func newRunner(env *statement.Env, s *subject) *runner {
	if len(s.samples) == 0 {
		return nil
	}
	query, err := compile(statement.NewCompiler(env, len(s.samples[0])), s.tree)
	if err != nil {
		return nil
	}
	var plan strings.Builder
	for _, args := range s.samples {
		env.Args = args // they decide whether a view serves
		lines, err := query.Explain(env, false)
		if err != nil {
			return nil
		}
		for _, line := range lines {
			operator, _, _ := strings.Cut(line, " (estimated rows ")
			plan.WriteString(operator + "\n")
		}
	}
	return &runner{env: env, query: query, samples: s.samples, plan: plan.String(), nanos: math.Inf(1)}
}

// run runs the statement once for each sample, within a time for all.
func (r *runner) run(limit time.Duration) {
	outer := r.env.Ctx
	ctx, cancel := context.WithTimeout(outer, limit)
	defer cancel()
	r.env.Ctx = ctx
	defer func() { r.env.Ctx = outer }()

	began := time.Now()
	var err error
	for i := 0; i < len(r.samples) && err == nil; i++ {
		err = r.drain(r.samples[i])
	}
	nanos := float64(time.Since(began).Nanoseconds()) / float64(len(r.samples))
	if clock := r.env.Config.TrialClock; clock != nil {
		nanos = clock(r.plan, r.query.Cost)
	}
	r.cutOff = err != nil && ctx.Err() != nil && outer.Err() == nil
	r.failed = err != nil && !r.cutOff
	// A run that was cut off tells only that the statement takes at least so long.
	if err == nil || (r.cutOff && math.IsInf(r.nanos, 1)) {
		r.nanos = min(r.nanos, max(1, nanos))
	}
}

func (r *runner) drain(args []value.Value) error {
	rows, err := r.query.Start(args, false)
	if err != nil {
		return err
	}
	defer rows.Close()
	return statement.Each(rows, func([]value.Value) error { return nil })
}

const (
	// No run takes longer than longestRun. One without the index is cut off sooner, after leastPatience, once it has
	// taken provenSpeedup times as long as with it.
	longestRun    = 30 * time.Second
	leastPatience = 3 * time.Second
	provenSpeedup = 10
	// clearRatio is a difference between two times that noise seldom makes.
	clearRatio = 3
)

// race times a statement without and with an index, in turns, so that the machine's load weighs on both alike.
// It reports false if that tells nothing. A statement that fails only with the index gets an infinite time.
func race(before, after *runner) bool {
	began := time.Now()
	for rounds := 1; ; rounds++ {
		// The index goes first, so that cold pages count against it and never for it.
		after.run(longestRun)
		patience := min(provenSpeedup*after.nanos*float64(len(after.samples)), float64(longestRun))
		before.run(max(leastPatience, time.Duration(patience)))
		switch {
		case before.failed, before.cutOff && after.cutOff:
			return false
		case after.failed:
			after.nanos = math.Inf(1)
			return true
		case before.cutOff, after.cutOff, settled(rounds, time.Since(began), before.nanos/after.nanos):
			return true
		}
	}
}

// settled reports whether so many rounds, which took so long in all, are enough to trust a speed-up. The first rounds
// make sketches and fill caches, and a narrow result needs more rounds than a clear one.
func settled(rounds int, spent time.Duration, speedup float64) bool {
	const mostRounds = 200
	switch {
	case speedup >= clearRatio:
		return spent > time.Second || (rounds >= 3 && spent > 2*time.Millisecond) || rounds == mostRounds
	case spent > 2*time.Second:
		return rounds >= 2
	}
	return (rounds >= 7 && spent > 50*time.Millisecond) || rounds == mostRounds
}
