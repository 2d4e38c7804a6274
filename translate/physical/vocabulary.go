package physical

import (
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/logical"
)

// vocabularyRows is a guess at the terms of a full-text index.
const vocabularyRows = 10_000

// vocabulary plans a table of fts5vocab. Conditions on its term narrow what it reads, and are still tested afterwards.
func (b *block) vocabulary(index int, f *logical.Function) stage {
	plan, conditions := *f.Vocabulary, b.Where
	if b.Sources[index].Kind != logical.Inner {
		conditions = b.Sources[index].On
	}
	term := expr.NewColumn(index, 0)
	for _, e := range conditions {
		if !e.Op.IsComparison() || e.Collation != value.Binary || e.Affinity.IsNumeric() || !expr.Equal(e.Args[0], term) {
			continue
		}
		bound := e.Args[1]
		if bound.Sources() != 0 || bound.Volatile() || b.program.ReadsOuter(bound) { // the rows must not vary
			continue
		}
		if e.Op == expr.Eq || e.Op == expr.Gt || e.Op == expr.Ge {
			plan.Low = bound
		}
		if e.Op == expr.Eq || e.Op == expr.Lt || e.Op == expr.Le {
			plan.High = bound
		}
	}
	plan.Label = named(f.Table.Name, vocabularyRows)
	return stage{plan: &plan, rows: vocabularyRows, width: f.Width()}
}
