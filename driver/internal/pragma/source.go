package pragma

import (
	"cmp"
	"context"
	"slices"

	"github.com/aplusdb/aplus/graphcore/function"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// source is what reports are made from: one database of a connection.
type source struct {
	engine.State
	*connection
	name, path string
	settings   dsn.Settings
	// foreignCommits counts the commits of other connections.
	foreignCommits uint64
	// qualified says that the statement names the database. If not, a report on all of them is meant.
	qualified bool
}

// connection is what the sources of a connection share.
type connection struct {
	ctx      context.Context
	library  *function.Library
	describe func(name string) *bind.Virtual
	// databases are in the order in which names are looked for.
	databases []*source
}

func connectionOf(conn *statement.Connection) *connection {
	c := &connection{
		ctx: conn.Ctx, library: conn.Library(), describe: conn.System.Describe,
	}
	for _, db := range conn.Databases {
		if !db.Tx.Idle() {
			db.Use()
		}
		c.databases = append(c.databases, &source{
			State: db.Tx.State, connection: c, name: db.Name, path: db.Tx.Engine().Path(),
			settings: *db.Settings, foreignCommits: db.Tx.ForeignCommits(),
		})
	}
	return c
}

// source returns the database that a report with an argument is about. Without a name, that is the first that has an
// object called as the argument, or else main.
func (c *connection) source(database, arg string) (*source, error) {
	for _, db := range c.databases {
		if database == "" && db.has(arg) {
			return db, nil
		}
	}
	for _, db := range c.databases {
		if catalog.SameName(db.name, cmp.Or(database, bind.Main)) {
			named := *db
			named.qualified = database != ""
			return &named, nil
		}
	}
	if catalog.SameName(database, bind.Temp) { // it has not been needed yet
		settings := c.databases[0].settings.ForAttached()
		return &source{State: engine.Empty(), connection: c, name: bind.Temp, settings: settings, qualified: true}, nil
	}
	return nil, fault.Errorf("unknown database %s", value.NewText(database).Literal())
}

func (s *source) has(name string) bool {
	c := s.Catalog
	return c != nil && name != "" && (c.Lookup(catalog.TableKind, name) != nil || c.View(name) != nil || c.Index(name) != nil)
}

// meant returns the databases that a report on whole databases covers, in the order of their numbers.
func (s *source) meant() []*source {
	if s.qualified {
		return []*source{s}
	}
	all := slices.Clone(s.databases)
	if all[0].name == bind.Temp {
		all[0], all[1] = all[1], all[0]
	}
	return all
}

// names returns what the SQL of the database's views is resolved against.
func (s *source) names() bind.Schema {
	schema := bind.Schema{Catalog: s.Catalog, Name: s.name, Library: s.library, Virtual: s.describe}
	for _, db := range s.databases {
		schema.Databases = append(schema.Databases, bind.Database{Name: db.name, Catalog: db.Catalog})
	}
	return schema
}
