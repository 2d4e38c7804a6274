package exec

import (
	"errors"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

func TestBufferStopsAtTheBudgetAndGivesItBack(t *testing.T) {
	budget := NewBudget(1<<20, 0)
	var rows Buffer
	var err error
	for i := 0; err == nil && i < 1<<20; i++ {
		err = rows.Append(budget, []value.Value{value.NewText("some text")})
	}
	if f := (*fault.Error)(nil); !errors.As(err, &f) || f.Code != fault.NoMemory || !strings.Contains(f.Message, "_memory_limit") {
		t.Errorf("got %v", err)
	}
	if rows.Reset(); budget.Used() != 0 {
		t.Errorf("%d bytes still reserved", budget.Used())
	}
}

func TestSwitchNames(t *testing.T) {
	all, err := ParseSwitches("all")
	if err != nil || all != 1<<len(SwitchNames())-1 || !all.Has(PathEnds) {
		t.Errorf("all = %b, %v", all, err)
	}
	if s, err := ParseSwitches("Top_K, views"); err != nil || s != Views|TopK || s.String() != "views,top_k" {
		t.Errorf("got %v, %v", s, err)
	}
	if _, err := ParseSwitches("view"); err == nil {
		t.Error("an unknown name was accepted")
	}
}

func TestLines(t *testing.T) {
	leaf := &Node{Operator: "Scan", Detail: "'a\nb'", Estimated: -1, Actual: 3}
	tree := &Node{Operator: "HashJoin", Estimated: 2, Actual: 1, Children: []*Node{{Operator: "Filter", Children: []*Node{leaf}}, leaf}}
	want := `HashJoin (estimated rows 2, actual rows 1)
├─ Filter (estimated rows 0, actual rows 0)
│  └─ Scan 'a\nb' (actual rows 3)
└─ Scan 'a\nb' (actual rows 3)`
	if got := strings.Join(tree.Lines(true), "\n"); got != want {
		t.Errorf("got\n%s", got)
	}
}

// startCounter is a plan and its cursor, whose one row is the number of starts so far.
type startCounter struct {
	Cursor
	starts atomic.Int64
}

func (s *startCounter) Open(*Context) Cursor { return s }
func (s *startCounter) Release()             {}

func (s *startCounter) Start() error {
	s.starts.Add(1)
	return nil
}

func (s *startCounter) Next(int) (Batch, error) {
	return Batch{{Encoding: column.Ints, Words: []int64{s.starts.Load()}}}, nil
}

func TestUncorrelatedSubqueryRunsOncePerExecution(t *testing.T) {
	c := NewContext([]Subquery{{Plan: &startCounter{}}}, 0)
	for execution := int64(1); execution <= 3; execution++ {
		var workers sync.WaitGroup
		for range 4 {
			fork := c.Fork()
			workers.Go(func() {
				defer fork.Release()
				if v, err := fork.Env.Eval(expr.New(expr.Scalar)); err != nil || v.Int() != execution {
					t.Errorf("execution %d: got %v, %v", execution, v, err)
				}
			})
		}
		workers.Wait()
		c.Release()
	}
}
