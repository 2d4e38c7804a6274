package browser

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

// rail is a plain schema with foreign keys, and no property graph.
const rail = `
CREATE TABLE zone (id INTEGER PRIMARY KEY, name TEXT);
CREATE TABLE station (id INTEGER PRIMARY KEY, name TEXT, platforms INT, zone INT REFERENCES zone);
CREATE TABLE track (origin INT REFERENCES station, terminus INT REFERENCES station, minutes INT);
INSERT INTO zone VALUES (1, 'Inner'), (2, 'Outer');
INSERT INTO station VALUES (1, 'Airport', 2, 2), (2, 'Bridge', 4, 1), (3, 'Castle', 6, 1), (4, 'Docks', 1, 2);
INSERT INTO track VALUES (1, 2, 12), (2, 3, 5), (3, 4, 7), (2, 4, 20);
`

func (p *tab) expectVertices(want ...string) {
	p.t.Helper()
	if got := slices.Sorted(slices.Values(p.texts(".vertex"))); !slices.Equal(got, want) {
		p.t.Errorf("got the vertices %q, want %q", got, want)
	}
}

func TestTheSchemaIsAPictureThatLeadsToTheRows(t *testing.T) {
	p := open(t, create(t, rail))
	p.expect("#schema .box .title", "zone", "station", "track")
	p.expect("#schema .reference", "zone")
	if from, to := p.find(".box", "platforms"), p.find(".box", "zoneid"); from.X+from.Width >= to.X {
		t.Errorf("station is at %v, and the zone that it references at %v", from, to)
	}
	p.click(".box", "zoneid")
	p.expect("#table td:not(.filler)", "1", "Inner", "2", "Outer")
}

func TestTheEditorShowsErrorsAtTheirPlaceAndKeepsAHistory(t *testing.T) {
	p := open(t, create(t, rail))
	const good = "SELECT 9007199254740993 AS big, NULL, x'00ff', 0.1"
	p.run(good)
	p.expect("#table td:not(.filler)", "9007199254740993", "NULL", "X'00FF'", "0.1")

	p.run("SELECT '🚉';\nSELECT '🚉', nme FROM station")
	p.expect("#error", "Line 2, column 13: no such column: nme")
	p.expect("#highlight mark", "nme")
	p.click("#error", "")
	if after := evaluate[string](p, "sql.value.slice(sql.selectionStart)"); after != "nme FROM station" {
		t.Errorf("the cursor is before %q", after)
	}
	p.run("SELECT * FORM station")
	p.expect("#highlight mark", "FORM")

	p.do(chromedp.Reload())
	p.settle()
	if entries := p.texts("#history button"); len(entries) != 3 || !strings.HasSuffix(entries[0], "failed") {
		t.Errorf("the history is %q", entries)
	}
	p.click("#history button", "big")
	if text := evaluate[string](p, "sql.value"); text != good {
		t.Errorf("the editor holds %q", text)
	}
}

func TestCancelStopsAQueryThatWouldNeverEnd(t *testing.T) {
	p := open(t, create(t, rail))
	p.start("WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n")
	p.waitFor("#cancel:enabled")
	for !strings.HasPrefix(strings.Join(p.texts("#status"), ""), "Running") {
		p.waitFor("#cancel:enabled")
	}
	p.click("#cancel", "")
	p.expect("#status", "Cancelled")
	p.run("SELECT count(*) FROM track") // it gets the one connection only if the other has ended
	p.expect("#table td.number", "4")
}

func TestALargeResultIsCutOffWithANotice(t *testing.T) {
	p := open(t, create(t, rail))
	p.run("WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i AS src, i / 3 AS dst FROM n")
	p.expectHolds("#table .notice", "cut off after 1,000 rows")
	p.click("#tab-graph", "")
	p.expectHolds("#graph .notice", "cut off")
	if n := len(p.texts(".vertex")); n != 300 {
		t.Errorf("%d vertices are drawn", n)
	}
}

