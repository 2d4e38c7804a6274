package dml

import (
	"slices"

	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Loader inserts rows that come from outside SQL, as INSERT would, but always all or none.
type Loader struct{ inserter }

// NewLoader returns a loader for some columns of a table, or for nil all that are not generated.
func NewLoader(c *statement.Compiler, table ast.ObjectName, columns []ast.Ident) (*Loader, error) {
	j, err := newJob(c, table, nil)
	if err != nil {
		return nil, err
	}
	j.begin("Copy", nil, ast.Ident{})
	l := &Loader{inserter{job: j, fresh: make([]value.Value, j.target.Width())}}
	j.change, err = j.ownChange(inserting, ast.ConflictDefault, nil)
	if err != nil {
		return nil, err
	}
	if err := l.planColumns(&ast.Insert{Table: table, Columns: columns, Select: new(ast.Select)}); err != nil {
		return nil, err
	}
	for i, name := range columns {
		if slices.Contains(l.columns[:i], l.columns[i]) {
			return nil, fault.At(name.Span.Start, "column %s is listed twice", name.Name)
		}
	}
	j.write, j.removes = l.insertAll, slices.ContainsFunc(j.change.keys, uniqueKey.replaces)
	j.shared.loads = l.onlyAdds()
	return l, nil
}

// Columns describes the values of a row.
func (l *Loader) Columns() []catalog.Column {
	columns := make([]catalog.Column, len(l.columns))
	for i, at := range l.columns {
		columns[i] = (catalog.Column{Name: "rowid", Type: "INTEGER"})
		if at < len(l.target.Columns) {
			columns[i] = l.target.Columns[at]
		}
	}
	return columns
}

// Load inserts the rows that next returns, until it returns nil.
func (l *Loader) Load(next func() ([]value.Value, error)) error {
	// Unless a later row or a trigger may bring its parent, an orphan fails at once, while the caller knows which it is.
	patient := l.removes || l.change.hasTriggers() ||
		slices.ContainsFunc(l.change.parents, func(r *reference) bool { return r.Child == r.Target })
	l.feed = func() error {
		for {
			given, err := next()
			if given == nil {
				return err
			}
			if len(given) != len(l.columns) {
				return fault.Errorf("%d values for %d columns", len(given), len(l.columns))
			}
			if err := l.insertRow(given); err != nil {
				return err
			}
			if l.env.Violations > 0 && !patient {
				return engine.ErrForeignKey
			}
		}
	}
	_, err := l.run(l.env)
	if l.env.OnError == ast.ConflictFail {
		l.env.OnError = ast.ConflictAbort
	}
	return err
}
