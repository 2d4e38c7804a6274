package engine

import (
	"testing"

	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/views"
)

// FuzzRestore gives the tables of a real file other schemas. One that is accepted must give sound indexes.
func FuzzRestore(f *testing.F) {
	var stored dbfile.Content
	file := dbfile.New(vfs.OS{}, "../../testdata/version1.db")
	defer file.Close()
	err := file.Read(func(content dbfile.Content, _ dbfile.Step) (*store.Snapshot, error) {
		stored = content
		return content.Tables, nil
	})
	if err != nil {
		f.Fatal(err)
	}
	f.Add(stored.Schema)
	f.Add(stored.Schema[:len(stored.Schema)/2])
	f.Fuzz(func(t *testing.T, schema []byte) {
		state, err := restore(t.Context(), EmptyState(), dbfile.Content{Schema: schema, Tables: stored.Tables}, dbfile.Reloaded, views.Limits{})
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
