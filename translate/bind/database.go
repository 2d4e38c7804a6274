package bind

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// The names of the databases that every connection has.
const (
	Main = "main"
	Temp = "temp"
)

// Database is one of a connection's databases.
type Database struct {
	Name    string
	Catalog *catalog.Catalog
}

// Schema is what names are resolved against.
//
// A query runs on the tables and lists of one database, its home. The tables of the others are guests there: they get
// numbers behind the home's own, and bring their ordered indexes but no lists.
type Schema struct {
	// Catalog and Name are the home's. An empty Name is Main.
	Catalog *catalog.Catalog
	Name    string
	// Databases holds all of them, in the order in which a name is looked for. It is nil if the home is the only one.
	Databases []Database
	// Within, if set, is the database that all names lie in, as those of its views and triggers do.
	Within string
	// Library has the functions and collations.
	Library *function.Library
	// Virtual, if set, returns the table of that name whose rows an exec.Host gives, or nil.
	Virtual func(name string) *Virtual

	ofGraph bool // what is bound is a view that is an element of a property graph
}

// Guest is a table that a query reads in another database than its home.
type Guest struct {
	Database string
	Table    store.TableID // there
}

// WrongHome is the error of a query that needs the lists of another database than its home.
type WrongHome struct{ Database string }

func (WrongHome) Error() string { return "a query can read the property graphs of only one database" }

func (s *Schema) home() Database { return Database{cmp.Or(s.Name, Main), s.Catalog} }

// Inside returns the schema for the SQL of an object of a database. Only those of Temp may name other databases.
func (s Schema) Inside(database string) Schema {
	s.Within = database
	if database == Temp {
		s.Within = ""
	}
	return s
}

// With returns the schema in which a database has another catalog.
func (s Schema) With(database string, c *catalog.Catalog) Schema {
	if database == s.home().Name {
		s.Catalog = c
	}
	s.Databases = slices.Clone(s.Databases)
	for i, db := range s.Databases {
		if db.Name == database {
			s.Databases[i].Catalog = c
		}
	}
	return s
}

// visible returns the databases that a name with a qualifier, which may be zero, can lie in.
func (s *Schema) visible(qualifier ast.Ident) []Database {
	all := s.Databases
	if all == nil {
		all = []Database{s.home()}
	}
	wanted := cmp.Or(s.Within, qualifier.Name)
	if wanted == "" && qualifier.IsZero() {
		return all
	}
	i := slices.IndexFunc(all, func(db Database) bool { return catalog.SameName(db.Name, wanted) })
	if i < 0 {
		return nil
	}
	return all[i : i+1]
}

// Find returns the object of one of some kinds that a name stands for, or nil.
func (s *Schema) Find(name ast.ObjectName, kinds ...catalog.Kind) (Database, catalog.Object) {
	for _, db := range s.visible(name.Schema) {
		for _, kind := range kinds {
			if object := db.Catalog.Lookup(kind, name.Name.Name); object != nil {
				return db, object
			}
		}
	}
	return Database{}, nil
}

// FindTable returns the table or view that a name stands for, or nil.
func (s *Schema) FindTable(name ast.ObjectName) (Database, catalog.Object) {
	return s.Find(name, catalog.TableKind, catalog.ViewKind)
}

// Spell returns a name for the message that there is no such table.
func (s *Schema) Spell(name ast.ObjectName) string {
	if name.Schema.IsZero() {
		name.Schema.Name = s.Within
	}
	return dotted(name.Schema, name.Name)
}

// enter returns a table of a database with the number that it has in the query, and notes that the query reads it.
func (b *binder) enter(db Database, t *catalog.Table) *catalog.Table {
	if db.Name == b.home().Name {
		b.read(t)
		return t
	}
	guest := Guest{db.Name, t.ID}
	if !slices.Contains(b.guests, guest) {
		b.guests = append(b.guests, guest)
	}
	renumbered := *t
	renumbered.ID = b.Catalog.NextID() + store.TableID(slices.Index(b.guests, guest))
	return &renumbered
}

// read notes that the query reads a table of its home.
func (b *binder) read(t *catalog.Table) {
	if !slices.Contains(b.tables, t.ID) {
		b.tables = append(b.tables, t.ID)
	}
}

// columnsRead returns where to mark the columns that the query reads of a table.
func (b *binder) columnsRead(t *catalog.Table) []bool {
	if b.columns == nil {
		b.columns = map[*catalog.Table][]bool{}
	}
	if b.columns[t] == nil {
		b.columns[t] = make([]bool, t.Width())
	}
	return b.columns[t]
}
