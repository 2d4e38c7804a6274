package pragma

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/aplusdb/aplus/driver/internal/rules"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/catalog"
)

// chosen returns the table with the name or, for "", all.
func (s *source) chosen(name string) ([]*catalog.Table, error) {
	if name == "" {
		return s.Catalog.Tables(), nil
	}
	if t := s.Catalog.Table(name); t != nil {
		return []*catalog.Table{t}, nil
	}
	return nil, fault.Errorf("no such table: %s", name)
}

// scan visits the rows of a table by rowid.
func (s *source) scan(t *catalog.Table, visit func(row) error) error {
	var values row
	stored := s.Store.Tables.Table(t.ID)
	for at := range stored.Rows() {
		values = stored.Row(at, values)
		if err := visit(values); err != nil {
			return err
		}
		if err := s.ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func integrityCheck(s *source, arg string) (rows, error) { return s.check(arg, true) }

func quickCheck(s *source, arg string) (rows, error) { return s.check(arg, false) }

// check lists the problems of the databases, with those of their indexes if asked. arg is a table, or the most problems
// to list.
func (s *source) check(arg string, indexes bool) (list rows, err error) {
	most := 100
	if n, err := strconv.Atoi(arg); err == nil && n > 0 {
		most, arg = n, ""
	}
	databases := s.meant()
	if arg != "" {
		databases = []*source{s}
	}
	var problems []string
	for _, db := range databases {
		problems, err = db.appendProblems(problems, arg, indexes, most)
		if err != nil {
			return nil, err
		}
	}
	if len(problems) == 0 {
		problems = []string{"ok"}
	}
	for _, problem := range problems[:min(most, len(problems))] {
		list = append(list, row{text(problem)})
	}
	return list, s.ctx.Err()
}

func (s *source) appendProblems(problems []string, table string, indexes bool, most int) ([]string, error) {
	if err := s.Audit(); err != nil {
		return nil, err
	}
	if indexes {
		problems = append(problems, s.Store.Check(s.ctx)...)
	}
	tables, err := s.chosen(table)
	for i := 0; i < len(tables) && err == nil; i++ {
		problems, err = s.checkRows(tables[i], problems, most)
	}
	return problems, err
}

func (s *source) checkRows(def *catalog.Table, problems []string, most int) ([]string, error) {
	t, err := rules.Bind(def, s.library)
	if err != nil {
		return nil, err
	}
	if s.settings.IgnoreChecks {
		t.Tests = nil
	}
	var eval rules.Evaluator
	eval.Functions.CaseSensitiveLike = s.settings.CaseSensitiveLike
	err = s.scan(def, func(values row) error {
		if err := eval.Verify(t, values); err != nil && len(problems) < most {
			problems = append(problems, fmt.Sprintf("row %d of %s: %v", values[t.RowID].Int(), t.Name, err))
		}
		return nil
	})
	return problems, err
}

func foreignKeyCheck(s *source, name string) (list rows, err error) {
	tables, err := s.chosen(name)
	for _, t := range tables {
		if err == nil && t.ForeignKeys != nil {
			list, err = s.appendDangling(list, t)
		}
	}
	return list, err
}

func (s *source) appendDangling(list rows, t *catalog.Table) (_ rows, err error) {
	keys := numbered(t)
	references := make([]*rules.Reference, len(keys)) // nil where the parent is missing
	for id, fk := range keys {
		references[id], err = rules.Resolve(s.Catalog, t, fk)
		if err != nil && s.Catalog.Table(fk.Parent) != nil {
			return nil, err
		}
	}
	tables := s.Store.Tables.Edit() // only to seek in: it writes nothing
	scratch := make(row, catalog.MaxColumns)
	err = s.scan(t, func(values row) (err error) {
		for id, fk := range keys {
			dangles := !slices.ContainsFunc(fk.Columns, func(i int) bool { return values[i].IsNull() })
			if references[id] != nil {
				dangles, err = references[id].Dangles(tables, values, scratch)
				if err != nil {
					return err
				}
			}
			rowid := values[t.RowID]
			if t.WithoutRowID {
				rowid = value.Value{}
			}
			if dangles {
				list = append(list, row{text(t.Name), rowid, text(fk.Parent), number(id)})
			}
		}
		return nil
	})
	return list, err
}
