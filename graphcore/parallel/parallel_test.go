package parallel

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestForRunsEachTaskOnce(t *testing.T) {
	for _, n := range []int{0, 1, 1000} {
		runs := make([]int, n)
		For(n, func(i int) { runs[i]++ })
		if !slices.Equal(runs, slices.Repeat([]int{1}, n)) {
			t.Fatalf("the runs are %v", runs)
		}
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if got := fmt.Sprint(recover()); !strings.Contains(got, "broken") {
			t.Fatalf("recovered %s", got)
		}
	}()
	var g Group
	g.Go(func() { panic("broken") })
	g.Wait()
}
