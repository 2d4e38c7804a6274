package bind

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/analyze"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/logical"
)

// from adds a source for each entry of a FROM list. The conditions are bound later, since they may use aliases.
func (s *scope) from(list []ast.FromItem) {
	for _, from := range list {
		if len(s.block.Sources) == logical.MaxSources {
			s.fail(from.Table.Pos(), "at most %d tables in a join", logical.MaxSources)
		}
		if s.err != nil {
			return
		}
		left := s.items
		s.source(from.Table, from.Alias)
		if s.err == nil {
			s.join(from, left)
		}
	}
	for n, from := range list {
		if call, ok := from.Table.(*ast.TableFunc); ok && s.err == nil {
			s.functionArguments(call, len(s.block.Sources)-len(list)+n)
		}
	}
}

func (s *scope) source(table ast.TableExpr, alias ast.Ident) {
	switch t := table.(type) {
	case *ast.TableRef:
		s.named(t, aliasOr(alias, t.Name))
	case *ast.TableFunc:
		db, object := s.FindTable(t.Name)
		if f, ok := object.(*catalog.FullText); ok && s.findCTE(t.Name) == nil {
			s.addFullText(db, f, t.Pos(), aliasOr(alias, t.Name))
		} else {
			s.tableFunc(t, aliasOr(alias, t.Name))
		}
	case *ast.DerivedTable:
		q := s.query(t.Select, s.outer)
		s.addRelation(alias.Name, q.asSource(), q.asColumns(q.names(nil, writtenName)))
	case *ast.JoinGroup:
		s.joinGroup(t, alias.Name)
	case *ast.GraphTable:
		q := s.graphTable(t)
		s.addRelation(alias.Name, q.asSource(), q.asColumns(q.names(nil, writtenName)))
	}
}

func aliasOr(alias ast.Ident, name ast.ObjectName) string {
	if alias.IsZero() {
		return name.Name.Name
	}
	return alias.Name
}

func (s *scope) named(ref *ast.TableRef, alias string) {
	db, object := s.FindTable(ref.Name)
	if cte := s.findCTE(ref.Name); cte != nil {
		s.useCTE(cte, ref, alias)
	} else if t, ok := object.(*catalog.Table); ok {
		s.addTable(db, t, ref, alias)
		return
	} else if v, ok := object.(*catalog.View); ok {
		s.useView(db, v, ref.Pos(), alias)
	} else if f, ok := object.(*catalog.FullText); ok {
		s.addFullText(db, f, ref.Pos(), alias)
	} else if v, ok := object.(*catalog.Vocabulary); ok {
		s.addVocabulary(db, v, ref.Pos(), alias)
	} else {
		s.tableFunc(&ast.TableFunc{At: ref.At, Name: ref.Name}, alias)
	}
	if !ref.IndexedBy.IsZero() {
		s.fail(ref.IndexedBy.Span.Start, "no such index: %s", ref.IndexedBy.Name)
	}
}

func (s *scope) addTable(db Database, t *catalog.Table, ref *ast.TableRef, alias string) {
	source := logical.Source{Name: alias, Table: s.enter(db, t), NotIndexed: ref.NotIndexed}
	if name := ref.IndexedBy.Name; !ref.IndexedBy.IsZero() {
		if index := db.Catalog.Index(name); index != nil &&
			(catalog.SameName(index.Table, t.Name) || db.Catalog.View(index.Table) != nil) {
			source.IndexedBy = index.Name
		} else if view := db.Catalog.View(name); view != nil && view.Def.Materialized {
			source.IndexedBy = view.Name
		} else {
			s.fail(ref.IndexedBy.Span.Start, "no such index: %s", name)
		}
	}
	it := tableItem(alias, len(s.block.Sources), t)
	it.database, it.read = db.Name, s.columnsRead(t)
	s.items = append(s.items, it)
	s.block.Sources = append(s.block.Sources, source)
}

func (s *scope) addRelation(alias string, r logical.Relation, columns []catalog.Column) *item {
	it := &item{name: alias, source: len(s.block.Sources), columns: columns, shown: len(columns)}
	source := logical.Source{Name: alias, Query: r, Columns: make([]string, len(columns))}
	for i, c := range columns {
		source.Columns[i] = c.Name
	}
	s.items, s.block.Sources = append(s.items, it), append(s.block.Sources, source)
	return it
}

func (s *scope) useView(db Database, v *catalog.View, at int, alias string) {
	if slices.Contains(s.views, v) {
		s.fail(at, "view %s is circularly defined", v.Name)
	}
	if !s.expand(at, v.Name) {
		return
	}
	if len(s.views) == 0 {
		s.viewAt = at
	}
	with, schema := s.with, s.Schema
	s.with, s.views = nil, append(s.views, v)
	s.Schema = schema.Inside(db.Name)
	q := s.query(v.Def.Select, nil)
	s.Schema = schema
	s.with, s.views = with, s.views[:len(s.views)-1]
	if declared := len(v.Def.Columns); declared > 0 && declared != len(q.columns) {
		s.fail(at, "expected %d columns for '%s' but got %d", declared, v.Name, len(q.columns))
	}
	s.addRelation(alias, q.asSource(), q.asColumns(q.names(v.Def.Columns, column.storedName))).database = db.Name
}

