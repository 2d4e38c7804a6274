package replicas

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
)

// outcome is what a client was told of a call.
type outcome int

const (
	succeeded outcome = iota
	failed
	unknown // the error says so, or the process was killed
)

// call is a swap, or a read if it has no Value.
type call struct {
	Swapping
	client     int
	began, end int64
	outcome    outcome
	got        int
}

const registers = 8

// registerModel is that of independent registers, which start at 0.
var registerModel = porcupine.Model{
	Partition: func(history []porcupine.Operation) [][]porcupine.Operation {
		parts := make([][]porcupine.Operation, registers)
		for _, op := range history {
			register := op.Input.(Swapping).Register
			parts[register] = append(parts[register], op)
		}
		return parts
	},
	Init: func() any { return 0 },
	Step: func(state, input, output any) (bool, any) {
		if value := input.(Swapping).Value; value != 0 {
			return output == state, value
		}
		return output == state, state
	},
}

// checkHistory compares some calls with the swaps that the database has at the end, which map each value to the one
// before. A swap with an unknown outcome that is among those may have taken effect at any time after it began.
func checkHistory(calls []call, stored map[int]int) error {
	var history []porcupine.Operation
	for _, c := range calls {
		old, present := stored[c.Value]
		switch {
		case c.Value != 0 && c.outcome == succeeded && !present:
			return fmt.Errorf("the acknowledged commit %+v is lost", c)
		case c.outcome == failed && present:
			return fmt.Errorf("the commit %+v has failed, and is there", c)
		case c.outcome == unknown && present:
			c.got, c.end = old, math.MaxInt64
		case c.outcome != succeeded:
			continue
		}
		history = append(history,
			porcupine.Operation{ClientId: c.client, Input: c.Swapping, Call: c.began, Output: c.got, Return: c.end})
	}
	if verdict := porcupine.CheckOperationsTimeout(registerModel, history, 5*time.Minute); verdict != porcupine.Ok {
		return fmt.Errorf("the check for linearizability gives %s", verdict)
	}
	return nil
}

func TestTheCheckFindsBadHistories(t *testing.T) {
	swap := call{Swapping: Swapping{Value: 1}, began: 1, end: 2}
	staleRead := call{began: 3, end: 4}
	refused, open := swap, swap
	refused.outcome, open.outcome = failed, unknown
	wantError(t, checkHistory([]call{swap}, nil), nil, "is lost")
	wantError(t, checkHistory([]call{refused}, map[int]int{1: 0}), nil, "has failed, and is there")
	wantError(t, checkHistory([]call{swap, staleRead}, map[int]int{1: 0}), nil, "Illegal")
	check(t, checkHistory([]call{open, staleRead}, map[int]int{1: 0}))
}
