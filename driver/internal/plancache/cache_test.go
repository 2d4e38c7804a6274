package plancache

import (
	"fmt"
	"testing"

	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/shape"
)

func TestClockKeepsWhatIsRead(t *testing.T) {
	var c Clock[int, int]
	c.Put(0, -1, 4)
	for key := 1; key < 100; key++ {
		if c.Get(0) != -1 {
			t.Fatalf("the entry in use was gone after %d others", key)
		}
		c.Put(key, key, 4)
	}
	if len(c.entries) != 4 || c.Get(99) != 99 || c.Get(1) != 0 {
		t.Errorf("it holds %v", c.entries)
	}
}

// see does with a text what a session does, and returns the text of its template, if it has one.
func see(t *testing.T, c *Cache, sql string) string {
	t.Helper()
	const size = 4
	text := new(shape.Shape)
	text.Read(sql)
	if template := c.Template(sql, text, size); template != nil {
		return template.Source.Text
	}
	parsed, err := sqlfront.Parse(sql)
	if err != nil {
		t.Fatal(err)
	}
	c.Add(sql, text, &Statement{Statement: parsed}, size)
	return ""
}

func TestOnlyLiteralsThatDifferAreLifted(t *testing.T) {
	const start = "SELECT * FROM t WHERE "
	c := new(Cache)
	for _, step := range []struct{ text, template string }{
		{"a = 1 AND b = 'x' LIMIT 1", ""},
		{"a = 1 AND b = 'x' LIMIT 1", ""},
		{"a = 2 AND b = 'x' LIMIT 1", "a = ? AND b = 'x' LIMIT 1"},
		{"a = 3 AND b = 'x' LIMIT 2", ""},
		{"a = 3 AND b = 'y' LIMIT 2", "a = 3 AND b = ? LIMIT 2"},
		{"a = 4 AND b = 'x' LIMIT 1", "a = ? AND b = 'x' LIMIT 1"},
		{"a = 2 AND b = 'y' LIMIT 1", "a = ? AND b = ? LIMIT 1"},
		{"a = 5 AND b = 'x' LIMIT 1", "a = ? AND b = ? LIMIT 1"},
	} {
		want := step.template
		if want != "" {
			want = start + want
		}
		if got := see(t, c, start+step.text); got != want {
			t.Errorf("%s: got the template %q, want %q", step.text, got, want)
		}
	}
}

func TestCacheIsBounded(t *testing.T) {
	c := new(Cache)
	for i := range 200 {
		see(t, c, fmt.Sprintf("SELECT * FROM t%d WHERE a = 1 LIMIT %d", i/20, i))
	}
	if len(c.texts.entries) != 4 || len(c.families.entries) != 4 {
		t.Errorf("it holds %d texts and %d shapes", len(c.texts.entries), len(c.families.entries))
	}
	for _, entry := range c.families.entries {
		if n := len(entry.value.templates); n != maxTemplates {
			t.Errorf("a shape has %d templates", n)
		}
	}
}
