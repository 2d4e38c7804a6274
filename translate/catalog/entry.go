package catalog

import (
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

// Kind is the kind of an object. Database files store these numbers.
type Kind uint8

// The kinds of object.
const (
	TableKind Kind = iota + 1
	IndexKind
	ViewKind
	GraphKind
	LayoutKind
	TriggerKind
)

// String returns the word for the kind in sqlite_master and in messages.
func (k Kind) String() string {
	if k < TableKind || k > TriggerKind {
		return "unknown"
	}
	return [...]string{"table", "index", "view", "graph", "layout", "trigger"}[k-TableKind]
}

// Entry is the stored form of an object.
type Entry struct {
	Kind Kind
	// Name is the object's name. That of a layout is its table's, or "" for the one without ON.
	Name string
	// ID is set for tables only.
	ID store.TableID
	// SQL is the defining statement, as sqlite_master shows it.
	SQL string
}

// Object is a *Table, *FullText, *Vocabulary, *Index, *View, *Graph, *Layout or *Trigger.
type Object interface {
	// Stored returns the object's entry.
	Stored() Entry
}

// Stored implements Object for the types that embed an Entry.
func (e Entry) Stored() Entry { return e }

// View is a plain or materialized view.
type View struct {
	Entry
	Def *ast.CreateView
}

// Graph is a property graph.
type Graph struct {
	Entry
	Def *ast.CreateGraph
}

// Layout is a RECONFIGURE PRIMARY INDEXES statement that is in force.
type Layout struct {
	Entry
	Def *ast.Reconfigure
}

// Trigger is a trigger. Only one in the database temp may be on a table of another database.
type Trigger struct {
	Entry
	Def *ast.CreateTrigger
}

// parse makes the object that e defines. c holds the objects before it.
func (c *Catalog) parse(e Entry) (Object, error) {
	parsed, err := sqlfront.Parse(e.SQL)
	if err != nil {
		return nil, err
	}
	switch def := parsed.Stmt.(type) {
	case *ast.CreateTable:
		if e.Kind == TableKind && def.As == nil && def.Name.Name.Name == e.Name {
			return newTable(e, def, c.shelf)
		}
	case *ast.CreateVirtualTable:
		if e.Kind == TableKind && def.Name.Name.Name == e.Name {
			return newVirtualTable(e, def)
		}
	case *ast.CreateIndex:
		if e.Kind == IndexKind && def.Name.Name.Name == e.Name {
			return c.newIndex(e, def)
		}
	case *ast.CreateView:
		if e.Kind == ViewKind && def.Name.Name.Name == e.Name {
			return &View{e, def}, nil
		}
	case *ast.CreateGraph:
		if e.Kind == GraphKind && def.Name.Name.Name == e.Name {
			return &Graph{e, def}, nil
		}
	case *ast.CreateTrigger:
		if e.Kind == TriggerKind && def.Name.Name.Name == e.Name {
			return &Trigger{e, def}, nil
		}
	case *ast.Reconfigure:
		if e.Kind == LayoutKind && SameName(def.Table.Name.Name, e.Name) {
			return &Layout{e, def}, nil
		}
	}
	return nil, fault.Errorf("the statement does not define %s %s", e.Kind, e.Name)
}
