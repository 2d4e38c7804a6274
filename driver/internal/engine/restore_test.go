package engine

import (
	"testing"

	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
	"github.com/aplusdb/aplus/graphcore/persist/format1"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
	"github.com/aplusdb/aplus/views"
)

// FuzzRestore gives the tables of a real file other schemas. One that is accepted must give sound indexes.
func FuzzRestore(f *testing.F) {
	var stored *format1.Content
	file := dbfile.New(vfs.OS{}, "../../testdata/version1.db")
	defer file.Close()
	err := file.Read(func(u dbfile.Update) error {
		stored = u.Format1
		return nil
	})
	if err != nil {
		f.Fatal(err)
	}
	f.Add(stored.Schema)
	f.Add(stored.Schema[:len(stored.Schema)/2])
	f.Fuzz(func(t *testing.T, schema []byte) {
		state, err := reshape(t.Context(), emptyState(nil, nil, nil), schema, stored.Tables, views.Limits{})
		if err != nil && string(schema) == string(stored.Schema) {
			t.Fatal(err)
		} else if err != nil {
			return
		}
		if problems := state.Store.Check(t.Context()); len(problems) > 0 {
			t.Fatal(problems)
		}
	})
}
