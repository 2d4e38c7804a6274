package generate

import (
	"fmt"
	"math"
	"slices"

	"github.com/aplusdb/aplus/conformance/internal/result"
)

// table is a table and what the generator remembers of its rows.
type table struct {
	name  string
	kind  keyKind
	key   []*column // empty if it has none
	links []*link   // of an edge table, the first two are its source and destination
	props []*column
	body  string // of its CREATE TABLE
	rows  int    // rows with a number below this have been inserted, and perhaps deleted
}

// link is a reference to the key of a table.
type link struct {
	columns  []*column
	to       *table
	declared bool
	hub      float64 // the share of rows that refer to the first row
	fanout   float64 // the expected number of rows that refer to one row
}

// schema creates the vertex and edge tables, and perhaps tables around them.
func (g *generator) schema() {
	edges := int(g.size) / pick(g, 1, 1, 1, 2)
	population := edges / pick(g, 1, 2, 3, 3, 5)
	var place *table
	if g.chance(0.5) {
		place = g.create(g.newTable("place", pick(g, keyKinds...), 1+g.IntN(6), g.textColumn("city")))
	}
	var vertices []*table
	for _, name := range pick(g, []string{"v"}, []string{"v"}, []string{"v", "u"}) {
		t := g.newTable(name, pick(g, keyKinds...), population, g.labelColumn(), g.textColumn("city"),
			g.integerColumn("score"))
		if place != nil {
			t.links = []*link{g.newLink(t, "home", place, true)}
		}
		vertices = append(vertices, g.create(t))
	}
	for i, name := range []string{"e", "f", "g"}[:len(vertices)+g.IntN(2)] {
		from, to := vertices[0], vertices[min(i, len(vertices)-1)]
		if i == 2 {
			from = pick(g, vertices...)
		}
		g.edges = append(g.edges, g.create(g.newEdges(name, from, to, edges/(i+1))))
	}
	if target := g.edges[0]; target.key != nil && g.chance(0.3) {
		note := g.newTable("note", denseKey, edges/2, g.integerColumn("score"))
		note.links = []*link{g.newLink(note, "about", target, true)}
		g.create(note)
	}
}

func (g *generator) newTable(name string, kind keyKind, rows int, props ...*column) *table {
	t := &table{name: name, kind: kind, props: props, rows: rows}
	for i, declared := range kind.declared {
		t.key = append(t.key, &column{
			name: []string{"id", "id2"}[i], declared: declared, draw: func() cell { return kind.of(g.row(t))[i] },
		})
	}
	return t
}

func (g *generator) newEdges(name string, from, to *table, rows int) *table {
	t := g.newTable(name, pick(g, denseKey, denseKey, denseKey, textKey), rows, g.integerColumn("amt"),
		g.integerColumn("day"))
	t.props = append(t.props, some(g, 0.6, []*column{
		g.labelColumn(), g.textColumn("tag"), g.realColumn("w"), g.extremeColumn("big"),
	})...)
	if g.chance(0.15) {
		t.key = nil
	}
	declared := len(from.key)+len(to.key) > 2 || from != to || g.chance(0.8)
	names := pick(g, [2]string{"src", "dst"}, [2]string{"src", "dst"}, [2]string{"srcID", "dstID"},
		[2]string{"source", "target"})
	t.links = []*link{g.newLink(t, names[0], from, declared), g.newLink(t, names[1], to, declared)}
	return t
}

func (g *generator) newLink(t *table, name string, to *table, declared bool) *link {
	l := &link{to: to, declared: declared, fanout: float64(t.rows) / float64(to.rows)}
	if g.chance(0.35) {
		l.hub = min(0.3, pick(g, 20.0, 100, 1500)/float64(t.rows+1))
	}
	for i, key := range to.key {
		c := &column{name: name + []string{"", "2"}[i], declared: key.declared, draw: key.draw}
		if g.chance(0.07) {
			c.declared = pick(g, "INTEGER", "TEXT", "REAL", "", "TEXT COLLATE NOCASE")
		}
		l.columns = append(l.columns, c)
	}
	return l
}

func (g *generator) create(t *table) *table {
	var columns, constraints []string
	for _, c := range t.columns() {
		columns = append(columns, c.name+" "+c.declared)
	}
	suffix := ""
	if t.key != nil {
		kind := pick(g, "PRIMARY KEY", "PRIMARY KEY", "PRIMARY KEY", "PRIMARY KEY", "UNIQUE")
		constraints = append(constraints, fmt.Sprintf("%s (%s)", kind, names(t.key)))
		if kind != "UNIQUE" && g.chance(0.1) {
			suffix = " WITHOUT ROWID"
		}
	}
	action := pick(g, "", "", " ON DELETE CASCADE", " ON DELETE SET NULL ON UPDATE CASCADE")
	for _, l := range t.links {
		if l.declared {
			constraints = append(constraints, fmt.Sprintf("FOREIGN KEY (%s) REFERENCES %s (%s)%s", names(l.columns),
				l.to.name, names(l.to.key), action))
		}
	}
	t.body = fmt.Sprintf("(%s)%s", commas(append(columns, constraints...)), suffix)
	g.say("CREATE TABLE %s %s", t.name, t.body)
	g.tables = append(g.tables, t)
	return t
}

func (t *table) columns() []*column {
	columns := slices.Clone(t.key)
	for _, l := range t.links {
		columns = append(columns, l.columns...)
	}
	return append(columns, t.props...)
}

func names(columns []*column) string {
	var list []string
	for _, c := range columns {
		list = append(list, c.name)
	}
	return commas(list)
}

// row returns the number of a row: mostly one that exists, often the hub, seldom one yet to come.
func (g *generator) row(t *table) int {
	if g.chance(0.1) {
		return pick(g, 0, 0, 1, t.rows, t.rows+1)
	}
	return g.IntN(t.rows)
}

// reference returns values for the columns of a link.
func (g *generator) reference(l *link) result.Row {
	i := g.IntN(l.to.rows + 1 + l.to.rows/30)
	if g.chance(l.hub) {
		i = 0
	}
	key := l.to.kind.of(i)
	switch at := g.IntN(len(key)); {
	case g.chance(g.nulls / 4):
		key[at] = cell{}
	case g.chance(g.odd):
		key[at] = pick(g, g.respell(key[at]), g.respell(key[at]), g.oddValue())
	}
	return key
}

// newRow returns row i of a table. An edge may reuse the ends of recent ones,
// so that even a sparse graph has cycles.
func (g *generator) newRow(t *table, i int, recent *[]result.Row) (row result.Row) {
	if t.key != nil {
		row = t.kind.of(i)
	}
	for _, l := range t.links {
		key := g.reference(l)
		if len(t.links) == 2 && t.links[0].to == t.links[1].to && len(*recent) > 0 && g.chance(0.3) {
			key = pick(g, (*recent)[max(0, len(*recent)-4):]...)
		}
		row, *recent = append(row, key...), append(*recent, key)
	}
	for _, c := range t.props {
		row = append(row, g.value(c))
	}
	return row
}

// mostHops returns how many edges a pattern may have before its matches become too many.
func (g *generator) mostHops() int {
	rows, fanout, hub := 0.0, 0.0, 0.0
	for _, t := range g.edges {
		for _, l := range t.links {
			rows, fanout, hub = max(rows, float64(t.rows)), max(fanout, l.fanout), max(hub, l.hub*float64(t.rows))
		}
	}
	hops := 2
	for hops < 6 && rows*math.Pow(fanout+1, float64(hops))+math.Pow(hub+fanout, float64(hops+1)) < 300_000 {
		hops++
	}
	return hops
}
