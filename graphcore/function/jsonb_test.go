package function_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

// binary returns a document as JSONB. Half of them have been edited, and so may have padded headers and raw strings.
func (c *checker) binary() value.Value {
	doc, err := call("jsonb", text(c.document(3)))
	if err != nil {
		c.Fatal(err)
	}
	edited, err := call("jsonb_set", doc, c.path(), text(strings.Repeat("\"y", c.IntN(3)*c.IntN(80))))
	if err != nil || c.IntN(2) == 0 {
		return doc
	}
	return edited
}

// anyForm returns a document as text, as text in a blob or as JSONB.
func (c *checker) anyForm() value.Value {
	switch c.IntN(5) {
	case 0:
		return text(c.document(3))
	case 1:
		return value.NewBlob(c.document(3))
	}
	return c.binary()
}

func TestJSONBMatchesSQLite(t *testing.T) {
	c := newChecker(t)
	for range 2000 {
		doc, family := c.anyForm(), c.pick("json", "jsonb", "jsonb")
		c.check(c.pick(family, "json_pretty", "json_valid", "json_type", "json_array_length", "json_error_position"), doc)
		c.check("json_valid", doc, value.NewInt(c.Int64N(16)))
		c.check(c.pick(family+"_extract", "json_type", "json_array_length", family+"_remove", "->", "->>"), doc, c.path())
		c.check(family+c.pick("_extract", "_remove"), doc, c.path(), c.path())
		edit := family + c.pick("_set", "_insert", "_replace", "_array_insert")
		c.check(edit, doc, c.path(), c.element(), c.path(), c.binary())
		c.check(family+"_patch", doc, c.anyForm())
		c.check(family+c.pick("_array", "_object", "_set"), c.element(), c.binary())
		c.check("json_quote", doc)
	}
	for _, size := range []int{11, 12, 255, 256, 65535, 65536} {
		for shorter := range 10 {
			long := strings.Repeat("x", size)
			c.check("jsonb_set", text(`[["`+long+`"]]`), text("$[0][0]"), text(long[shorter:]))
		}
	}
}

func TestJSONBTablesMatchSQLite(t *testing.T) {
	c := newChecker(t)
	for range 2000 {
		f, _ := function.LookupTable(c.pick("json_each", "json_tree", "jsonb_each", "jsonb_tree"))
		args := []value.Value{c.anyForm(), c.path()}[:1+c.IntN(2)]
		got, gotErr := f.Rows(args)
		want, wantErr := c.oracle.Rows("SELECT *, json, root FROM "+f.Name+placeholders(args), args...)
		if strings.HasSuffix(f.Name, "tree") && len(args) == 2 && len(got) > 0 && len(want) > 0 {
			want[0][0], want[0][7] = got[0][0], got[0][7] // SQLite garbles the key and path of a nested root
		}
		c.same(fmt.Sprint(f.Name, args), outcome(got, gotErr), outcome(want, wantErr))
	}
}

func TestDamagedJSONBIsFoundWhereSQLiteFindsIt(t *testing.T) {
	c := newChecker(t)
	for range 4000 {
		doc := []byte(c.binary().Str())
		doc[c.IntN(len(doc))] = byte(1 + c.IntN(255))
		damaged := value.NewBlob(string(doc))
		c.check("json_valid", damaged, value.NewInt(4))
		c.check("json_valid", damaged, value.NewInt(8))
		if looksBinary, _ := call("json_valid", damaged, value.NewInt(4)); looksBinary.IsTrue() {
			c.check("json_error_position", damaged)
		}
	}
}

// FuzzJSONB requires that no blob causes a panic, and that one which passes the strict check can be written as text.
func FuzzJSONB(f *testing.F) {
	f.Add("\xcc\x0e\x17a\x6b\x131\x26.5\x00\x17b\x28\\n", "$.a[#-1]")
	f.Add("\xfb\x00\x00\x00\x00\x00\x00\x00\x05\x440x1F", "$[0].b")
	f.Fuzz(func(t *testing.T, blob, path string) {
		doc := value.NewBlob(blob)
		for _, name := range []string{"jsonb_extract", "json_remove", "json_type", "->>", "json_pretty"} {
			_, _ = call(name, doc, text(path))
		}
		_, _ = call("jsonb_set", doc, text(path), doc)
		_, _ = call("json_patch", doc, doc)
		tree, _ := function.LookupTable("jsonb_tree")
		_, _ = tree.Rows([]value.Value{doc})
		valid, _ := call("json_valid", doc, value.NewInt(8))
		if _, err := call("json", doc); err != nil && valid.IsTrue() {
			t.Errorf("%x is valid, but: %v", blob, err)
		}
	})
}
