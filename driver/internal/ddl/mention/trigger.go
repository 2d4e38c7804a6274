package mention

import (
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

func (f *finder) trigger(t *catalog.Trigger) {
	def := t.Def
	_, watched := f.names.Watched(t)
	on := source{target: watched == f.table}
	if on.target {
		f.noteTable(def.Table.Name)
	}
	f.noteWritten(on, def.Columns)
	fired := &scope{sources: []source{
		{name: "old", aliased: true, target: on.target}, {name: "new", aliased: true, target: on.target},
	}}
	f.expr(def.When, fired)
	for _, step := range def.Body {
		switch step := step.(type) {
		case *ast.Select:
			f.query(step, fired)
		case *ast.Insert:
			f.insert(step, fired)
		case *ast.Update:
			s := f.target(step.Table.Name, step.Alias, fired)
			f.from(step.From, s)
			for _, assignment := range step.Set {
				f.noteWritten(s.sources[0], assignment.Columns)
			}
			f.expr(step, s)
		case *ast.Delete:
			f.expr(step, f.target(step.Table.Name, step.Alias, fired))
		}
	}
}

// target returns a scope of the table that a statement writes.
func (f *finder) target(name ast.ObjectName, alias ast.Ident, outer *scope) *scope {
	written := f.named(name, nil)
	if !alias.IsZero() {
		written.name, written.aliased = alias.Name, true
	}
	return &scope{outer: outer, sources: []source{written}}
}

func (f *finder) insert(stmt *ast.Insert, fired *scope) {
	s := f.target(stmt.Table, stmt.Alias, fired)
	written := s.sources[0]
	f.noteWritten(written, stmt.Columns)
	if stmt.Select != nil {
		f.query(stmt.Select, fired)
	}
	s.sources = append(s.sources, source{name: "excluded", aliased: true, target: written.target})
	for _, upsert := range stmt.Upserts {
		for _, term := range upsert.Target {
			f.expr(term.Expr, s)
		}
		for _, assignment := range upsert.Set {
			f.noteWritten(written, assignment.Columns)
			f.expr(assignment.Value, s)
		}
		f.expr(upsert.TargetWhere, s)
		f.expr(upsert.Where, s)
	}
}

// noteWritten notes those of some names of the columns of a source that are the one wanted.
func (f *finder) noteWritten(of source, names []ast.Ident) {
	for _, name := range names {
		if of.target && f.isColumn(name) {
			f.found = append(f.found, Mention{Ident: name, Written: true})
		}
	}
}
