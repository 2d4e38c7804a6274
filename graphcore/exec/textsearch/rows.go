package textsearch

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

// rowCursor gives matches with their scores and texts.
type rowCursor struct {
	index
	queue
	weights  [][]float64 // by column
	rankText string      // the setting that the weights of Rank were read from
	// readsCursor says that some column needs the cursor to stand at the match.
	readsCursor bool
	ended       bool

	content exec.RowReader
	texts   []value.Value
	row     []value.Value
}

func newRowCursor(p *Plan, c *exec.Context) *rowCursor {
	r := &rowCursor{
		index: newIndex(p, c), weights: make([][]float64, len(p.Columns)), row: make([]value.Value, len(p.Columns)),
	}
	for i, column := range p.Columns {
		r.readsCursor = r.readsCursor || column.Kind > Text && (p.Order != BestFirst || i != p.Key)
	}
	if p.Content != nil && p.Content.Plan != nil {
		r.content.Cursor = p.Content.Plan.Open(c)
	} else if p.Content != nil {
		r.texts = make([]value.Value, len(p.Content.Columns))
	}
	return r
}

func (r *rowCursor) Start() error {
	r.ended = false
	if err := r.start(); err != nil {
		return err
	}
	if err := r.weigh(); err != nil {
		return err
	}
	return r.startQueue()
}

func (r *rowCursor) NextRow() ([]value.Value, error) {
	if err := r.c.Err(); err != nil || r.ended {
		return nil, err
	}
	m, ok, err := r.next()
	if !ok || err != nil {
		r.ended = true
		return nil, err
	}
	texts, err := r.fetch(m.rowid)
	for i := 0; i < len(r.row) && err == nil; i++ {
		r.row[i], err = r.column(i, m, texts)
	}
	if err != nil {
		return nil, err
	}
	return r.row, nil
}

// next finds the next match, and moves the cursor there if a column needs that.
func (r *rowCursor) next() (m match, ok bool, err error) {
	switch {
	case r.plan.RowIDArg != NoArg:
		rowid := value.AffinityInteger.Apply(r.args[r.plan.RowIDArg])
		r.ended = true
		if rowid.IsInt() {
			m.rowid = rowid.Int()
			ok = r.matches.Matches(m.rowid)
		}
	case r.plan.Order == Ascending:
		ok = r.matches.Next()
		m.rowid = r.matches.Rowid()
	default:
		m, ok = r.pop()
		if ok && r.readsCursor && !r.matches.Matches(m.rowid) && r.matches.Err() == nil {
			return m, false, fault.Damaged("the full-text index of %s", r.plan.Name)
		}
	}
	return m, ok, r.matches.Err()
}

func (r *rowCursor) column(i int, m match, texts []value.Value) (value.Value, error) {
	switch c := r.plan.Columns[i]; {
	case c.Kind == RowID:
		return value.NewInt(m.rowid), nil
	case c.Kind == Text && texts != nil:
		return texts[c.Index], nil
	case c.Kind == Places:
		places, err := r.matches.Places()
		return value.NewBlob(string(places)), err
	case r.plan.Order == BestFirst && i == r.plan.Key:
		return value.NewFloat(m.score), nil
	case c.Kind == Score, c.Kind == Rank && r.query != nil:
		score, err := r.matches.BM25(r.weights[i])
		return value.NewFloat(score), err
	}
	return value.Value{}, nil
}

// fetch returns the declared columns of a match, or nil if there is no content.
func (r *rowCursor) fetch(rowid int64) (texts []value.Value, err error) {
	content := r.plan.Content
	switch {
	case content == nil:
		return nil, nil
	case content.Plan != nil:
		r.c.Env.Params[content.Param] = value.NewInt(rowid)
		if err = r.content.Start(); err == nil {
			texts, err = r.content.NextRow()
		}
		for i := range texts {
			texts[i] = texts[i].Clone() // the next start may reuse its memory
		}
	default:
		texts = r.fetchStored(rowid)
	}
	if texts == nil && err == nil {
		return nil, fault.New(fault.Corrupt, "fts5: missing row %d from content table %s", rowid, content.Name)
	}
	return texts, err
}

func (r *rowCursor) fetchStored(rowid int64) []value.Value {
	table := r.c.Tables.Table(r.plan.Content.Table)
	row, found := table.Find(rowid)
	if !found {
		return nil
	}
	for i, column := range r.plan.Content.Columns {
		if column >= 0 {
			r.texts[i] = table.Value(row, column)
		}
	}
	return r.texts
}

func (r *rowCursor) Release() {
	r.index.Release()
	r.releaseQueue()
	if r.content.Cursor != nil {
		r.content.Release()
	}
	clear(r.texts)
	clear(r.row)
}

func (r *rowCursor) Explain() *exec.Node {
	node := r.index.Explain()
	if r.content.Cursor != nil {
		node.Children = append(slices.Clip(node.Children), r.content.Explain())
	}
	return node
}
