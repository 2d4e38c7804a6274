package bind

import (
	"errors"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/textsearch"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/logical"
)

// textState is what a binder knows of the full-text tables in its statement.
type textState struct {
	readsText bool                // a FROM has named one
	searches  bool                // the statement may read their indexes
	indexes   []func()            // each enters an index that is not yet known to be read
	contents  []*catalog.FullText // whose content is being bound
}

// textSource is a full-text table in a FROM. Its source gets a column when the query first reads one, so that a search
// computes no more than is asked for.
type textSource struct {
	*catalog.FullText
	scope *scope
	at    int // among the block's sources
}

func (s *scope) addFullText(db Database, f *catalog.FullText, at int, alias string) {
	data, err := db.Catalog.DataOf(f)
	if err != nil && s.err == nil {
		s.err = err
	}
	if slices.Contains(s.contents, f) {
		s.fail(at, "recursively defined fts5 content table")
	}
	if !s.expand(at, f.Name) {
		return
	}
	use := &logical.Search{Spec: textsearch.Spec{
		Name: f.Name, Config: f.Config, RankArg: textsearch.NoArg, RowIDArg: textsearch.NoArg,
	}}
	s.indexes = append(s.indexes, func() { use.Data = s.enter(db, data).ID })
	if s.searches || f.Config.Content == fulltext.Contentless {
		s.enterIndexes()
	}
	s.bindContent(db, f, use, at)
	it := s.addRelation(alias, &logical.Function{Table: &function.Table{Name: f.Name}, Search: use}, nil)
	it.database, it.table, it.columns, it.shown = db.Name, f.Row, f.Row.Columns, f.Handle()
	it.text = &textSource{FullText: f, scope: s, at: it.source}
	it.text.column(f.Row.RowID) // rows are never empty
	s.readsText = true
}

// enterIndexes notes that the statement may search, and so reads the indexes of its full-text tables. One that reads
// only their texts must not, since each read of an index writes the edits that wait for it.
func (b *binder) enterIndexes() {
	for _, enter := range b.indexes {
		enter()
	}
	b.indexes, b.searches = nil, true
}

// bindContent gives a search the query for its texts, or the reason why there can be none.
func (b *binder) bindContent(db Database, f *catalog.FullText, use *logical.Search, at int) {
	if f.Config.Content == fulltext.ExternalContent {
		use.ContentName = f.Config.ContentTable
		use.Content, use.ContentError = b.externalContent(db, f, at)
		return
	}
	table, err := db.Catalog.ContentOf(f)
	use.ContentName, use.ContentError = f.ContentName(), err
	if table == nil {
		return
	}
	use.Content = &logical.Select{
		Sources: []logical.Source{{Name: f.Name, Table: b.enter(db, table)}},
		Output:  append(slices.Repeat([]*expr.Expr{null}, f.Handle()), expr.NewColumn(0, table.RowID)),
	}
	for i, column := range f.Kept {
		use.Content.Output[column] = expr.NewColumn(0, 1+i)
	}
}

// externalContent binds the declared columns and the key in the table or view that the content option names.
func (b *binder) externalContent(db Database, f *catalog.FullText, at int) (*logical.Select, error) {
	const alias = "T" // as in SQLite's messages
	with, schema, fired := b.with, b.Schema, b.fired
	b.with, b.fired, b.Within, b.contents = nil, nil, db.Name, append(b.contents, f)
	s := b.newScope(nil)
	s.named(&ast.TableRef{Name: ast.ObjectName{Name: ast.Ident{Name: f.Config.ContentTable}}}, alias)
	for _, name := range append(slices.Clip(f.Config.Columns), f.Config.ContentRowid) {
		column := s.columnRef(&ast.ColumnRef{Table: ast.Ident{Name: alias}, Column: ast.Ident{Name: name}})
		s.block.Output = append(s.block.Output, column.Expr)
	}
	b.with, b.fired, b.Schema, b.contents = with, fired, schema, b.contents[:len(b.contents)-1]
	if cause, ok := errors.AsType[*fault.Error](b.err); ok {
		b.err = nil
		return nil, fault.At(at, "%s", cause.Message)
	}
	return s.block, nil
}

// column returns the column at a position of the table's Row.
func (t *textSource) column(i int) *expr.Expr {
	switch i {
	case t.Row.RowID:
		return t.add(textsearch.Column{Kind: textsearch.RowID}, "rowid")
	case t.Handle():
		t.scope.enterIndexes()
		return t.add(textsearch.Column{Kind: textsearch.Handle}, t.Name)
	case t.Handle() + 1:
		return t.add(textsearch.Column{Kind: textsearch.Rank}, "rank")
	}
	return t.add(textsearch.Column{Kind: textsearch.Text, Index: i}, t.Row.Columns[i].Name)
}

// add returns a column of the source, which gets it unless it has it.
func (t *textSource) add(column textsearch.Column, name string) *expr.Expr {
	source := &t.scope.block.Sources[t.at]
	use := source.Search()
	i := slices.Index(use.Columns, column)
	if i < 0 {
		i = len(use.Columns)
		use.Columns, source.Columns = append(use.Columns, column), append(source.Columns, name)
	}
	return expr.NewColumn(t.at, i)
}

// textAt returns the full-text table that is a source, or nil.
func (s *scope) textAt(source int) *textSource {
	for _, it := range s.items {
		if it.text != nil && it.source == source {
			return it.text
		}
	}
	return nil
}

