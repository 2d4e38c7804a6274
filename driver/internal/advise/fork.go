package advise

import (
	"slices"

	"github.com/aplusdb/aplus/driver/internal/rules"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/layout"
	"github.com/aplusdb/aplus/views"
)

// fork returns the database in a connection of its own, where it has another schema and store.
func fork(env *statement.Env, schema *catalog.Catalog, store *views.Store) *statement.Env {
	state := env.Tx.State
	state.Catalog, state.Store = schema, store
	conn := *env.Connection
	forked := &statement.Env{
		Connection: &conn, Name: env.Name, Tx: env.Tx.Private(state), Mode: env.Mode, Settings: env.Settings,
	}
	conn.Main = forked
	conn.Databases = slices.Clone(env.Databases)
	conn.Databases[slices.Index(env.Databases, env)] = forked
	return forked
}

// forkWith returns a fork that has one more definition, and the index that it defines.
func forkWith(env *statement.Env, entry catalog.Entry) (*statement.Env, error) {
	schema, err := env.Tx.Catalog.Put(entry)
	if err != nil {
		return nil, err
	}
	// The new arrays stay on the heap, where the collector frees them with the fork. The advisor sees to their size.
	store := *env.Tx.Store
	writer := store.Tables.In(spill.Keeping(env.Config.MemoryLimit)).Fork()
	if index := schema.Index(entry.Name); entry.Kind == catalog.IndexKind && index.Method == ast.Ordered {
		table := schema.Table(index.Table)
		def, err := rules.BindIndex(table, index)
		if err != nil {
			return nil, err
		}
		if _, err := writer.CreateIndex(table.ID, def); err != nil {
			return nil, err
		}
	}
	store.Tables = writer.Snapshot()
	built, err := layout.Grant(env.Ctx, schema, &store, store.Design.Wishes, env.Tx.Limits())
	if err != nil {
		return nil, err
	}
	// Queries leave sketches in the indexes that the fork shares with the database, so those are the database's to hold.
	built.Tables = built.Tables.In(env.Tx.Store.Tables.Memory())
	return fork(env, schema, built), nil
}

// withoutEffects returns a library in which the program's functions fail unless they are deterministic. Such a function
// may do anything, and nobody expects ADVISE to do it again.
func withoutEffects(library *function.Library) *function.Library {
	refuse := func(*function.Context, []value.Value) (value.Value, error) {
		return value.Value{}, fault.Errorf("ADVISE calls no function that may have effects")
	}
	for _, f := range library.Functions() {
		if f.Aggregate || f.Deterministic {
			continue
		}
		stub := function.Scalar{Name: f.Name, MinArgs: f.Args, MaxArgs: f.Args, Call: refuse}
		if f.Args < 0 {
			stub.MinArgs, stub.MaxArgs = 0, function.Variadic
		}
		library = library.With(function.ScalarLibrary(stub))
	}
	return library
}
