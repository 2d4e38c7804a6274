package graph

import (
	"slices"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

// In this schema a depot and a port have the same key, and a port has a composite key besides.
const schema = `
CREATE TABLE depot (id INTEGER PRIMARY KEY, name TEXT, parent INT REFERENCES depot);
CREATE TABLE port (id INTEGER PRIMARY KEY, name TEXT, country TEXT, code TEXT, UNIQUE (country, code));
CREATE TABLE road (id INTEGER PRIMARY KEY, a INT REFERENCES depot, b INT REFERENCES depot);
CREATE TABLE serves (id INTEGER PRIMARY KEY, depot INT REFERENCES depot, country TEXT, code TEXT,
  FOREIGN KEY (country, code) REFERENCES port (country, code));
CREATE TABLE link (src, dst);
CREATE VIEW route AS SELECT b AS there, a AS here FROM road;
CREATE PROPERTY GRAPH net VERTEX TABLES (depot, port) EDGE TABLES (road, serves);
CREATE VIEW lane AS SELECT * FROM road;
CREATE PROPERTY GRAPH viewed VERTEX TABLES (depot) EDGE TABLES (lane KEY (id)
  SOURCE KEY (a) REFERENCES depot (id) DESTINATION KEY (b) REFERENCES depot (id));
INSERT INTO depot VALUES (1, 'North', NULL), (2, 'South', 1), (3, 'East', 1), (4, 'West', NULL);
INSERT INTO port VALUES (1, 'Oslo', 'NO', 'OSL');
INSERT INTO road VALUES (1, 1, 2), (2, 2, 3), (3, 1, 2), (4, 3, 99);
INSERT INTO serves VALUES (7, 3, 'NO', 'OSL');
INSERT INTO link VALUES (0.1, x'00'), (x'00', 'a' || char(0) || 'b');`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newFinder(t *testing.T) *Finder {
	t.Helper()
	db, err := database.Open(t.Context(), ":memory:")
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	_, err = db.ExecContext(t.Context(), schema)
	must(t, err)
	f, err := NewFinder(t.Context(), db)
	must(t, err)
	return f
}

type result struct {
	columns []string
	rows    [][]value.Value
}

func (r *result) Columns(names []string) error {
	r.columns = names
	return nil
}

func (r *result) Row(row []value.Value) error {
	r.rows = append(r.rows, slices.Clone(row))
	return nil
}

func sketchOf(t *testing.T, f *Finder, sql string) *Sketch {
	t.Helper()
	var r result
	_, err := f.db.Stream(t.Context(), sql, &r)
	must(t, err)
	parsed, err := sqlfront.Parse(sql)
	must(t, err)
	sketch, err := f.InResult(parsed.Stmt.(*ast.Select), r.columns, r.rows)
	must(t, err)
	return sketch
}

// spell writes the arrows of a sketch, and then its vertices that have none.
func spell(s *Sketch) string {
	if s == nil {
		return ""
	}
	captions, alone := map[string]string{}, map[string]bool{}
	for _, v := range s.Vertices {
		captions[v.ID], alone[v.ID] = v.Caption, true
	}
	var parts []string
	for _, e := range s.Edges {
		parts = append(parts, captions[e.From]+" -"+e.Label+"> "+captions[e.To])
		alone[e.From], alone[e.To] = false, false
	}
	slices.Sort(parts)
	for _, v := range s.Vertices {
		if alone[v.ID] {
			parts = append(parts, v.Caption)
		}
	}
	return strings.Join(parts, "; ")
}

func TestTheEdgesInAResultAreFound(t *testing.T) {
	const (
		northSouth = "North -road> South"
		toOslo     = "East -serves> Oslo; North -road> South; South -road> East"
		path       = "SELECT * FROM GRAPH_TABLE (net MATCH p = ANY SHORTEST (a IS depot WHERE a.id = 1)->+(b IS port) COLUMNS "
		steps      = "SELECT * FROM GRAPH_TABLE (net MATCH (a WHERE a.id = 3)<-[IS road]-{2}() ONE ROW PER STEP (x, e, y) COLUMNS "
	)
	f := newFinder(t)
	for sql, want := range map[string]string{
		"SELECT * FROM road": "East -road> 99; North -road> South; South -road> East",

		"SELECT b, count(*), a FROM road WHERE a = 1 GROUP BY 1, 3": northSouth,
		"SELECT * FROM route WHERE here = 1":                        northSouth,
		"SELECT * FROM serves":                                      "East -serves> Oslo",
		"SELECT * FROM depot":                                       "East -parent> North; South -parent> North; West",
		"SELECT * FROM link":                                        `0.1 -link> X'00'; X'00' -link> a\x00b`,
		"SELECT 1 AS source, 2 AS target":                           "1 -> 2",
		"SELECT a, b + 1 FROM road":                                 "",
		"SELECT a, id FROM road":                                    "",
		"SELECT * FROM port":                                        "",
		"SELECT * FROM sqlite_master":                               "",

		"SELECT r.a, s.a, s.b FROM road r JOIN road s ON s.a = r.b WHERE r.a = 1": northSouth + "; South -road> East",

		"SELECT d.name, r.b FROM depot d LEFT JOIN road r ON r.a = d.id WHERE d.id IN (1, 4)":     northSouth + "; West",
		"SELECT x.name, y.name FROM depot x, road, depot y WHERE x.id = a AND y.id = b AND a = 1": northSouth,
		"SELECT a, b FROM road WHERE a = 1 UNION ALL SELECT b, a FROM road WHERE a = 1":           northSouth,

		`WITH RECURSIVE walk(x, y) AS (SELECT NULL, 1 UNION SELECT a, b FROM walk JOIN road ON a = y WHERE b < 9)
			SELECT * FROM walk`: northSouth + "; South -road> East",
		`SELECT * FROM GRAPH_TABLE (net MATCH (a WHERE a.name = 'East')-(b)
			COLUMNS (a.name, b.name AS other))`: "East -serves> Oslo; South -road> East",
		path + "(vertices(p)))":   toOslo,
		path + "(edges(p) AS e))": toOslo,
		steps + "(e.a, e.b))":     northSouth + "; South -road> East",
		steps + "(x.name, y.id))": northSouth + "; South -road> East",
		"SELECT * FROM GRAPH_TABLE (viewed MATCH p = (a WHERE a.id = 1)->{2}(b) COLUMNS (vertices(p)))": "1 -> 2; 2 -> 3",
		`SELECT v AS stops FROM GRAPH_TABLE (net MATCH p = (a IS depot WHERE a.id = 2)<-[IS road]-(b)
			COLUMNS (vertices(p) AS v))`: northSouth,
	} {
		if got := spell(sketchOf(t, f, sql)); got != want {
			t.Errorf("%s:\n got %s\nwant %s", sql, got, want)
		}
	}
}

func TestAVertexHasOneIDHoweverItIsFound(t *testing.T) {
	f := newFinder(t)
	byKey := sketchOf(t, f, "SELECT * FROM serves").Edges[0]
	byName := sketchOf(t, f, `SELECT d.name, p.name FROM serves s JOIN depot d ON d.id = s.depot
		JOIN port p USING (country, code)`).Edges[0]
	around, err := f.Neighbours(byKey.From)
	must(t, err)
	if byKey != byName || !slices.Contains(around.Edges, byKey) {
		t.Errorf("got %v, %v and %v", byKey, byName, around.Edges)
	}
	if got := spell(around); got != "East -parent> North; East -road> 99; East -serves> Oslo; South -road> East" {
		t.Errorf("East has the edges %s", got)
	}
}

func TestKeysOfAnyKindSurviveTheirID(t *testing.T) {
	f := newFinder(t)
	for _, v := range sketchOf(t, f, "SELECT * FROM link").Vertices {
		around, err := f.Neighbours(v.ID)
		must(t, err)
		if !strings.Contains(spell(around), v.Caption) {
			t.Errorf("%s has the edges %q", v.Caption, spell(around))
		}
	}
}

func TestAnArrowStandsForAllParallelEdges(t *testing.T) {
	f := newFinder(t)
	rows, err := f.EdgeRows(sketchOf(t, f, "SELECT * FROM road WHERE id = 1").Edges[0])
	if err != nil || len(rows.Values) != 2 || !slices.Equal(rows.Columns, []string{"id", "a", "b"}) {
		t.Errorf("got %+v, %v", rows, err)
	}
}

func TestTheNeighboursOfAHubAreCutOff(t *testing.T) {
	f := newFinder(t)
	_, err := f.db.ExecContext(t.Context(), "INSERT INTO road (a, b) SELECT 4, value FROM generate_series(100, 199)")
	must(t, err)
	around, err := f.Neighbours(sketchOf(t, f, "SELECT * FROM road WHERE a = 4").Edges[0].From)
	if err != nil || !around.CutOff || len(around.Edges) != maxNeighbours {
		t.Errorf("got %s, %v", spell(around), err)
	}
}
