package column_test

import (
	"testing"

	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

func TestSnapshotsOutliveTheBlocksThatACopyFills(t *testing.T) {
	var snapshots []*column.Column
	c := new(column.New(nil))
	for _, rows := range []int{column.BlockSize, 5, 3*column.BlockSize - 5, 2*column.BlockSize + 7, column.BlockSize} {
		for range rows {
			c.Append(value.NewInt(int64(c.Len()) * 3))
		}
		// A version that is rolled back writes other values in the same places.
		abandoned := *c
		abandoned.Detach()
		for range 2 * column.BlockSize {
			abandoned.Append(value.NewInt(-1))
		}
		snapshots, c = append(snapshots, c), new(*c)
	}
	for i, snapshot := range snapshots {
		for row := range uint32(snapshot.Len()) {
			if got := snapshot.Value(row); got.Int() != int64(row)*3 {
				t.Fatalf("snapshot %d has %s in row %d", i, got.Literal(), row)
			}
		}
	}
}