func TestAGraphCanBeInspectedAndExpanded(t *testing.T) {
	p := open(t, create(t, rail))
	p.run("SELECT * FROM track WHERE origin = 1")
	p.click("#tab-graph", "")
	p.expectVertices("Airport", "Bridge")

	p.click(".edge", "track")
	p.expect(".inspector dd", "1", "2", "12")
	p.click(".inspector button", "×")
	p.click(".vertex", "Bridge")
	p.expect(".inspector dt", "id", "name", "platforms", "zone")
	p.expect(".inspector dd", "2", "Bridge", "4", "1")

	p.click(".expand", "")
	p.expectVertices("Airport", "Bridge", "Castle", "Docks", "Inner")
	p.expectHolds(".legend", "station", "zone", "5 vertices, 4 arrows")
	p.click(".expand", "")
	p.expect("#graph .notice", "Bridge has no further neighbours.")

	x, y := p.find(".vertex", "Airport").centre()
	p.do(chromedp.MouseClickXY(x, y), chromedp.MouseClickXY(x, y, chromedp.ClickCount(2)))
	p.settle()
	p.expectVertices("Airport", "Bridge", "Castle", "Docks", "Inner", "Outer")
}

func TestAGraphCanBePannedAndZoomed(t *testing.T) {
	p := open(t, create(t, rail))
	p.run("SELECT * FROM track")
	p.click("#tab-graph", "")
	near := func(a, b float64) bool { return math.Abs(a-b) < 2 }
	canvas, start := p.find("#graph", ""), p.find(".vertex", "Castle")

	p.do(chromedp.DragAndDropXY(canvas.X+10, canvas.Y+80, canvas.X+70, canvas.Y+100, 4))
	panned := p.find(".vertex", "Castle")
	if !near(panned.X, start.X+60) || !near(panned.Y, start.Y+20) {
		t.Errorf("a drag by 60, 20 has moved %v to %v", start, panned)
	}

	x, y := panned.centre()
	other := p.find(".vertex", "Airport")
	p.turnWheel(x, y, -300)
	for near(p.find(".vertex", "Airport").X, other.X) { // the wheel's event comes with the next frame
		p.settle()
	}
	zoomed := p.find(".vertex", "Castle")
	spread := (p.find(".vertex", "Airport").X - zoomed.X) / (other.X - panned.X)
	if newX, newY := zoomed.centre(); spread < 1.5 || !near(newX, x) || !near(newY, y) {
		t.Errorf("zooming in on %v has given %v, %.1f times as far from another", panned, zoomed, spread)
	}

	p.click("#graph .zoom button", "Fit")
	if fitted := p.find(".vertex", "Castle"); !near(fitted.X, start.X) || !near(fitted.Width, start.Width) {
		t.Errorf("Fit has put %v at %v", start, fitted)
	}
}

func TestAPathIsDrawn(t *testing.T) {
	p := open(t, create(t, rail+"CREATE PROPERTY GRAPH rail VERTEX TABLES (station) EDGE TABLES (track);"))
	p.run(`SELECT * FROM GRAPH_TABLE (rail
		MATCH p = ANY SHORTEST (a WHERE a.name = 'Airport')->+(b WHERE b.name = 'Docks') COLUMNS (vertices(p)))`)
	p.click("#tab-graph", "")
	p.expectVertices("Airport", "Bridge", "Docks")
	p.click("#objects button", "rail")
	p.expectVertices("Airport", "Bridge", "Castle", "Docks")
}

func TestThePlanHasActualFiguresAndTellsOfViews(t *testing.T) {
	p := open(t, create(t, rail+"CREATE MATERIALIZED VIEW slow AS SELECT * FROM track WHERE minutes > 10;"))
	p.run("SELECT terminus FROM track INDEXED BY slow WHERE origin = 2 AND minutes > 15")
	p.click("#tab-plan", "")
	p.expectHolds("#plan .step", "Extend", "using slow")
	p.expectHolds("#plan tbody tr:first-child td:nth-child(3)", "1")
	p.expectHolds("#plan tbody td:nth-child(4)", "s")
	p.expect("#plan .card .badge", "used")

	p.run("SELECT terminus FROM track WHERE origin = 2 AND minutes > 3")
	p.expect("#plan .card .badge", "not used")
	p.expectHolds("#plan .card .hint", "the query does not imply", "minutes > 10")
}

// readings is large enough to be advised on.
const readings = `CREATE TABLE reading (id INTEGER PRIMARY KEY, sensor INT);
INSERT INTO reading SELECT value, value * 7919 % 20011 FROM generate_series(1, 20000);`

// withoutTrials keeps the advice from depending on the machine.
const withoutTrials = "?_advice_trials=off"

