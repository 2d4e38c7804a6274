package pipeline

import (
	"fmt"
	"strings"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Slot numbers a place in a tuple.
type Slot int

// Pattern says where the tuples of some pipelines keep their sources.
type Pattern struct {
	Sources []Source
	names   []string // of the slots
}

// Source is a table, or the rows of a plan.
type Source struct {
	Name    string
	Columns []string
	// Describe, if set, gives the whole name of each column in the place of those.
	Describe func(column int) string
	Row      Slot

	Table  store.TableID
	Schema *store.Schema // nil for a plan
	Links  []Link

	Plan   exec.Plan
	Varies bool // the plan's rows may change within an execution
}

// Link is the slot of a column of IDs.
type Link struct {
	Slot   Slot
	Column int // the column whose values the IDs stand for exactly, or -1
	Space  string
}

// NewSlot adds a slot, with a name for EXPLAIN.
func (p *Pattern) NewSlot(name string) Slot {
	p.names = append(p.names, name)
	return Slot(len(p.names) - 1)
}

// SlotName returns the name of a slot.
func (p *Pattern) SlotName(s Slot) string { return p.names[s] }

// AddTable adds a stored table as the next source.
func (p *Pattern) AddTable(name string, t *store.Table) {
	s := Source{Name: name, Row: p.NewSlot(name), Table: t.ID, Schema: t.Schema}
	for _, c := range t.Schema.Columns {
		s.Columns = append(s.Columns, c.Name)
	}
	for _, link := range t.Links() {
		var names []string
		for _, c := range link.Columns {
			names = append(names, name+"."+s.Columns[c])
		}
		l := Link{p.NewSlot(strings.Join(names, ", ")), link.Column, link.Space.Name}
		if l.Column >= len(s.Columns) {
			l.Column = -1
		}
		s.Links = append(s.Links, l)
	}
	p.Sources = append(p.Sources, s)
}

// AddPlan adds the rows of a plan as the next source.
func (p *Pattern) AddPlan(name string, columns []string, plan exec.Plan, varies bool) {
	p.Sources = append(p.Sources, Source{Name: name, Columns: columns, Row: p.NewSlot(name), Plan: plan, Varies: varies})
}

// LinkOf returns the link that holds a column's values, or -1.
func (s *Source) LinkOf(column int) int {
	for i, link := range s.Links {
		if link.Column == column {
			return i
		}
	}
	return -1
}

// Format returns the text of some conditions, for EXPLAIN.
func (p *Pattern) Format(separator string, list ...*expr.Expr) string {
	texts := make([]string, len(list))
	for i, e := range list {
		texts[i] = e.Format(func(source, index int) string {
			s := &p.Sources[source]
			if s.Describe != nil {
				return s.Describe(index)
			}
			if index >= len(s.Columns) {
				return fmt.Sprintf("%s.column%d", s.Name, index+1)
			}
			return s.Name + "." + s.Columns[index]
		})
	}
	return strings.Join(texts, separator)
}

// Label returns the table and the alias of a source, for EXPLAIN.
func (p *Pattern) Label(source int) string {
	s := &p.Sources[source]
	if s.Schema == nil || s.Schema.Name == s.Name {
		return s.Name
	}
	return s.Schema.Name + " " + s.Name
}

// Pipeline is a chain of steps. The first one starts from a single empty tuple.
type Pipeline struct {
	*Pattern
	Stages []Stage
	Cost   float64 // estimated, in about nanoseconds
}

// Stage is a step with the number of tuples that it is expected to give.
type Stage struct {
	Step Step
	Rows float64
}

// Step is the recipe of an operator.
type Step interface {
	// Open returns the operator, which reads in, and the list group that it fills or refines.
	Open(w *Worker, in *Node) (Operator, *Group)
	Describe(p *Pattern) (operator, detail string)
}

// Operator is a step at work for one worker. It pulls tuples from the node before it, and leaves its own in a Group.
type Operator interface {
	// Start rewinds the operator, and points it at the worker's snapshot.
	Start()
	// Next makes the group hold the next tuples, which may be none, or returns false at the end or on an error.
	Next() bool
	// Release drops the snapshot, and any large memory.
	Release()
}

// Stateless gives an operator the methods that it has no use for.
type Stateless struct{}

func (Stateless) Start()   {}
func (Stateless) Release() {}

// Unconverted reports whether a comparison's affinity leaves the values of an operand as they are, or makes no
// difference to their order.
func (p *Pattern) Unconverted(operand *expr.Expr, affinity value.Affinity) bool {
	own := value.AffinityNone
	if operand.Op == expr.Column && p.Sources[operand.Source].Schema != nil {
		own = p.Sources[operand.Source].Schema.Columns[operand.Index].Affinity
	} else if operand.Op == expr.Cast {
		own = operand.Affinity
	}
	return affinity <= value.AffinityBlob || own == affinity || (own.IsNumeric() && affinity.IsNumeric())
}

// RowSlots returns the slots that hold the rows of some sources.
func (p *Pattern) RowSlots(sources []int) []Slot {
	slots := make([]Slot, len(sources))
	for i, source := range sources {
		slots[i] = p.Sources[source].Row
	}
	return slots
}

// Refine returns an operator that changes each batch of its input in place, and keeps nothing between batches.
func Refine(in *Node, change func(g *Group)) Operator { return &refiner{in: in, change: change} }

type refiner struct {
	Stateless
	in     *Node
	change func(g *Group)
}

func (r *refiner) Next() bool {
	if !r.in.Pull() {
		return false
	}
	r.change(r.in.Out)
	return true
}
