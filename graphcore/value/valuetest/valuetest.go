// Package valuetest supplies tests with awkward values, and with SQLite's answers about them.
//
// Only tests import it, and they register the driver "sqlite3" themselves. An Oracle belongs to one goroutine.
package valuetest

import (
	"database/sql"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/aplusdb/aplus/graphcore/value"
)

// Awkward returns values of every kind that lie on the edges of SQLite's rules.
func Awkward() []value.Value {
	values := []value.Value{{}}
	for _, n := range []int64{
		0, 1, -1, 2, -2, 3, 7, -7, 63, 64, -64, 255, 1234567, 1 << 32, 1<<53 + 1, math.MaxInt64, math.MinInt64,
	} {
		values = append(values, value.NewInt(n))
	}
	for _, f := range []float64{
		0, math.Copysign(0, -1), 1, -1, 0.5, -2.5, 0.1, 1.005, 2.675, 1.0 / 3, -0.0004, 99.995, 1e-5, 1e15, 1e17, 1e100,
		123456.789, 1 << 53, 1 << 63, -(1 << 63), math.MaxFloat64, 5e-324, math.Inf(1), math.Inf(-1),
	} {
		values = append(values, value.NewFloat(f))
	}
	for _, s := range []string{
		"", " ", "a", "A", "a ", "abc", "aBc", "xax", "héllo", "É", "日本😀", "it's", "a\"b\\c\n", "a\x00b", "A\x00c",
		"0", "-0", "1", " 1 ", "+2", "1.0", "1.", ".5", ".", "-", "1e3", "1e", "1e+", "1.5x", "12abc",
		"0x10", "1_0", "4a 4B", "1e999",
		"9223372036854775807", "9223372036854775808", "-9223372036854775808", "-9223372036854775809", "1e18", "inf", "nan",
	} {
		values = append(values, value.NewText(s))
	}
	for _, s := range []string{"", "a", "12", "1.5", "\x00\xff", "héllo"} {
		values = append(values, value.NewBlob(s))
	}
	return values
}

// Pick returns one of the choices.
func Pick[T comparable](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// Oracle is an SQLite database in memory.
type Oracle struct{ db *sql.DB }

// NewOracle returns an empty database that closes when the test ends.
func NewOracle(t testing.TB) *Oracle {
	t.Helper()
	db, err := sql.Open("sqlite3", ":memory:")
	if err != nil {
		t.Fatal(err)
	}
	db.SetMaxOpenConns(1)
	t.Cleanup(func() {
		if err := db.Close(); err != nil {
			t.Error(err)
		}
	})
	return &Oracle{db}
}

// Rows returns SQLite's result of a statement.
func (o *Oracle) Rows(query string, args ...value.Value) (result [][]value.Value, err error) {
	bound := make([]any, len(args))
	for i, v := range args {
		bound[i] = [...]any{nil, v.Int(), v.Float(), v.Str(), []byte(v.Str())}[v.Kind()]
	}
	rows, err := o.db.Query(query, bound...)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }() // Err reports what went wrong
	columns, err := rows.Columns()
	for err == nil && rows.Next() {
		row, cells := make([]value.Value, len(columns)), make([]any, len(columns))
		for i := range row {
			cells[i] = (*cell)(&row[i])
		}
		err = rows.Scan(cells...)
		result = append(result, row)
	}
	if err != nil {
		return nil, err
	}
	return result, rows.Err()
}

// Eval returns SQLite's value of an expression.
func (o *Oracle) Eval(expr string, args ...value.Value) (value.Value, error) {
	rows, err := o.Rows("SELECT "+expr, args...)
	if err != nil {
		return value.Value{}, err
	}
	return rows[0][0], nil
}

type cell value.Value

func (c *cell) Scan(src any) error {
	switch src := src.(type) {
	case int64:
		*c = cell(value.NewInt(src))
	case float64:
		*c = cell(value.NewFloat(src))
	case string:
		*c = cell(value.NewText(src))
	case []byte:
		*c = cell(value.NewBlob(string(src)))
	}
	return nil
}
