package dml

import (
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/value"
)

// This file writes to views, whose INSTEAD OF triggers do the work. The source gives all columns of a view's rows.

// instead fires the triggers for a row of a view that was old and becomes row. Either may be nil.
// A row for a full-text table comes this way too, since that is not stored as it is either.
func (j *job) instead(old, row []value.Value) error {
	if j.text != nil {
		return j.text.insert(row)
	}
	if ok, err := j.fire(j.change.before, old, row); !ok {
		return err
	}
	return j.conclude(j.change, old, row)
}

func (j *job) deleteFromView() error {
	return statement.Each(j.source.run, func(old []value.Value) error { return j.instead(old, nil) })
}

func (s *updater) updateView() error {
	width := len(s.target.Columns)
	row := make([]value.Value, s.target.Width())
	return statement.Each(s.source.run, func(found []value.Value) error {
		old, joined := found[:width], found[width:]
		copy(row, old)
		if s.current {
			if err := s.set.run.CatchUp(true); err != nil {
				return err
			}
		}
		if err := s.assign(old, row, joined); err != nil {
			return err
		}
		s.change.applyAffinities(row)
		return s.instead(old, row)
	})
}
