package dml

import (
	"slices"

	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

type inserter struct {
	*job
	columns   []int // where each given value goes
	defaulted []int // the other columns that have a default
	values    values
	feed      func() error  // inserts the rows of a Loader
	fresh     []value.Value // the row being inserted
	sequence  int           // for an AUTOINCREMENT table, its place among the sequences of the statement
}

func (j *job) planInsert(stmt *ast.Insert) (err error) {
	s := &inserter{job: j, fresh: make([]value.Value, j.target.Width())}
	j.change, err = j.ownChange(inserting, j.policy(stmt.Or), nil)
	if err != nil {
		return err
	}
	for _, step := range []func(*ast.Insert) error{s.planColumns, s.planSource, s.planUpserts} {
		if err := step(stmt); err != nil {
			return err
		}
	}
	j.write = s.insertAll
	j.removes = j.removes || slices.ContainsFunc(j.change.keys, uniqueKey.replaces)
	j.single = j.source == nil && s.values.rows == 1 && stmt.Returning == nil && j.target.Name != engine.SequenceTable &&
		!j.change.hasTriggers() && j.within == nil
	if j.within == nil {
		j.shared.loads = s.onlyAdds() && stmt.Returning == nil &&
			!slices.ContainsFunc(stmt.Upserts, func(u ast.Upsert) bool { return u.Set != nil })
	}
	return j.planReturning(stmt.Returning)
}

// onlyAdds reports whether the statement never looks for the children of a row.
func (s *inserter) onlyAdds() bool { return !s.removes && s.change.children == nil }

func (s *inserter) planColumns(stmt *ast.Insert) error {
	for _, name := range stmt.Columns {
		i := s.target.ColumnOrRowID(name.Name)
		switch {
		case i < 0:
			return fault.At(name.Span.Start, "table %s has no column named %s", stmt.Table.Name.Name, name.Name)
		case s.isGenerated(i):
			return fault.At(name.Span.Start, `cannot INSERT into generated column "%s"`, s.target.Columns[i].Name)
		}
		s.columns = append(s.columns, i)
	}
	for i := range s.target.Columns {
		if stmt.Columns == nil && stmt.Select != nil && s.isImplied(i) {
			s.columns = append(s.columns, i)
		} else if s.change.Defaults[i] != nil && i != s.target.RowID && !slices.Contains(s.columns, i) {
			s.defaulted = append(s.defaulted, i)
		}
	}
	return nil
}

func (s *inserter) planSource(stmt *ast.Insert) (err error) {
	width := 0
	if stmt.Select == nil {
		s.values.rows = 1
	} else if list := plainValues(stmt.Select); list != nil {
		width, err = len(list[0]), s.values.plan(s.job, list)
	} else if s.source, err = s.add(s.compiler.Select(stmt.Select)); err == nil {
		width = len(s.source.Columns)
	}
	s.values.row = make([]value.Value, width)
	switch {
	case err != nil || width == len(s.columns):
		return err
	case stmt.Columns == nil:
		return fault.At(stmt.Pos(), "table %s has %d columns but %d values were supplied", stmt.Table.Name.Name,
			len(s.columns), width)
	}
	return fault.At(stmt.Pos(), "%d values for %d columns", width, len(s.columns))
}

func (s *inserter) insertAll() error {
	if s.target.AutoIncrement {
		s.sequence = s.sequenceOf(s.target)
	}
	return s.insertRows()
}

func (s *inserter) insertRows() error {
	if s.feed != nil {
		return s.feed()
	}
	if s.source != nil {
		return statement.Each(s.source.run, s.insertRow)
	}
	for i := range s.values.rows {
		if err := s.refreshValues(i); err != nil {
			return err
		}
		given, err := s.values.eval(i, s.env.Args)
		if err == nil {
			err = s.insertRow(given)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// refreshValues lets the i-th row of VALUES see what the rows before it have done, unless SQLite computes all rows first.
func (s *inserter) refreshValues(i int) error {
	computed := s.values.computed
	if i == 0 || computed == nil || s.observed() || computed.ReadsAny(s.target, nil) {
		return nil
	}
	computed.run.SetLastInsertID(s.env.LastInsertID)
	// An upsert or a REPLACE may have set off actions or triggers that write to other tables. Within a trigger
	// SQLite mostly computes all rows first, since any earlier step that reads the target makes it do so.
	if s.within == nil && computed.ReadsTables() && (s.removes || len(s.shared.triggers) > 0) {
		return computed.run.CatchUp(true)
	}
	return nil
}

func (s *inserter) insertRow(given []value.Value) error {
	c, row := s.change, s.fresh
	if err := s.fill(given); err != nil {
		return err
	}
	if c.IsRowOfView() {
		return s.instead(nil, row)
	}
	c.applyAffinities(row)
	if !row[c.RowID].IsNull() && !row[c.RowID].IsInt() {
		return errMismatch
	}
	if c.before != nil {
		if ok, err := s.beforeInsert(); !ok {
			return err
		}
	}
	if err := s.number(); err != nil {
		return err
	}
	verdict, err := s.admit(c, row, value.Value{})
	switch {
	case err != nil:
		return err
	case verdict.upsert != nil:
		return verdict.upsert.apply(s.job, verdict.other, row)
	case !verdict.admitted:
		return nil
	}
	if err := s.store(c, row); err != nil {
		return err
	}
	s.env.Note(s.target, ast.OnInsert, row[c.RowID].Int())
	if !c.WithoutRowID {
		s.env.LastInsertID = row[c.RowID].Int()
	}
	return s.conclude(c, nil, row)
}

// beforeInsert fires the BEFORE triggers. To them a rowid that is yet to be chosen is -1.
func (s *inserter) beforeInsert() (bool, error) {
	c := s.change
	row := s.push(c.Width())
	defer s.pop(row)
	copy(row, s.fresh)
	if row[c.RowID].IsNull() {
		row[c.RowID] = value.NewInt(-1)
	}
	if err := s.eval.Generate(c.Table, row); err != nil {
		return false, err
	}
	if err := c.CheckTypes(row); err != nil {
		return false, err
	}
	return s.fire(c.before, nil, row)
}

// number gives the fresh row a rowid, unless it has one.
func (s *inserter) number() error {
	c, row := s.change, s.fresh
	used := new(int64)
	if c.AutoIncrement {
		used = &s.shared.sequences[s.sequence].last
	}
	if row[c.RowID].IsNull() {
		rowid, err := s.newRowID(c, *used)
		if err != nil {
			return err
		}
		row[c.RowID] = value.NewInt(rowid)
	}
	*used = max(*used, row[c.RowID].Int())
	return nil
}

// fill makes the fresh row of the given values and the defaults.
func (s *inserter) fill(given []value.Value) (err error) {
	c, row := s.change, s.fresh
	clear(row)
	for i, column := range slices.Backward(s.columns) { // of a column named twice, the first value counts
		row[column] = given[i]
	}
	for _, column := range s.defaulted {
		row[column], err = s.eval.On(nil, c.Defaults[column])
		if err != nil {
			return err
		}
	}
	return s.poll()
}
