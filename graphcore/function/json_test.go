package function_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

// document returns JSON5 that nests at most that deep.
func (c *checker) document(depth int) string {
	if depth == 0 || c.IntN(5) == 0 {
		return c.pick("null", "true", "false", "0", "-12", "1.50", "1E+2", "9223372036854775808", `""`, `"x"`, `"é\n\u00e9\ud83d\ude00\/"`,
			`'a"b\''`, `"\x41\v\0"`, "\"a\\\nb\t\"", "0x1F", "-0Xa", "+1", ".5", "5.", "-.5e1", "Infinity", "-inf", "NaN")
	}
	object, items := c.IntN(2) == 0, make([]string, c.IntN(4))
	for i := range items {
		items[i] = c.pick("", "", " ", "/* c */", "//\n", "\u00a0")
		if object {
			items[i] += c.pick(`"a"`, `"a"`, `"b"`, `b`, `'c d'`, `"\u0061"`, `""`, `$é_1`) + c.pick(":", " : ")
		}
		items[i] += c.document(depth - 1)
	}
	if object {
		return "{" + strings.Join(items, ",") + "}"
	}
	return "[" + strings.Join(items, ",") + c.pick("", "", "", " ") + "]"
}

func (c *checker) path() value.Value {
	if c.IntN(20) == 0 {
		return text(c.pick("", "a", "$.", "$[", "$[x]", "$a", `$."a`, "$[-1]"))
	}
	return text("$" + c.join(3, ".a", ".a", ".b", `."c d"`, `."\u0062"`, "[0]", "[0]", "[1]", "[#]", "[#-1]", "[9]"))
}

// element returns an SQL value to put in a document. SQLite may take a blob for JSONB, so it is never one.
func (c *checker) element() value.Value {
	if v := c.value(); v.Kind() != value.Blob {
		return v
	}
	return value.NewJSON(`{"z":[1]}`)
}

func TestJSONMatchesSQLite(t *testing.T) {
	c := newChecker(t)
	for range 3000 {
		doc := text(c.document(3))
		c.check(c.pick("json", "json_pretty", "json_valid", "json_type", "json_array_length"), doc)
		c.check(c.pick("json_extract", "json_type", "json_array_length", "json_remove", "->", "->>"), doc, c.path())
		c.check(c.pick("json_extract", "json_remove"), doc, c.path(), c.path())
		c.check(c.pick("->", "->>", "json_pretty", "json_valid"), doc, c.value())
		c.check(c.pick("json_set", "json_insert", "json_replace", "json_array_insert"), doc, c.path(), c.element(), c.path(), c.element())
		c.check("json_patch", doc, text(c.document(3)))
		c.check(c.pick("json_array", "json_object", "json_set"), c.element(), c.element())
		c.check(c.pick("json_quote", "json"), c.element())
	}
	c.check("json_array", value.NewBlob("text"))
}

func TestDamagedJSONMatchesSQLite(t *testing.T) {
	c := newChecker(t)
	for range 6000 {
		doc := []rune(c.document(2))
		at := c.IntN(len(doc))
		damaged := text(string(doc[:at]) + c.pick("", ",", "]", "}", ":", `"`, `\`, "0", ".", "e", "x", " ", "/") + string(doc[at+c.IntN(2):]))
		c.check("json", damaged)
		c.check("json_valid", damaged)
	}
	for _, doc := range []string{"", "[1]", "[1,,2]", `{"é":x}`, `{"a":1`, `["\q"]`, "[01]", "[1]x", `{"a":55,"b":72,,}`, "{1:2}"} {
		c.check("json_error_position", text(doc))
	}
}

func TestJSONDepthIsLimited(t *testing.T) {
	c := newChecker(t)
	for _, depth := range []int{999, 1000, 1001, 1_000_000} {
		doc := text(strings.Repeat("[", depth) + strings.Repeat("]", depth))
		c.check("json", doc)
		c.check("json_set", text("{}"), text("$"+strings.Repeat(".a", depth)), value.NewInt(1))
		if depth <= 1000 {
			c.check("json_set", text("{}"), text("$.a"), value.NewJSON(doc.Str()))
		}
	}
}

func TestJSONTablesMatchSQLite(t *testing.T) {
	c := newChecker(t)
	for range 3000 {
		f, _ := function.LookupTable(c.pick("json_each", "JSON_TREE"))
		args := []value.Value{text(c.document(3)), c.path()}[:1+c.IntN(2)]
		got, gotErr := f.Rows(args)
		want, wantErr := c.oracle.Rows("SELECT *, json, root FROM "+f.Name+placeholders(args), args...)
		if f.Name == "json_tree" && len(args) == 2 && len(got) > 0 && len(want) > 0 {
			want[0][0], want[0][7] = got[0][0], got[0][7] // SQLite garbles the key and path of a nested root
		}
		c.same(fmt.Sprint(f.Name, args), outcome(got, gotErr), outcome(want, wantErr))
	}
}

func TestJSONTreeNamesANestedRoot(t *testing.T) {
	f, _ := function.LookupTable("json_tree")
	rows, err := f.Rows([]value.Value{text(`{"a":[5,6]}`), text("$.a[1]")})
	if got := outcome(rows, err); !strings.HasPrefix(got, "[[1 6 'integer' 6 6 NULL '$.a[1]' '$.a' ") {
		t.Errorf("got %s", got)
	}
}