// matchCall returns "column MATCH text".
func (b *binder) matchCall(text, column *expr.Expr) typed {
	b.enterIndexes()
	return typed{Expr: expr.NewCall(textsearch.Match, text, column)}
}

// textArguments binds "table(query, rank)" as conditions on the two hidden columns.
func (s *scope) textArguments(call *ast.TableFunc, t *textSource) {
	if len(call.Args) > t.Row.Hidden {
		s.fail(call.Pos(), "too many arguments on %s() - max %d", t.Name, t.Row.Hidden)
		return
	}
	for i, arg := range s.exprs(call.Args) {
		match := s.matchCall(arg.Expr, t.column(t.Handle()+i)).Expr
		s.block.Sources[t.at].On = append(s.block.Sources[t.at].On, match)
	}
}

// isTextFunction reports whether a call is one of bm25, highlight and snippet in a statement that has a full-text table.
func (s *scope) isTextFunction(e *ast.Call) bool {
	return s.readsText && e.Over == nil && len(e.Args) > 0 &&
		slices.Contains([]string{"bm25", "highlight", "snippet"}, value.LowerASCII(e.Name.Name))
}

func (s *scope) textCall(e *ast.Call) typed {
	name, args := value.LowerASCII(e.Name.Name), s.exprs(e.Args)
	var t *textSource
	if args[0].Op == expr.Column {
		t = s.textAt(args[0].Source)
	}
	switch {
	case t == nil || !expr.Equal(args[0].Expr, t.column(t.Handle())):
		return s.fail(e.Pos(), "unable to use function %s in the requested context", name)
	case name == "bm25":
		return s.score(e, t, exprsOf(args[1:]))
	case name == "highlight" && len(args) == textsearch.HighlightArgs:
		return t.marked(textsearch.Highlight(t.Config), exprsOf(args))
	case name == "snippet" && len(args) == textsearch.SnippetArgs:
		return t.marked(textsearch.Snippet(t.Config), exprsOf(args))
	}
	return s.fail(e.Pos(), "wrong number of arguments to function %s()", name)
}

// score binds bm25 as a column of the source, which takes the weights as arguments.
func (s *scope) score(e *ast.Call, t *textSource, weights []*expr.Expr) typed {
	for _, weight := range weights {
		if weight.Any(func(x *expr.Expr) bool { return x.Op == expr.Column }) {
			return s.fail(e.Pos(), "the weights of bm25() cannot read a column of its own query")
		}
	}
	source := &s.block.Sources[t.at]
	first := 0
	for first+len(weights) <= len(source.Args) &&
		!slices.EqualFunc(source.Args[first:first+len(weights)], weights, expr.Equal) {
		first++
	}
	if first+len(weights) > len(source.Args) {
		first, source.Args = len(source.Args), append(source.Args, weights...)
	}
	return typed{Expr: t.add(textsearch.Column{Kind: textsearch.Score, Index: first, Count: len(weights)}, "bm25")}
}

// marked binds highlight or snippet. If the call names its column by a constant, it reads no other.
func (t *textSource) marked(f *function.Scalar, args []*expr.Expr) typed {
	args[0] = t.add(textsearch.Column{Kind: textsearch.Places}, "places")
	only := args[1].Value
	for i := range t.Handle() {
		if only.IsInt() && only.Int() >= 0 && only.Int() != int64(i) {
			args = append(args, null)
		} else {
			args = append(args, t.column(i))
		}
	}
	return typed{Expr: expr.NewCall(f, args...)}
}

// matchesUnderOr turns each MATCH that stands under an OR, and that reads no row, into "rowid IN (a search)".
func (s *scope) matchesUnderOr() {
	for i, condition := range s.block.Where {
		if s.readsText && condition.Op == expr.Or {
			s.block.Where[i] = s.withoutMatches(condition)
		}
	}
}

func (s *scope) withoutMatches(e *expr.Expr) *expr.Expr {
	if e.Op == expr.Or || e.Op == expr.And {
		return expr.New(e.Op, s.withoutMatches(e.Args[0]), s.withoutMatches(e.Args[1]))
	}
	if e.Op != expr.Call || e.Func != textsearch.Match || e.Args[1].Op != expr.Column {
		return e
	}
	text, t := e.Args[0], s.textAt(e.Args[1].Source)
	if t == nil || text.Sources() != 0 || s.program.ReadsOuter(text) {
		return e
	}
	source, rowid := s.block.Sources[t.at], t.column(t.Row.RowID)
	use := *source.Search()
	use.Columns = []textsearch.Column{{Kind: textsearch.RowID}, use.Columns[e.Args[1].Index]}
	relation := &logical.Function{Table: &function.Table{Name: t.Name}, Search: &use}
	matches := &logical.Select{
		Sources: []logical.Source{{Name: source.Name, Query: relation}},
		Where:   []*expr.Expr{s.matchCall(text, expr.NewColumn(0, 1)).Expr},
		Output:  []*expr.Expr{expr.NewColumn(0, 0)},
	}
	s.program.Subqueries = append(s.program.Subqueries, logical.Subquery{
		Query: matches, Affinities: []value.Affinity{value.AffinityNumeric}, Collations: []value.Collation{value.Binary},
	})
	return &expr.Expr{Op: expr.InQuery, Index: len(s.program.Subqueries) - 1, Args: []*expr.Expr{rowid}}
}