func TestAdviceIsAppliedAndTimed(t *testing.T) {
	db := create(t, readings)
	p := open(t, "--write", db+withoutTrials)
	p.run("SELECT id FROM reading WHERE sensor = 77")
	p.click("#tab-indexes", "")
	for _, button := range []string{"#advise-query", "#advise-all"} {
		p.click(button, "")
		p.expect("#advice pre", "CREATE INDEX reading_by_sensor ON reading (sensor)")
	}
	p.click(".apply", "")
	p.expect(".apply:disabled", "Applied")
	p.expectHolds(".effect", "s before → ", "s after", "WHERE sensor = 77")
	p.expectHolds("#index-list tbody", "reading_by_sensor", "ordered", "20,000", "KB")
	if got := shell(t, db+"?mode=ro", "SELECT name FROM sqlite_master WHERE type = 'index'"); got != "reading_by_sensor" {
		t.Errorf("the file has the indexes %q", got)
	}
}

func TestNothingIsWrittenWithoutTheFlag(t *testing.T) {
	db := create(t, readings)
	p := open(t, db+withoutTrials)
	p.expect("#mode", "read-only")
	p.run("DELETE FROM reading")
	p.expectHolds("#error", "read-only", "--write")
	p.run("SELECT id FROM reading WHERE sensor = 77")
	p.click("#tab-indexes", "")
	p.click("#advise-query", "")
	p.expect(".apply:disabled", "Apply")
	if got := shell(t, db, "SELECT count(*) FROM reading"); got != "20000" {
		t.Errorf("%s rows are left", got)
	}
}

func TestNamesAndValuesStayText(t *testing.T) {
	const (
		table  = `<img src=x onerror=f()>`
		column = `</text><script>f()</script>name`
		name   = `"]; <a href=x>\N&amp;</a>`
		edges  = `<b>"];}`
	)
	quoted := strings.NewReplacer("TABLE_", `"`+table+`"`, "COLUMN_", `"`+column+`"`, "NAME_", "'"+name+"'",
		"EDGES_", "`"+edges+"`")
	p := open(t, create(t, quoted.Replace(`CREATE TABLE TABLE_ (id TEXT PRIMARY KEY, COLUMN_ TEXT);
		CREATE TABLE EDGES_ (a REFERENCES TABLE_, b REFERENCES TABLE_);
		CREATE MATERIALIZED VIEW "<i>" AS SELECT * FROM EDGES_ WHERE a <> '<u>';
		INSERT INTO TABLE_ VALUES ('it''s', NAME_), ('--', char(8238) || 'x');
		INSERT INTO EDGES_ VALUES ('it''s', '--');`)))
	p.expect("#schema .title", table, edges)
	p.expectHolds("#schema .box", column)
	p.click("#objects button", table)
	p.expectHolds("#table", column, name, `\u202ex`)
	p.click("#objects button", edges)
	p.click("#tab-graph", "")
	p.expectVertices(name, `\u202ex`)
	p.click(".vertex", name)
	p.expect(".inspector dd", "it's", name)
	p.click("#tab-plan", "")
	p.expectHolds("#plan", edges, "<i>", "<u>")
	p.click("#tab-indexes", "")
	p.expectHolds("#index-list", edges, "<i>")
	p.run("SELECT [<s>] FROM " + quoted.Replace("TABLE_"))
	p.expectHolds("#error", "<s>")
	const made = "body :is(script, a, b, i, u, s, img:not([src='icon.svg']))"
	if n := evaluate[int](p, "document.querySelectorAll(%q).length", made); n != 0 {
		t.Errorf("the database has made %d elements", n)
	}
	p.forgive("TrustedHTML")
	// Even a mistake in the page's own code could not turn text into markup.
	if !evaluate[bool](p, `(() => { try { sql.innerHTML = "<b>"; return false } catch { return true } })()`) {
		t.Error("the page may set markup from a string")
	}
}

func TestThePageFollowsTheSystemsColours(t *testing.T) {
	p := open(t, create(t, rail))
	for scheme, want := range map[string]string{"light": "rgb(255, 255, 255)", "dark": "rgb(21, 24, 30)"} {
		p.useScheme(scheme)
		if got := evaluate[string](p, "getComputedStyle(document.body).backgroundColor"); got != want {
			t.Errorf("the %s page is %s", scheme, got)
		}
	}
}
