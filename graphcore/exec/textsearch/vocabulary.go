package textsearch

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fulltext"
	"github.com/aplusdb/aplus/graphcore/fulltext/query"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Grain says what a row of a vocabulary stands for.
type Grain uint8

// The grains, with their columns.
const (
	ByTerm       Grain = iota // term, doc, cnt
	ByColumn                  // term, col, doc, cnt
	ByOccurrence              // term, doc, col, offset
)

// Vocabulary gives the terms of an index in order, as a table of fts5vocab does.
type Vocabulary struct {
	exec.Label
	Config *fulltext.Config
	Data   store.TableID
	Grain  Grain
	// Low and High are optional, and read no column. If one is a text, no term beyond it is wanted.
	Low, High *expr.Expr
}

// Open implements exec.Plan.
func (p *Vocabulary) Open(c *exec.Context) exec.Cursor {
	return exec.Batched(c, &vocabularyCursor{plan: p, c: c})
}

type vocabularyCursor struct {
	plan   *Vocabulary
	c      *exec.Context
	reader *fulltext.Reader
	from   string // the least term that is left
	high   value.Value

	term        string
	occurrences []fulltext.Occurrence
	at          int     // the next occurrence or column
	tallies     []tally // by column
	row         []value.Value
}

// tally counts the documents and the occurrences of a term.
type tally struct{ documents, occurrences, lastRowid int64 }

func (v *vocabularyCursor) Start() (err error) {
	var bounds [2]value.Value
	for i, e := range []*expr.Expr{v.plan.Low, v.plan.High} {
		if e != nil && err == nil {
			bounds[i], err = v.c.Env.Eval(e)
		}
	}
	if err != nil {
		return err
	}
	v.from, v.high = "", bounds[1]
	if bounds[0].Kind() == value.Text {
		v.from = bounds[0].Str()
	}
	v.occurrences, v.tallies, v.at = v.occurrences[:0], v.tallies[:0], 0
	v.reader, err = fulltext.NewReader(v.plan.Config, Blobs{v.c.Tables.Table(v.plan.Data)})
	return err
}

func (v *vocabularyCursor) NextRow() (row []value.Value, err error) {
	for {
		if v.plan.Grain == ByOccurrence {
			row = v.nextOccurrence()
		} else {
			row = v.nextTally()
		}
		if err := v.c.Err(); err != nil || row != nil {
			return row, err
		}
		v.term, v.occurrences, err = v.reader.Term(v.from, v.occurrences)
		if err != nil || len(v.occurrences) == 0 || v.high.Kind() == value.Text && v.term > v.high.Str() {
			return nil, err
		}
		v.from, v.at = v.term+"\x00", 0
		v.count()
	}
}

// count tallies the term's occurrences: by column, or all under the first.
func (v *vocabularyCursor) count() {
	v.tallies = append(v.tallies[:0], make([]tally, len(v.plan.Config.Columns))...)
	for _, o := range v.occurrences {
		t := &v.tallies[0]
		if v.plan.Grain == ByColumn && v.plan.Config.Detail != query.DetailNone {
			t = &v.tallies[o.Column]
		}
		if t.documents == 0 || t.lastRowid != o.Rowid {
			t.documents++
		}
		t.occurrences++
		t.lastRowid = o.Rowid
	}
}

func (v *vocabularyCursor) nextTally() []value.Value {
	for v.at < len(v.tallies) {
		column, t := v.at, v.tallies[v.at]
		v.at++
		if t.documents == 0 {
			continue
		}
		v.row = append(v.row[:0], value.NewText(v.term))
		if v.plan.Grain == ByColumn {
			v.row = append(v.row, v.columnName(column))
		}
		v.row = append(v.row, value.NewInt(t.documents), v.detailed(t.occurrences))
		return v.row
	}
	return nil
}

// nextOccurrence passes over those that the table's detail option does not tell from the one before.
func (v *vocabularyCursor) nextOccurrence() []value.Value {
	for detail := v.plan.Config.Detail; v.at < len(v.occurrences); {
		o, before := v.occurrences[v.at], v.occurrences[max(v.at-1, 0)]
		v.at++
		if v.at == 1 || detail == query.DetailFull || o.Rowid != before.Rowid ||
			detail == query.DetailColumns && o.Column != before.Column {
			v.row = append(v.row[:0],
				value.NewText(v.term), value.NewInt(o.Rowid), v.columnName(o.Column), v.detailed(int64(o.Offset)))
			return v.row
		}
	}
	return nil
}

func (v *vocabularyCursor) columnName(column int) value.Value {
	if v.plan.Config.Detail == query.DetailNone {
		return value.Value{}
	}
	return value.NewText(v.plan.Config.Columns[column])
}

// detailed returns a number that SQLite knows only under detail=full.
func (v *vocabularyCursor) detailed(n int64) value.Value {
	if v.plan.Config.Detail != query.DetailFull {
		return value.Value{}
	}
	return value.NewInt(n)
}

func (v *vocabularyCursor) Release() { *v = vocabularyCursor{plan: v.plan, c: v.c} }

func (v *vocabularyCursor) Explain() *exec.Node { return v.plan.Node("Vocabulary") }
