package rowop

import (
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/value"
)

// UnionAll gives the rows of each input in turn.
type UnionAll struct {
	Label
	Inputs []exec.Plan
}

// Open implements exec.Plan.
func (p *UnionAll) Open(c *exec.Context) exec.Cursor {
	return Measure(c, &unionCursor{plan: p, inputs: openAll(c, p.Inputs)})
}

type unionCursor struct {
	plan   *UnionAll
	inputs []exec.Cursor
	at     int
}

func (u *unionCursor) Start() error {
	u.at = 0
	return u.inputs[0].Start()
}

func (u *unionCursor) Next() ([]value.Value, error) {
	for {
		row, err := u.inputs[u.at].Next()
		if row != nil || err != nil || u.at == len(u.inputs)-1 {
			return row, err
		}
		u.at++
		if err := u.inputs[u.at].Start(); err != nil {
			return nil, err
		}
	}
}

// NextBatch implements exec.Batcher.
func (u *unionCursor) NextBatch(most int) ([]column.Vector, error) {
	return exec.NextBatch(u.inputs[u.at], most)
}

func (u *unionCursor) Release()            { releaseAll(u.inputs) }
func (u *unionCursor) Explain() *exec.Node { return u.plan.Node("UnionAll", u.inputs...) }

// Distinct passes the first row with each key. The key is the first len(Collations) columns.
type Distinct struct {
	Label
	Input      exec.Plan
	Collations []value.Collation
}

// Open implements exec.Plan.
func (p *Distinct) Open(c *exec.Context) exec.Cursor {
	return Measure(c, &distinctCursor{plan: p, c: c, input: p.Input.Open(c), seen: exec.Set{Collations: p.Collations}})
}

type distinctCursor struct {
	plan  *Distinct
	c     *exec.Context
	input exec.Cursor
	seen  exec.Set
}

func (d *distinctCursor) Start() error {
	d.seen.Reset()
	return d.input.Start()
}

func (d *distinctCursor) Next() ([]value.Value, error) {
	for {
		row, err := d.input.Next()
		if row == nil || err != nil {
			return nil, err
		}
		switch _, added, err := d.seen.Add(d.c.Memory, row[:len(d.plan.Collations)]); {
		case err != nil:
			return nil, err
		case added:
			return row, nil
		}
	}
}

func (d *distinctCursor) Release() {
	d.seen.Reset()
	d.input.Release()
}

func (d *distinctCursor) Explain() *exec.Node { return d.plan.Node("Distinct", d.input) }

// Membership passes the rows of Input that Other has too or, if Except is set, those that it lacks.
type Membership struct {
	Label
	Input, Other exec.Plan
	Collations   []value.Collation
	Except       bool
}

// Open implements exec.Plan.
func (p *Membership) Open(c *exec.Context) exec.Cursor {
	return Measure(c, &membershipCursor{
		plan: p, c: c, input: p.Input.Open(c), other: p.Other.Open(c), members: exec.Set{Collations: p.Collations},
	})
}

type membershipCursor struct {
	plan         *Membership
	c            *exec.Context
	input, other exec.Cursor
	members      exec.Set
}

func (m *membershipCursor) Start() error {
	m.members.Reset()
	err := drain(m.other, func(row []value.Value) error {
		_, _, err := m.members.Add(m.c.Memory, row)
		return err
	})
	if err != nil {
		return err
	}
	return m.input.Start()
}

func (m *membershipCursor) Next() ([]value.Value, error) {
	for {
		row, err := m.input.Next()
		if row == nil || err != nil || m.members.Find(row) < 0 == m.plan.Except {
			return row, err
		}
	}
}

func (m *membershipCursor) Release() {
	m.members.Reset()
	m.input.Release()
	m.other.Release()
}

func (m *membershipCursor) Explain() *exec.Node {
	if m.plan.Except {
		return m.plan.Node("SetDifference", m.input, m.other)
	}
	return m.plan.Node("SetIntersection", m.input, m.other)
}
