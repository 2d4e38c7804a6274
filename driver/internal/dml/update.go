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
}

// Update plans UPDATE.
func Update(c *statement.Compiler, stmt *ast.Update) (*statement.Plan, error) {
	j, err := newJob(c, "Update", stmt.With, stmt.Table.Name, stmt.Alias)
	if err != nil {
		return nil, err
	}
	s := &updater{job: j}
	s.columns, err = j.assigned(stmt.Set)
	if err != nil {
		return nil, err
	}
	j.change, err = j.newChange(j.target, updating, stmt.Or, s.columns)
	if err != nil {
		return nil, err
	}
	find := bind.Change{Table: stmt.Table, Alias: stmt.Alias, From: stmt.From, Where: stmt.Where}
	j.removes = true
	if stmt.From != nil {
		find.Set, j.write = stmt.Set, s.updateJoined
	} else {
		j.write = func() error { return j.eachFound(func(at uint32) error { return s.updateRow(at, nil) }) }
		s.set, err = j.add(c.Exprs(bind.RowExprs{Rows: []bind.Row{{Name: j.alias, Table: j.target}}, Set: stmt.Set}))
	}
	if err == nil {
		j.source, err = j.add(c.Change(find))
	}
	if err != nil {
		return nil, err
	}
	return j.plan(stmt.Returning)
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

// updateRow sets the columns of a row to the joined values or, without FROM, to what set gives.
func (s *updater) updateRow(at uint32, joined []value.Value) (err error) {
	both := s.push(2 * s.target.Width())
	defer s.pop(both)
	old, row := s.load(s.change, at, both)
	s.row = old
	for i, column := range s.columns {
		if s.set == nil {
			row[column] = joined[i]
		} else if row[column], err = s.set.run.Eval(i, &s.row); err != nil {
			return err
		}
	}
	if done, err := s.update(s.change, at, old, row); !done {
		return err
	}
	return s.wrote(row)
}
