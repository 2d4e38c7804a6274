// Package catalog holds the schema: tables, indexes, views, triggers, property graphs and
// the layouts of primary indexes. It is the engine's inside, not an offered API.
//
// A catalog is nothing but a list of entries, each the SQL text that defines one
// object, and what that text parses to. So the offsets in an object's syntax
// tree point into its own SQL, a database file stores the entries alone, and
// ALTER TABLE is an edit of the text. The catalog checks what a definition says
// of itself; expressions and references to other objects are left to the binder.
//
// A Catalog and everything reachable from it is immutable and may be shared by
// goroutines. A change makes a new Catalog, which shares the unchanged objects,
// so pointer equality tells that an object is the same. Names match without
// regard to ASCII letter case.
package catalog
