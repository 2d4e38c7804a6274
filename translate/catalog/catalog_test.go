package catalog_test

import (
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/translate/catalog"
)

var entries = []catalog.Entry{
	{Kind: catalog.TableKind, Name: "V", ID: 1, SQL: "CREATE TABLE V (name TEXT UNIQUE, id INTEGER PRIMARY KEY)"},
	{Kind: catalog.TableKind, Name: "e", ID: 4, SQL: "CREATE TABLE e (src REFERENCES v, dst REFERENCES v (name), bad REFERENCES v (nosuch))"},
	{Kind: catalog.IndexKind, Name: "i", SQL: "CREATE INDEX i ON E (dst)"},
	{Kind: catalog.ViewKind, Name: "m", SQL: "CREATE MATERIALIZED VIEW m AS SELECT * FROM e"},
	{Kind: catalog.IndexKind, Name: "b", SQL: "CREATE INDEX b ON m (dst) USING BITMAP"},
	{Kind: catalog.GraphKind, Name: "g", SQL: "CREATE PROPERTY GRAPH g VERTEX TABLES (v)"},
	{Kind: catalog.LayoutKind, SQL: "RECONFIGURE PRIMARY INDEXES SORT BY vnbr.ID"},
}

func load(t *testing.T) *catalog.Catalog {
	c, err := catalog.Load(entries, 7, nil)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestLoadEqualsPutting(t *testing.T) {
	put := catalog.Empty()
	for _, e := range entries {
		var err error
		if put, err = put.Put(e); err != nil {
			t.Fatal(err)
		}
	}
	loaded := load(t)
	if !reflect.DeepEqual(put.Objects(), loaded.Objects()) || !slices.Equal(loaded.Entries(), entries) {
		t.Error("the catalogs differ")
	}
	if put.NextID() != 5 || loaded.NextID() != 7 {
		t.Errorf("next IDs are %d and %d", put.NextID(), loaded.NextID())
	}
}

func TestChangesLeaveTheOldCatalog(t *testing.T) {
	old := load(t)
	next := old.Remove(catalog.TableKind, "E")
	if old.Table("e") == nil || old.Index("I") == nil {
		t.Error("the old catalog changed")
	}
	if next.Table("e") != nil || next.Index("i") != nil || next.Index("b") == nil || next.Table("v") != old.Table("v") {
		t.Errorf("left: %v", next.Entries())
	}
}

func TestReferenced(t *testing.T) {
	c := load(t)
	for i, want := range [][]int{{1}, {0}, nil} {
		if _, got := c.Referenced(c.Table("e").ForeignKeys[i]); !slices.Equal(got, want) {
			t.Errorf("key %d references columns %v, want %v", i, got, want)
		}
	}
}

func TestLoadRefusesDamage(t *testing.T) {
	for _, bad := range []catalog.Entry{
		entries[0],
		{Kind: catalog.TableKind, Name: "x", ID: 4, SQL: "CREATE TABLE x (a)"},
		{Kind: catalog.TableKind, Name: "x", ID: 7, SQL: "CREATE TABLE x (a)"},
		{Kind: catalog.TableKind, Name: "x", ID: 5, SQL: "CREATE TABLE y (a)"},
		{Kind: catalog.IndexKind, Name: "x", SQL: "CREATE INDEX x ON nosuch (a)"},
		{Kind: catalog.ViewKind, Name: "x", SQL: "CREATE VIEW x"},
		{Kind: 99, Name: "x", SQL: "SELECT 1"},
	} {
		_, err := catalog.Load(append(slices.Clip(entries), bad), 7, nil)
		if f, ok := errors.AsType[*fault.Error](err); !ok || f.Code != fault.Corrupt {
			t.Errorf("%v: got %v", bad, err)
		}
	}
}
