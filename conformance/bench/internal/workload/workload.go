// Package workload holds the benchmark's queries and views. The queries are plain SQL that all three
// databases run unchanged. It is the inside of the benchmark, and immutable.
package workload

import (
	_ "embed"
	"regexp"
	"slices"
	"strings"
)

// Query is a named statement. A lookup has one parameter, the key of an account.
type Query struct {
	Name, SQL string
}

// IsLookup reports whether the query takes a key.
func (q Query) IsLookup() bool { return strings.Contains(q.SQL, "?") }

var (
	//go:embed transfers.sql
	transfers string
	//go:embed others.sql
	others string

	// Transfers are the queries on the transfer graph that all databases are compared by.
	Transfers = parse(transfers)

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
	Tuned = Named("recent_2hop", "recent_diamond", "same_city_fan", "same_city_cycle", "flow_3hop", "flow_4hop", "large_chain")
)
