package exporter

import (
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/aplusdb/aplus/graphcore/value"
)

// rowGroupBytes bounds a row group, which the library keeps in memory until it is whole.
const rowGroupBytes = 32 << 20

const secondsPerDay = 24 * 60 * 60

// orderedGroup keeps the order of a result's columns, which a parquet.Group sorts by name.
type orderedGroup struct {
	parquet.Group
	fields []parquet.Field
}

func (g orderedGroup) Fields() []parquet.Field { return g.fields }

func parquetSchema(rows *spool) *parquet.Schema {
	group := parquet.Group{}
	for i, name := range rows.names {
		group[name] = parquet.Optional(parquetType(&rows.columns[i]))
	}
	fields := group.Fields()
	slices.SortFunc(fields, func(a, b parquet.Field) int {
		return slices.Index(rows.names, a.Name()) - slices.Index(rows.names, b.Name())
	})
	return parquet.NewSchema("schema", orderedGroup{group, fields})
}

func parquetType(c *column) parquet.Node {
	switch c.kind() {
	case boolean:
		return parquet.Leaf(parquet.BooleanType)
	case integer:
		return parquet.Leaf(parquet.Int64Type)
	case double:
		return parquet.Leaf(parquet.DoubleType)
	case date:
		return parquet.Date()
	case timestamp:
		return parquet.TimestampAdjusted(parquet.Microsecond, c.zoned)
	case text:
		return parquet.Encoded(parquet.String(), &parquet.Plain) // which every reader knows, unlike the library's default
	}
	return parquet.Encoded(parquet.Leaf(parquet.ByteArrayType), &parquet.Plain)
}

func parquetValue(v value.Value, k kind) parquet.Value {
	switch {
	case k == boolean:
		return parquet.BooleanValue(v.Int() == 1)
	case k == integer:
		return parquet.Int64Value(v.Int())
	case k == double:
		return parquet.DoubleValue(v.AsFloat())
	case k == date:
		t, _, _ := parseTime(v.Str())
		return parquet.Int32Value(int32(t.Unix() / secondsPerDay))
	case k == timestamp:
		t, _, _ := parseTime(v.Str())
		return parquet.Int64Value(t.UnixMicro())
	case k == bytes && v.Kind() == value.Blob:
		return parquet.ByteArrayValue([]byte(v.Str()))
	}
	return parquet.ByteArrayValue([]byte(spell(v)))
}

func (e *export) writeParquet(rows *spool) error {
	kinds := make([]kind, len(rows.columns))
	for i, c := range rows.columns {
		kinds[i] = c.kind()
		if change := c.change(); change != "" {
			e.note("column %s is %s", rows.names[i], change)
		}
	}
	w := parquet.NewWriter(e.out, parquetSchema(rows), parquet.Compression(&parquet.Snappy))
	batch, size := []parquet.Row{make(parquet.Row, len(kinds))}, 0
	err := rows.each(e.ctx, func(row []value.Value, _ int64) error {
		for i, v := range row {
			batch[0][i] = parquet.NullValue().Level(0, 0, i)
			if !v.IsNull() {
				batch[0][i] = parquetValue(v, kinds[i]).Level(0, 1, i)
			}
			size += 8
			if v.Kind() == value.Text || v.Kind() == value.Blob {
				size += len(v.Str())
			}
		}
		if _, err := w.WriteRows(batch); err != nil || size < rowGroupBytes {
			return err
		}
		size = 0
		return w.Flush()
	})
	if err != nil {
		return err
	}
	return w.Close()
}