func (s *scope) tableFunc(call *ast.TableFunc, alias string) {
	relation, columns := s.lookupFunction(call)
	if relation == nil {
		return
	}
	f := relation.Table
	if len(call.Args) > len(f.Hidden) {
		s.fail(call.Pos(), "too many arguments on %s() - max %d", f.Name, len(f.Hidden))
	}
	for _, name := range f.Hidden {
		columns = append(columns, catalog.Column{Name: name, Affinity: value.AffinityBlob})
	}
	it := s.addRelation(alias, relation, columns)
	it.shown, it.database = len(f.Columns), call.Name.Schema.Name
}

// functionArguments binds the arguments of the table function that is source at. They may read the
// other sources, as long as the function can run after those.
func (s *scope) functionArguments(call *ast.TableFunc, at int) {
	args := s.positionalArguments(call, s.block.Sources[at].Query.(*logical.Function))
	if t := s.textAt(at); t != nil {
		s.textArguments(call, t)
		return
	}
	all, sources := s.items, s.block.Sources
	s.items = slices.DeleteFunc(slices.Clone(all), func(it *item) bool { return it.source == at })
	sources[at].Args = exprsOf(s.exprs(args))
	s.items = all
	reads := sources[at].ArgSources()
	tied := func(later logical.Source) bool {
		_, isFunction := later.Query.(*logical.Function)
		return later.Kind != logical.Inner || isFunction
	}
	switch {
	case reads != 0 && sources[at].Kind >= logical.Right:
		s.fail(call.Pos(), "a table function in a RIGHT or FULL join cannot read the tables to its left")
	case reads>>at != 0 && (sources[at].Kind != logical.Inner || slices.ContainsFunc(sources[at+1:], tied)):
		s.fail(call.Pos(), "table-function argument references tables to its right")
	}
}

// lookupFunction returns a table function with the columns that a star selects, or fails.
func (s *scope) lookupFunction(call *ast.TableFunc) (*logical.Function, []catalog.Column) {
	name, qualifier := call.Name.Name.Name, call.Name.Schema
	known := len(s.visible(qualifier)) > 0 || catalog.SameName(qualifier.Name, Temp)
	if _, object := s.FindTable(call.Name); object != nil || s.findCTE(call.Name) != nil {
		s.fail(call.Pos(), "'%s' is not a function", name)
		return nil, nil
	}
	if f, ok := function.LookupTable(name); ok && known {
		return &logical.Function{Table: f}, untypedColumns(f)
	}
	if a := analyze.Lookup(name); a != nil && known {
		return s.graphAlgorithm(call, a)
	}
	if s.Virtual != nil && known {
		if v := s.Virtual(name); v != nil {
			f := &function.Table{Name: v.Name, Hidden: v.Hidden}
			if database := cmp.Or(s.Within, qualifier.Name); database != "" {
				f.Name = database + "." + v.Name
			}
			for _, c := range v.Columns {
				f.Columns = append(f.Columns, c.Name)
			}
			return &logical.Function{Table: f}, slices.Clip(v.Columns)
		}
	}
	s.fail(call.Pos(), "no such table: %s", s.Spell(call.Name))
	return nil, nil
}

// joinGroup binds a join in parentheses as a derived table whose inner tables keep their names.
func (s *scope) joinGroup(group *ast.JoinGroup, alias string) {
	inner := s.newScope(s.outer)
	inner.from(group.Items)
	inner.conditions(group.Items, nil)
	if s.err != nil {
		return
	}
	var columns []catalog.Column
	add := func(t typed, name string) {
		inner.block.Output = append(inner.block.Output, t.Expr)
		columns = append(columns, catalog.Column{Name: name, Type: t.declared, Affinity: t.affinity, Collation: t.collation})
	}
	for _, r := range inner.appendStar(nil, ast.ResultColumn{At: group.At}) {
		add(r.typed, r.alias)
	}
	shown, members := len(columns), make([]*item, len(inner.items))
	for n, it := range inner.items {
		members[n] = &item{
			name: it.name, database: it.database, source: len(s.block.Sources), first: len(columns),
			table: it.table, columns: it.columns, shown: it.shown, qualified: true,
		}
		width := len(it.columns)
		if it.table != nil {
			width = it.table.Width()
		}
		for i := range width {
			t := it.column(i)
			add(t, t.name)
		}
	}
	it := s.addRelation(alias, inner.block, columns)
	it.columns, it.shown = columns[:shown], shown
	s.items = append(s.items, members...)
}

// argumentsFromWhere gives a table function the arguments that WHERE sets through its hidden columns.
func (s *scope) argumentsFromWhere() {
	s.matchesUnderOr()
	for i := range s.block.Sources {
		source := &s.block.Sources[i]
		f, ok := source.Query.(*logical.Function)
		for ok && len(source.Args) < len(f.Table.Hidden) {
			hidden := expr.NewColumn(i, len(f.Table.Columns)+len(source.Args))
			arg := equated(slices.Concat(source.On, s.block.Where), hidden)
			ok = arg != nil
			if ok {
				source.Args = append(source.Args, arg)
			}
		}
	}
}

// equated returns an expression over earlier sources that one of the conditions sets column equal to.
func equated(conditions []*expr.Expr, column *expr.Expr) *expr.Expr {
	for _, e := range conditions {
		for side := 0; e.Op == expr.Eq && side < 2; side++ {
			if other := e.Args[1-side]; expr.Equal(e.Args[side], column) && other.Sources()>>column.Source == 0 {
				return other
			}
		}
	}
	return nil
}
