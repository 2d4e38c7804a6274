package explorer

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const twoVertices = `CREATE TABLE v (id INTEGER PRIMARY KEY, name TEXT);
CREATE TABLE e (src INT REFERENCES v, dst INT REFERENCES v, weight INT);
INSERT INTO v VALUES (1, 'one'), (2, 'two');
INSERT INTO e VALUES (1, 2, 5);`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, name string, writable bool) *Explorer {
	t.Helper()
	e, err := Open(t.Context(), name, writable)
	must(t, err)
	t.Cleanup(func() { must(t, e.Close()) })
	return e
}

// inMemory returns a writable explorer on what a script makes.
func inMemory(t *testing.T, sql string) *Explorer {
	t.Helper()
	e := open(t, ":memory:", true)
	_, err := e.query(t.Context(), script{sql})
	must(t, err)
	return e
}

// serve serves until the test ends, and returns the address.
func serve(t *testing.T, e *Explorer) *url.URL {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	announced, ended := make(chan string, 1), make(chan error)
	go func() {
		ended <- e.Serve(ctx, 0, func(address string) error {
			announced <- address
			return nil
		})
	}()
	t.Cleanup(func() {
		stop()
		must(t, <-ended)
	})
	address, err := url.Parse(<-announced)
	must(t, err)
	return address
}

func TestOnlyTheExplorersOwnPageIsAnswered(t *testing.T) {
	address := serve(t, inMemory(t, twoVertices))
	if address.Hostname() != "127.0.0.1" || len(address.Path) < 26 {
		t.Errorf("the address is %s", address)
	}
	if other := serve(t, inMemory(t, twoVertices)); other.Path == address.Path {
		t.Errorf("two explorers have the token %s", other.Path)
	}
	self, query := "http://"+address.Host, address.Path+"api/query"
	local := "localhost:" + address.Port()
	for _, c := range []struct {
		name, method, path, host, origin string
		want                             int
	}{
		{"the page", "GET", address.Path, address.Host, "", 200},
		{"without the last slash", "GET", strings.TrimSuffix(address.Path, "/"), address.Host, "", 200},
		{"a query", "POST", query, address.Host, self, 200},
		{"as localhost", "POST", query, local, "http://" + local, 200},
		{"the page without the token", "GET", "/", address.Host, "", 403},
		{"a script without the token", "GET", "/main.js", address.Host, "", 403},
		{"a query without the token", "POST", "/api/query", address.Host, self, 403},
		{"a part of the token", "POST", address.Path[:20] + "/api/query", address.Host, self, 403},
		{"another name", "POST", query, "site.example:" + address.Port(), "http://site.example:" + address.Port(), 403},
		{"another port", "GET", address.Path, "127.0.0.1:1", "", 403},
		{"another origin", "POST", query, address.Host, "http://site.example", 403},
		{"an origin on another port", "POST", query, address.Host, "http://127.0.0.1:1", 403},
		{"a hidden origin", "POST", query, address.Host, "null", 403},
		{"no origin", "POST", query, address.Host, "", 403},
		{"a read from another origin", "GET", address.Path + "main.js", address.Host, "http://site.example", 403},
		{"a query by GET", "GET", query, address.Host, "", 404},
		{"a file that is not the page's", "GET", address.Path + "%2e%2e/demo.sql", address.Host, "", 404},
	} {
		request, err := http.NewRequest(c.method, self+c.path, strings.NewReader(`{"sql": "SELECT name FROM v"}`))
		must(t, err)
		request.Host = c.host
		if c.origin != "" {
			request.Header.Set("Origin", c.origin)
		}
		response, err := http.DefaultClient.Do(request)
		must(t, err)
		body, err := io.ReadAll(response.Body)
		must(t, err)
		must(t, response.Body.Close())
		if response.StatusCode != c.want || (c.want != 200 && bytes.Contains(body, []byte("two"))) {
			t.Errorf("%s: got %s: %.80s", c.name, response.Status, body)
		}
		policy := response.Header.Get("Content-Security-Policy")
		if !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
			t.Errorf("%s: the policy is %q", c.name, policy)
		}
	}
}

