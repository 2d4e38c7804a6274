package textsearch

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext"
	"github.com/aplusdb/aplus/graphcore/fulltext/query"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Blobs is a table of a rowid and a blob, as the source of an index.
type Blobs struct{ Table *store.Table }

// Get implements fulltext.Source.
func (b Blobs) Get(id int64) (string, bool) {
	row, found := b.Table.Find(id)
	if !found {
		return "", false
	}
	return b.Table.Value(row, 1).Str(), true
}

// index is the part of a cursor that opens the index and parses the queries. A correlated subquery or a join starts a
// search once for each row, so it keeps whatever the next start has in common with the last.
type index struct {
	plan *Plan
	c    *exec.Context
	args []value.Value

	data    *store.Table
	reader  *fulltext.Reader
	texts   []string // of the queries
	query   *query.Node
	matches *fulltext.Cursor
}

func newIndex(p *Plan, c *exec.Context) index {
	return index{plan: p, c: c, args: make([]value.Value, len(p.Args)), texts: make([]string, len(p.Queries))}
}

// start puts the cursor of matches before the first.
func (x *index) start() error {
	if err := x.c.Env.EvalAll(x.args, x.plan.Args); err != nil {
		return err
	}
	if err := x.parse(); err != nil {
		return err
	}
	if data := x.c.Tables.Table(x.plan.Data); data != x.data {
		reader, err := fulltext.NewReader(x.plan.Config, Blobs{data})
		if err != nil {
			return err
		}
		x.data, x.reader, x.matches = data, reader, nil
	}
	if x.matches == nil {
		x.matches = x.reader.Search(x.query)
	}
	x.matches.Rewind()
	return x.c.Err()
}

func (x *index) parse() error {
	isSame := x.query != nil || len(x.texts) == 0
	for i, q := range x.plan.Queries {
		if text := x.args[q.Arg].AsText(); text != x.texts[i] {
			x.texts[i], isSame = strings.Clone(text), false
		}
	}
	if isSame {
		return nil
	}
	x.query, x.matches = nil, nil
	var all *query.Node
	for i, q := range x.plan.Queries {
		if special, ok := strings.CutPrefix(x.texts[i], "*"); ok {
			return fault.Errorf("unknown special query: %s", strings.TrimSpace(special))
		}
		node, err := query.Parse(&x.plan.Config.Schema, x.texts[i], q.Column)
		if err != nil {
			return err
		}
		if all != nil {
			node = query.Both(all, node)
		}
		all = node
	}
	x.query = all
	return nil
}

// Release lets go of the snapshot.
func (x *index) Release() {
	x.data, x.reader, x.matches = nil, nil, nil
	clear(x.args)
}

// Explain implements exec.Cursor.
func (x *index) Explain() *exec.Node { return x.plan.Node("TextSearch") }
