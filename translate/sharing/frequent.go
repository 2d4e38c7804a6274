package sharing

import (
	"math/rand/v2"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

const (
	// sampleSize is that of the optimizer, so a value that this sample misses would not stand out there either.
	sampleSize = 512
	// frequentFactor is how many times more rows than the optimizer expects make a value frequent.
	frequentFactor = 4
)

// frequentValues is a set of values, as one comparison sees them.
type frequentValues struct {
	affinity  value.Affinity
	collation value.Collation
	hashes    map[uint64]bool
}

func (f *frequentValues) hash(v value.Value) uint64 {
	return value.Hash(f.affinity.Apply(v), f.collation)
}

func (f *frequentValues) has(v value.Value) bool { return f.hashes[f.hash(v)] }

// sampleFrequent returns the values that the subject of a comparison takes far more often than a plan would expect.
func sampleFrequent(table *store.Table, subject, comparison *expr.Expr) *frequentValues {
	f := &frequentValues{affinity: comparison.Affinity, collation: comparison.Collation, hashes: map[uint64]bool{}}
	counts := map[uint64]int{}
	sampled := 0
	row := &tableRow{table: table}
	env := expr.Env{Row: row}
	for _, at := range sampleRows(table) {
		row.at = at
		if v, err := env.Eval(subject); err == nil && !v.IsNull() {
			counts[f.hash(v)]++
			sampled++
		}
	}
	// The optimizer expects a column's values to be equally frequent, and those of any other expression to be rare.
	expected := 1
	if subject.Op == expr.Column && sampled > 0 {
		expected = sampled / len(counts)
	}
	for hash, count := range counts {
		if count > frequentFactor*expected {
			f.hashes[hash] = true
		}
	}
	return f
}

// sampleRows cuts a table into equal stretches, and returns one row from each unless that row is deleted.
func sampleRows(table *store.Table) (rows []uint32) {
	random := rand.New(rand.NewPCG(1, 1))
	length := uint64(table.Len())
	stretches := min(sampleSize, length)
	for i := range stretches {
		from, to := i*length/stretches, (i+1)*length/stretches
		row := uint32(from + random.Uint64N(to-from))
		if table.Live(row) {
			rows = append(rows, row)
		}
	}
	return rows
}

// tableRow is an expr.Row for an expression with one source.
type tableRow struct {
	table *store.Table
	at    uint32
}

func (r *tableRow) Column(_, index int) value.Value { return r.table.Value(r.at, index) }
