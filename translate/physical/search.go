package physical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/textsearch"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fulltext"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/optimizer"
)

// Guesses for a full-text search. The costs are nanoseconds, after BenchmarkSQLSearch in conformance/fts5.
const (
	matchShare     = 0.01 // of the documents that a query finds
	matchCost      = 100
	matchProbeCost = 1000 // to test one rowid
)

// search plans the source of a full-text table.
func (b *block) search(index int, args []*expr.Expr) stage {
	use := b.Sources[index].Search()
	plan := &textsearch.Plan{Label: named(use.Name, b.matches(use)), Spec: use.Spec, Args: args}
	plan.Columns = slices.Clone(use.Columns)
	unread, wanted := b.unreadOf(index), make([]bool, len(use.Config.Columns))
	for i, c := range plan.Columns {
		if unread>>i&1 != 0 {
			plan.Columns[i] = textsearch.Column{}
		} else if c.Kind == textsearch.Text {
			wanted[c.Index] = true
		}
	}
	if slices.Contains(wanted, true) {
		plan.Content = b.content(use, wanted)
	}
	b.cost += plan.Rows * matchCost
	return stage{plan: plan, rows: plan.Rows, width: len(plan.Columns)}
}

// matches estimates the rows of a search. If the index is damaged, running the plan says so.
func (p *planner) matches(use *logical.Search) float64 {
	data := p.store.Tables.Table(use.Data)
	if data == nil { // only an estimate plans a table before it has become a query of its content
		return functionRows
	}
	reader, err := fulltext.NewReader(use.Config, textsearch.Blobs{Table: data})
	switch {
	case err != nil || use.RowIDArg != textsearch.NoArg:
		return 1
	case len(use.Queries) == 0:
		return max(1, float64(reader.Rows()))
	}
	return max(1, float64(reader.Rows())*matchShare)
}

// content plans how a search finds the marked texts of a match. A table that has them by its rowid needs no operators.
func (p *planner) content(use *logical.Search, wanted []bool) *textsearch.Content {
	if use.Content == nil {
		if use.ContentError != nil {
			p.fail(use.ContentError)
		}
		return nil
	}
	content := &textsearch.Content{Name: use.ContentName}
	table, outputs := use.Content.Sources[0].Table, use.Content.Output
	if table == nil || outputs[len(wanted)].Index != table.RowID {
		content.Param = p.program.NewParam()
		content.Plan = p.rewritten(use.ContentAt(content.Param, wanted), demand{repeated: true}).plan
		return content
	}
	content.Table, content.Columns = table.ID, slices.Repeat([]int{-1}, len(wanted))
	for i, isWanted := range wanted {
		if isWanted && outputs[i].Op == expr.Column {
			content.Columns[i] = outputs[i].Index
		}
	}
	return content
}

// orderSearch makes rows that are a search come in the order of some keys, and reports whether it can. Then a LIMIT
// spares the other matches their texts and snippets.
func orderSearch(rows stage, keys []logical.Key) bool {
	plan, ok := rows.plan.(*textsearch.Plan)
	if !ok || len(keys) == 0 || plan.RowIDArg != textsearch.NoArg {
		return false
	}
	kindOf := func(k logical.Key) textsearch.Kind {
		if k.Expr.Op != expr.Column {
			return textsearch.Null
		}
		return plan.Columns[k.Expr.Index].Kind
	}
	switch kind := kindOf(keys[0]); {
	case kind == textsearch.RowID && keys[0].Descending:
		plan.Order = textsearch.Descending
	case kind == textsearch.RowID:
	case kind != textsearch.Rank && kind != textsearch.Score, keys[0].Descending, len(plan.Queries) == 0:
		return false
	case len(keys) > 1 && (kindOf(keys[1]) != textsearch.RowID || keys[1].Descending):
		return false
	default:
		plan.Order, plan.Key = textsearch.BestFirst, keys[0].Expr.Index
	}
	return true
}

// seekSearch lets the optimizer test the rowids that a join has, instead of reading all matches, if source is a search.
func (b *block) seekSearch(index int, source *optimizer.Source) {
	plan, ok := source.Plan.(*textsearch.Plan)
	if !ok || b.Sources[index].Search() == nil || plan.RowIDArg != textsearch.NoArg || len(source.Args) > 0 {
		return
	}
	conditions := b.Where
	if source.Kind != optimizer.Inner {
		conditions = source.On
	}
	for _, e := range conditions {
		seek, ok := optimizer.SeekFor(e, index)
		if !ok || plan.Columns[seek.Column].Kind != textsearch.RowID {
			continue
		}
		seek.Param = b.program.NewParam()
		probe := *plan
		probe.Rows, probe.RowIDArg, probe.Args = 1, len(plan.Args), append(slices.Clip(plan.Args), expr.NewParam(seek.Param))
		seek.Plan, seek.Rows, seek.Cost = &probe, 1, matchProbeCost
		source.Seeks, source.Cost = []optimizer.Seek{seek}, plan.Rows*matchCost
		b.cost -= source.Cost
		return
	}
}
