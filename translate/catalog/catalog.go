package catalog

import (
	"maps"
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Catalog is one version of the schema.
type Catalog struct {
	nextID  store.TableID
	objects []Object // in the order of creation
	byName  map[key]Object
	shelf   *Shelf
}

type key struct {
	kind Kind
	name string // in lower case
}

func keyOf(kind Kind, name string) key { return key{kind, value.LowerASCII(name)} }

// SameName reports whether two names are equal but for ASCII letter case.
func SameName(a, b string) bool { return len(a) == len(b) && value.NoCase.CompareText(a, b) == 0 }

// Empty returns a catalog without objects, which knows only the built-in functions.
func Empty() *Catalog { return EmptyOn(nil) }

// EmptyOn returns a catalog without objects, whose definitions may use what is on a shelf.
func EmptyOn(shelf *Shelf) *Catalog {
	return &Catalog{nextID: 1, byName: map[key]Object{}, shelf: shelf}
}

// Shelf returns the catalog's shelf, or nil.
func (c *Catalog) Shelf() *Shelf { return c.shelf }

// Load rebuilds a catalog from its Entries and NextID. Entries that make no schema give fault.Corrupt.
func Load(entries []Entry, nextID store.TableID, shelf *Shelf) (*Catalog, error) {
	c := EmptyOn(shelf)
	c.nextID = max(nextID, 1)
	ids := map[store.TableID]bool{}
	for _, e := range entries {
		var err error
		switch {
		case c.Lookup(e.Kind, e.Name) != nil:
			err = fault.Errorf("%s %s already exists", e.Kind, e.Name)
		case e.Kind == TableKind && (ids[e.ID] || e.ID >= c.nextID):
			err = fault.Errorf("bad table number %d", e.ID)
		default:
			err = c.put(e.Name, e)
		}
		if err != nil {
			return nil, Unreadable(e.Name, err)
		}
		ids[e.ID] = true
	}
	return c, nil
}

// NextID returns an ID that no table of this catalog or its ancestors has had.
func (c *Catalog) NextID() store.TableID { return c.nextID }

// Objects returns all objects in the order of creation. The caller must not change the slice.
func (c *Catalog) Objects() []Object { return c.objects }

// Entries returns the stored form of all objects, in the order of creation.
func (c *Catalog) Entries() []Entry {
	entries := make([]Entry, len(c.objects))
	for i, o := range c.objects {
		entries[i] = o.Stored()
	}
	return entries
}

// Put returns a catalog that holds e, in the place of any object of its kind and name.
func (c *Catalog) Put(e Entry) (*Catalog, error) { return c.Replace(e.Name, e) }

// Replace is like Put for an object that was called oldName until now.
func (c *Catalog) Replace(oldName string, e Entry) (*Catalog, error) {
	next := c.clone()
	if err := next.put(oldName, e); err != nil {
		return nil, err
	}
	return next, nil
}

// Remove returns a catalog without the object, and without the indexes on it.
func (c *Catalog) Remove(kind Kind, name string) *Catalog {
	next := c.clone()
	next.objects = slices.DeleteFunc(next.objects, func(o Object) bool {
		e := o.Stored()
		gone := e.Kind == kind && SameName(e.Name, name)
		if index, ok := o.(*Index); ok && (kind == TableKind || kind == ViewKind) {
			gone = SameName(index.Table, name)
		}
		if gone {
			delete(next.byName, keyOf(e.Kind, e.Name))
		}
		return gone
	})
	return next
}

func (c *Catalog) clone() *Catalog {
	return &Catalog{
		nextID: c.nextID, objects: slices.Clone(c.objects), byName: maps.Clone(c.byName), shelf: c.shelf,
	}
}

// put changes a catalog that nobody else has seen yet.
func (c *Catalog) put(oldName string, e Entry) error {
	o, err := c.parse(e)
	if err != nil {
		return err
	}
	if old := c.Lookup(e.Kind, oldName); old != nil {
		delete(c.byName, keyOf(e.Kind, oldName))
		c.objects[slices.Index(c.objects, old)] = o
	} else {
		c.objects = append(c.objects, o)
	}
	c.byName[keyOf(e.Kind, e.Name)] = o
	c.nextID = max(c.nextID, e.ID+1)
	return nil
}

// Lookup returns the object of the kind and name, or nil.
func (c *Catalog) Lookup(kind Kind, name string) Object { return c.byName[keyOf(kind, name)] }

func named[T Object](c *Catalog, kind Kind, name string) T {
	o, _ := c.Lookup(kind, name).(T)
	return o
}

func all[T Object](c *Catalog) []T {
	var list []T
	for _, o := range c.objects {
		if t, ok := o.(T); ok {
			list = append(list, t)
		}
	}
	return list
}

// Table returns the table with the name, or nil.
func (c *Catalog) Table(name string) *Table { return named[*Table](c, TableKind, name) }

// View returns the plain or materialized view with the name, or nil.
func (c *Catalog) View(name string) *View { return named[*View](c, ViewKind, name) }

// Graph returns the property graph with the name, or nil.
func (c *Catalog) Graph(name string) *Graph { return named[*Graph](c, GraphKind, name) }

// Index returns the index with the name, be it an implicit one, or nil.
func (c *Catalog) Index(name string) *Index {
	if index := named[*Index](c, IndexKind, name); index != nil || !IsReserved(name) {
		return index
	}
	for _, t := range c.Tables() {
		for _, index := range t.Uniques {
			if SameName(index.Name, name) {
				return index
			}
		}
	}
	return nil
}

// Layout returns the RECONFIGURE statement that names the table or, for "", the one without ON; or nil.
// A table's own is always the later of the two.
func (c *Catalog) Layout(table string) *Layout { return named[*Layout](c, LayoutKind, table) }

// Tables returns the tables in the order of creation.
func (c *Catalog) Tables() []*Table { return all[*Table](c) }

// Views returns the plain and materialized views in the order of creation.
func (c *Catalog) Views() []*View { return all[*View](c) }

// Graphs returns the property graphs in the order of creation.
func (c *Catalog) Graphs() []*Graph { return all[*Graph](c) }

// Triggers returns the triggers in the order of creation.
func (c *Catalog) Triggers() []*Trigger { return all[*Trigger](c) }

// Layouts returns the RECONFIGURE statements in force.
func (c *Catalog) Layouts() []*Layout { return all[*Layout](c) }

// Indexes returns the indexes made by CREATE INDEX, of any method, in the order of creation.
func (c *Catalog) Indexes() []*Index { return all[*Index](c) }

// IndexesOn returns all indexes on a table or view in the order of creation, so the implicit ones first.
func (c *Catalog) IndexesOn(name string) []*Index {
	var list []*Index
	if t := c.Table(name); t != nil {
		list = slices.Clone(t.Uniques)
	}
	for _, o := range c.objects {
		if index, ok := o.(*Index); ok && SameName(index.Table, name) {
			list = append(list, index)
		}
	}
	return list
}

// IsReserved reports whether only the engine may give an object the name.
func IsReserved(name string) bool {
	const prefix = "sqlite_"
	return len(name) >= len(prefix) && SameName(name[:len(prefix)], prefix) || SameName(name, "aplus_indexes")
}
