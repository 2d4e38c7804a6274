package dml

import (
	"maps"
	"slices"

	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
)

type updater struct {
	*job
	columns []int
	// set computes the new values from a row as it is when its turn comes. With FROM it is nil,
	// and the source gives the values after the rowid.
	set *query
	// current says that set must see the writes to earlier rows.
	current bool
}

func (j *job) planUpdate(stmt *ast.Update) (err error) {
	s := &updater{job: j}
	s.columns, err = j.assigned(stmt.Set)
	if err != nil {
		return err
	}
	j.change, err = j.ownChange(updating, j.policy(stmt.Or), s.columns)
	if err != nil {
		return err
	}
	find := bind.Change{Table: stmt.Table, Alias: stmt.Alias, From: stmt.From, Where: stmt.Where}
	j.removes = true
	if stmt.From != nil {
		find.Set, j.write = stmt.Set, s.updateJoined
	} else {
		s.set, err = j.add(j.compiler.Exprs(bind.RowExprs{Rows: []bind.Row{j.rowNamed(j.alias)}, Set: stmt.Set}))
		if err != nil {
			return err
		}
		s.current, j.write = j.seesWrites(s.set, j.change.changed), s.updateFound
	}
	if j.target.IsRowOfView() {
		j.write = s.updateView
	}
	j.source, err = j.add(j.compiler.Change(find))
	if err != nil {
		return err
	}
	return j.planReturning(stmt.Returning)
}

func (s *updater) updateFound() error {
	rowids, err := s.found()
	update := func(at uint32) error { return s.updateRow(at, nil) }
	if err != nil {
		return err
	}
	if !s.current {
		return s.eachRow(s.change, rowids, update)
	}
	for i := range rowids {
		if err := s.set.run.CatchUp(true); err != nil {
			return err
		}
		if err := s.eachRow(s.change, rowids[i:i+1], update); err != nil {
			return err
		}
	}
	return nil
}

// updateJoined updates each row once, in the order of rowids, from the last row of the join that has it.
func (s *updater) updateJoined() error {
	var found exec.Buffer
	defer found.Reset()
	memory, places := s.env.Budget(), map[int64]int{}
	err := statement.Each(s.source.run, func(row []value.Value) error {
		if i, ok := places[row[0].Int()]; ok {
			return found.Replace(memory, i, row)
		}
		places[row[0].Int()] = found.Len()
		return found.Append(memory, row)
	})
	if err != nil {
		return err
	}
	return s.eachRow(s.change, slices.Sorted(maps.Keys(places)), func(at uint32) error {
		return s.updateRow(at, found.Row(places[s.table(s.change).RowID(at)])[1:])
	})
}

func (s *updater) updateRow(at uint32, joined []value.Value) error {
	both := s.push(2 * s.target.Width())
	defer s.pop(both)
	old, row := s.load(s.change, at, both)
	if err := s.assign(old, row, joined); err != nil {
		return err
	}
	return s.update(s.change, at, old, row)
}

// assign sets the columns of row to the joined values or, without FROM, to what set gives for old.
func (s *updater) assign(old, row, joined []value.Value) (err error) {
	s.row = old
	for i, column := range s.columns {
		if s.set == nil {
			row[column] = joined[i]
		} else if row[column], err = s.set.run.Eval(i, &s.row); err != nil {
			return err
		}
	}
	return nil
}
