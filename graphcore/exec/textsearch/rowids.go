package textsearch

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// rowIDCursor serves a search of which only the rowids are read, a batch at a time.
type rowIDCursor struct {
	index
	rowids []int64
	batch  exec.Batch
	ended  bool
}

func (r *rowIDCursor) Start() error {
	r.ended = false
	return r.start()
}

func (r *rowIDCursor) Next(most int) (exec.Batch, error) {
	if err := r.c.Err(); err != nil || r.ended {
		return nil, err
	}
	r.rowids = column.Resize(r.rowids, min(most, exec.BatchSize))
	n := r.matches.NextRowids(r.rowids)
	r.ended = n < len(r.rowids)
	if err := r.matches.Err(); err != nil || n == 0 {
		return nil, err
	}
	for i, c := range r.plan.Columns {
		if c.Kind == RowID {
			setIntegers(&r.batch[i], r.rowids[:n])
		} else {
			r.batch[i].Fill(value.Value{}, n)
		}
	}
	return r.batch, nil
}

// setIntegers fills a vector with ascending integers. The least of all would be NULL as a word.
func setIntegers(v *column.Vector, integers []int64) {
	if integers[0] != column.NullWord {
		v.Reset(column.Ints, len(integers))
		copy(v.Words, integers)
		return
	}
	v.Fill(value.NewInt(integers[0]), 1)
	for _, n := range integers[1:] {
		v.AppendValue(value.NewInt(n))
	}
}
