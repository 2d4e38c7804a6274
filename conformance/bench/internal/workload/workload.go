// Package workload holds the benchmark's queries and views. The queries are plain SQL that all three
// databases run unchanged. It is the inside of the benchmark, and immutable.
package workload

import (
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Query is a named statement. A lookup takes the key of a vertex, as its one parameter or written into its text.
type Query struct {
	Name, SQL string
}

// IsLookup reports whether the query takes a key.
func (q Query) IsLookup() bool { return strings.Contains(q.SQL, "?") || q.WritesKey() }

// keyMark is where a lookup has its key written in.
const keyMark = "{key}"

// WritesKey reports whether the query is a lookup that cannot be prepared, since its key is part of its text.
func (q Query) WritesKey() bool { return strings.Contains(q.SQL, keyMark) }

// WithKey returns the text with a key as a literal. The key is an integer, or a string without quotes.
func (q Query) WithKey(key any) string {
	literal := fmt.Sprint(key)
	if _, isText := key.(string); isText {
		literal = "'" + literal + "'"
	}
	if q.WritesKey() {
		return strings.ReplaceAll(q.SQL, keyMark, literal)
	}
	return strings.NewReplacer("?1", literal, "?", literal).Replace(q.SQL)
}

var (
	//go:embed transfers.sql
	transfers string
	//go:embed others.sql
	others string
	//go:embed messages.sql
	messages string

	// Transfers are the queries on the transfer graph that all databases are compared by.
	Transfers = parse(transfers)
	// Messages are those on the everyday schema.
	Messages = parse(messages)

	all = slices.Concat(Transfers, parse(others))
)

var entry = regexp.MustCompile(`(?ms)^-- name: (\w+)\s+(.*?);`)

func parse(text string) (queries []Query) {
	for _, match := range entry.FindAllStringSubmatch(text, -1) {
		queries = append(queries, Query{match[1], match[2]})
	}
	return queries
}

// Named returns the queries or definitions with some names. It panics if one is missing.
func Named(names ...string) []Query {
	queries := make([]Query, len(names))
	for i, name := range names {
		queries[i] = all[slices.IndexFunc(all, func(q Query) bool { return q.Name == name })]
	}
	return queries
}

// Views are the views that were written for the transfer queries, and Tuned the queries that they are meant for.
var (
	Views = Named("by_day", "by_city", "money_flow", "large_usd")
	Tuned = Named("recent_2hop", "recent_diamond", "same_city_fan", "same_city_cycle", "flow_3hop",
		"flow_4hop", "large_chain")
)