func TestBadRequestsAreErrors(t *testing.T) {
	address := serve(t, inMemory(t, twoVertices))
	for _, c := range [][2]string{
		{"query", `{"sql": `}, {"query", `{"sql": "-- nothing"}`}, {"plan", `{"sql": "VACUUM"}`},
		{"vertex", `{"id": "7"}`},
		{"neighbours", `{"id": "{\"Table\":\"v\",\"Columns\":[9],\"Kinds\":[1],\"Values\":[\"\"]}"}`},
		{"edge", `{"relation": 99}`}, {"layout", `{"vertices": [null], "edges": [[0, 1]]}`},
		{"layout", `{"vertices": [null` + strings.Repeat(",null", 500) + `]}`},
		{"advise", `{"sql": "DELETE FROM e"}`}, {"query", `{"sql": "` + strings.Repeat(" ", maxRequestBytes) + `"}`},
	} {
		request, err := http.NewRequest("POST", address.String()+"api/"+c[0], strings.NewReader(c[1]))
		must(t, err)
		request.Header.Set("Origin", "http://"+address.Host)
		response, err := http.DefaultClient.Do(request)
		must(t, err)
		var f failure
		must(t, json.NewDecoder(response.Body).Decode(&f))
		must(t, response.Body.Close())
		if response.StatusCode != http.StatusBadRequest || f.Message == "" {
			t.Errorf("%s %.60s: got %s, %+v", c[0], c[1], response.Status, f)
		}
	}
}

func TestAReadOnlyExplorerChangesNoFile(t *testing.T) {
	t.Chdir(t.TempDir())
	writer, err := Open(t.Context(), "test.db", true)
	must(t, err)
	_, err = writer.query(t.Context(), script{twoVertices})
	must(t, err)
	must(t, writer.Close())
	content, err := os.ReadFile("test.db")
	must(t, err)

	// The name asks for all that it can, and gets no more.
	for _, name := range []string{"test.db", "test.db?mode=rwc&_file_access=on"} {
		e := open(t, name, false)
		files, err := filepath.Glob("*")
		must(t, err)
		for _, sql := range []string{
			"INSERT INTO v VALUES (3, 'three')", "WITH x AS (SELECT 1) DELETE FROM e", "UPDATE v SET name = '' RETURNING *",
			"SELECT 1; DROP TABLE e", "CREATE TEMP TABLE t (a)", "EXPLAIN ANALYZE DELETE FROM e", "BEGIN IMMEDIATE",
			"ATTACH 'other.db' AS other", "VACUUM", "VACUUM INTO 'copy.db'", "COPY v TO 'v.csv'", "COPY v FROM 'test.db'",
			"COPY (SELECT 1) TO 'test.db'", "PRAGMA query_only = OFF", "PRAGMA Query_Only(0)", "PRAGMA user_version = 7",
			"PRAGMA main.application_id(7)", "PRAGMA WAL_CHECKPOINT", "EXPLAIN PRAGMA user_version = 7", "REINDEX",
			"RECONFIGURE PRIMARY INDEXES SORT BY eadj.weight",
		} {
			if _, err := e.query(t.Context(), script{sql}); err == nil || err.Error() != errReadOnly.Error() {
				t.Errorf("%s: got %v", sql, err)
			}
		}
		if _, err := e.apply(t.Context(), change{DDL: "CREATE INDEX i ON v (name)"}); err != errReadOnly {
			t.Errorf("applying advice gives %v", err)
		}
		for _, sql := range []string{
			"SELECT * FROM e", "EXPLAIN DELETE FROM e", "EXPLAIN ANALYZE SELECT * FROM e", "ADVISE", "PRAGMA user_version",
			"PRAGMA table_info(v)", "PRAGMA optimizations_off = 'views'",
		} {
			if _, err := e.query(t.Context(), script{sql}); err != nil {
				t.Errorf("%s: %v", sql, err)
			}
		}
		_, _ = e.query(t.Context(), script{"SELECT * FROM pragma_wal_checkpoint"}) // it must not write, whatever it gives
		now, err := os.ReadFile("test.db")
		must(t, err)
		if after, _ := filepath.Glob("*"); !bytes.Equal(now, content) || !slices.Equal(after, files) {
			t.Errorf("%s has changed, or the files %q have become %q", name, files, after)
		}
	}
	if _, err := Open(t.Context(), "missing.db", false); err == nil {
		t.Error("a database that does not exist has been opened")
	}
}

func TestThePlanOfAWriteDoesNotRunIt(t *testing.T) {
	e := inMemory(t, twoVertices)
	p, err := e.plan(t.Context(), script{"DELETE FROM e WHERE weight = 5"})
	must(t, err)
	left, err := e.query(t.Context(), script{"SELECT * FROM e"})
	must(t, err)
	if p.Analyzed || p.Steps[0].Operator != "Delete" || len(left.Rows) != 1 {
		t.Errorf("got %+v, and %d rows are left", p, len(left.Rows))
	}
}

