package function

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/graphcore/value"
)

func TestConcatFollowsASlidingFrame(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		var state concatState
		var frame [][]value.Value
		var results, wanted []string
		separators := []string{",", ";", "", " - "}[:1+r.IntN(4)]
		for step := range 60 {
			var err error
			if len(frame) > 0 && r.IntN(5) < 2 {
				err = state.Inverse(frame[0])
				frame = frame[1:]
			} else {
				item := value.NewText(strings.Repeat(string(rune('A'+step)), r.IntN(4)))
				frame = append(frame, []value.Value{item, value.NewText(separators[r.IntN(len(separators))])})
				err = state.Step(frame[len(frame)-1])
			}
			result, _ := state.Result()
			if err != nil || result.IsNull() != (len(frame) == 0) {
				t.Fatalf("%v gives %v, %v", frame, result, err)
			}
			results, wanted = append(results, result.Str()), append(wanted, concatenation(frame))
		}
		// Results share the state's memory, so they are compared only now that later steps could have changed them.
		for i := range results {
			if results[i] != wanted[i] {
				t.Fatalf("step %d: got %q, want %q", i, results[i], wanted[i])
			}
		}
	}
}

func concatenation(frame [][]value.Value) (text string) {
	for i, row := range frame {
		if i > 0 {
			text += row[1].Str()
		}
		text += row[0].Str()
	}
	return text
}
