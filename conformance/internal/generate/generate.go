// Package generate makes random graph databases, workloads and queries from a seed, checks them
// against SQLite, and shrinks a script that fails. It is the inside of conformance.
//
// A script depends on its seed alone. Its results are fixed by SQL: reals are multiples of a
// quarter wherever they are summed, no subquery cuts through ties, and writes name their keys.
// Calls share nothing, so they may run at once.
//
// New makes schemas that declare a graph, with views and layouts. Everyday makes schemas that declare nothing,
// with the keys, times and amounts of applications; its sums are compared with a tolerance.
// Program makes triggers, on tables in several databases.
package generate

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/exec"
)

// Size is the scale of a generated database.
type Size int

// The sizes, by the most edges in a table. Medium crosses the engine's batches; Large, its blocks.
const (
	Tiny   Size = 30
	Small  Size = 300
	Medium Size = 3000
	Large  Size = 30000
)

type generator struct {
	*rand.Rand
	size   Size
	script Script
	next   *Statement // collects the arguments of the statement being made
	names  int
	// parameters is the share of that statement's constants that become parameters.
	parameters float64

	// repeats says that queries are repeated between changes, with their cached plans. They then
	// run in one mode, since a change of mode drops the plans.
	repeats   bool
	durable   bool // the database is a file that is reopened now and then
	enforcing bool // foreign keys were turned on
	queries   []Statement

	odd    float64 // the share of values of an unexpected type
	nulls  float64
	tables []*table
	edges  []*table
	views  []*view
	orders []order
	drops  []string // statements that drop what was created
	levels []string // the open transaction and its savepoints
}

// New returns the script of a seed.
func New(seed uint64, size Size) Script {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, uint64(size))), size: size, next: new(Statement)}
	g.odd, g.nulls = pick(g, 0, 0, 0.001, 0.08), pick(g, 0, 0, 0.03, 0.03, 0.1, 0.1, 0.4)
	g.repeats, g.durable = g.chance(0.5), g.chance(0.3)
	g.schema()
	for range pick(g, 0, 0, 1, 3) {
		g.tune()
	}
	g.load()
	for range g.IntN(5) {
		g.tune()
	}
	for range 60 {
		g.act()
	}
	g.say(integrityCheck)
	return g.script
}

// act adds one piece of the workload.
func (g *generator) act() {
	switch n := g.IntN(100); {
	case n < 55:
		g.query()
		return
	case n < 78:
		g.write()
	case n < 87:
		g.tune()
	case n < 94:
		g.transact()
	case n < 96:
		g.alter()
	case n < 97 && g.repeats:
		g.say("PRAGMA optimizations_off = '%s'", g.switches(pick(g, 0, 0.2)))
	default:
		g.next.reopen = g.durable
		g.say(integrityCheck)
		if g.durable {
			g.levels = nil
		}
	}
	if g.repeats {
		g.script = append(g.script, some(g, 0.5, g.queries[max(0, len(g.queries)-4):])...)
	}
}

// transact opens or ends a transaction or a savepoint.
func (g *generator) transact() {
	if len(g.levels) == 0 {
		g.levels = []string{""}
		g.say("BEGIN")
		return
	}
	switch at := g.IntN(len(g.levels)); {
	case g.chance(0.4):
		g.levels = append(g.levels, g.name("sp"))
		g.say("SAVEPOINT %s", g.levels[len(g.levels)-1])
	case at == 0:
		g.levels = nil
		g.say("%s", pick(g, "COMMIT", "ROLLBACK"))
	case g.chance(0.7):
		g.say("ROLLBACK TO %s", g.levels[at])
		g.levels = g.levels[:at+1]
	default:
		g.say("RELEASE %s", g.levels[at])
		g.levels = g.levels[:at]
	}
}

// modes returns the sets of optimizations to turn off for one query.
func (g *generator) modes() []string {
	switch {
	case g.repeats:
		return nil
	case g.size >= Medium:
		return []string{pick(g, "views", "parallel"), g.switches(pick(g, 0.1, 0.3, 0.7))}
	}
	return []string{g.switches(pick(g, 0.1, 0.3)), pick(g, "views", "all", g.switches(0.7))}
}

// switches lists each optimization with probability p.
func (g *generator) switches(p float64) string {
	names := exec.SwitchNames()
	if g.size >= Medium { // without these, a subquery takes quadratic time
		names = slices.DeleteFunc(names, func(name string) bool { return name == "decorrelate" || name == "graph_joins" })
	}
	return strings.Join(some(g, p, names), ",")
}

// emit ends the statement being made.
func (g *generator) emit(clauses ...clause) {
	g.next.clauses = clauses
	g.script, g.next, g.parameters = append(g.script, *g.next), new(Statement), 0
}

func (g *generator) say(format string, args ...any) { g.emit(fixed(format, args...)) }

func (g *generator) name(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

func (g *generator) chance(p float64) bool { return g.Float64() < p }

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

// some keeps each item with probability p.
func some[T any](g *generator, p float64, items []T) []T {
	return slices.DeleteFunc(slices.Clone(items), func(T) bool { return !g.chance(p) })
}

func shuffled[T any](g *generator, items []T) []T {
	items = slices.Clone(items)
	g.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

// several makes between least and most items.
func several[T any](g *generator, least, most int, item func() T) []T {
	items := make([]T, least+g.IntN(most-least+1))
	for i := range items {
		items[i] = item()
	}
	return items
}

func commas(items []string) string { return strings.Join(items, ", ") }