func TestALineOfAPlanIsTakenApart(t *testing.T) {
	s := parseStep("│  └─ Filter a = ' (x)' (estimated rows 1.5e+12, actual rows 7, 1m2.5s, " +
		"view big was passed over: the query does not imply a IN (1, 2), view b was passed over: why)")
	if s.Depth != 2 || s.Operator != "Filter" || s.Detail != "a = ' (x)'" || s.Estimated != "1.5e+12" || s.Actual != "7" ||
		s.Millis != 62500 || s.passedOver["big"] != "the query does not imply a IN (1, 2)" || s.passedOver["b"] != "why" {
		t.Errorf("got %+v", s)
	}
}

func TestTheExplorersLookUpsAreNotAdvisedOn(t *testing.T) {
	e := inMemory(t, twoVertices+`INSERT INTO v SELECT value, 'v' || value FROM generate_series(3, 20000);
		PRAGMA advice_trials = OFF`)
	// Drawing this looks each vertex up by its name, which an index would speed up.
	out, err := e.query(t.Context(), script{"SELECT a.name, b.name FROM e JOIN v a ON a.id = src JOIN v b ON b.id = dst"})
	must(t, err)
	proposals, err := e.advise(t.Context(), script{})
	if out.Graph == nil || len(proposals) > 0 || err != nil {
		t.Errorf("got the graph %v and the advice %+v, %v", out.Graph, proposals, err)
	}
}

func TestAnySchemaIsDrawnWithoutOverlaps(t *testing.T) {
	e := inMemory(t, twoVertices+`CREATE TABLE bare (src, dst); CREATE TABLE alone (a);
		CREATE TABLE orphan (p REFERENCES gone);
		CREATE TABLE tree (id INTEGER PRIMARY KEY, parent REFERENCES tree); CREATE VIRTUAL TABLE words USING fts5 (a);
		CREATE TABLE typed (a REFERENCES v, b REFERENCES v, kind REFERENCES tree)`)
	p, err := e.schema(t.Context(), struct{}{})
	must(t, err)
	var names []string
	for i, a := range p.Boxes {
		names = append(names, a.Name)
		for _, b := range p.Boxes[:i] {
			dx, dy := a.Centre.X-b.Centre.X, a.Centre.Y-b.Centre.Y
			if 2*max(dx, -dx) < a.Size.Width+b.Size.Width && 2*max(dy, -dy) < a.Size.Height+b.Size.Height {
				t.Errorf("%s overlaps %s", a.Name, b.Name)
			}
		}
	}
	want := []string{"v", "e", "bare", "alone", "orphan", "tree", "typed", "vertices of bare"}
	if !slices.Equal(names, want) || len(p.Arrows) != 8 || p.Arrows[7].Label != "kind" {
		t.Errorf("got the boxes %q and the arrows %+v", names, p.Arrows)
	}
	if empty, err := open(t, ":memory:", false).schema(t.Context(), struct{}{}); err != nil || empty.Boxes != nil {
		t.Errorf("an empty database gives %+v, %v", empty, err)
	}
}

func TestAViewCountsAsUsedByAnyOperator(t *testing.T) {
	e := inMemory(t, `CREATE TABLE v (id INTEGER PRIMARY KEY);
		CREATE TABLE e (src INT REFERENCES v, dst INT REFERENCES v, w INT);
		INSERT INTO v SELECT value FROM generate_series(0, 99);
		INSERT INTO e SELECT value % 100, value * value % 101 % 100, value % 97 FROM generate_series(1, 5000);
		CREATE MATERIALIZED VIEW heavy AS SELECT * FROM e WHERE w > 94;
		CREATE MATERIALIZED VIEW heavy_pair AS SELECT a.w FROM e a JOIN e b ON b.src = a.dst WHERE a.w = 3 AND b.w = 4;
		CREATE PROPERTY GRAPH g VERTEX TABLES (v) EDGE TABLES (e)`)
	for sql, want := range map[string]string{
		"SELECT a.src, b.dst FROM e a JOIN e b ON b.src = a.dst WHERE a.w = 3 AND b.w = 4": "heavy_pair",
		`SELECT * FROM GRAPH_TABLE (g MATCH ANY SHORTEST (a WHERE a.id = 1)-[x WHERE x.w > 95]->+(b)
			COLUMNS (b.id))`: "heavy",
		"SELECT sum(w) FROM e heavy": "",
	} {
		p, err := e.plan(t.Context(), script{sql})
		must(t, err)
		for _, view := range p.Views {
			if view.Used != (view.Name == want) {
				t.Errorf("%s: got %+v for the plan %+v", sql, view, p.Steps)
			}
		}
	}
}
