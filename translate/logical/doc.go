// Package logical is a query with its names resolved, and the rewrites that shape its blocks for the optimizer.
// It is the engine's inside, not an offered API.
//
// A Rewriter takes each block through these steps, in this order:
//
//   - RIGHT and FULL joins become left joins (outer.go).
//   - Derived tables merge into the block (flatten.go).
//   - Each full-text table takes its MATCH conditions, or becomes a query of its content (search.go).
//   - EXISTS and IN over one table become semi and anti joins (decorrelate.go).
//   - Other correlated subqueries become joins with derived tables (unnest.go, aggregate.go, exists.go).
//   - An OR over several tables gives up its joins and filters (disjunction.go), and any OR its bounds (keyset.go).
//   - The table of a left join is grouped before the join (eager.go).
//   - Conditions move into the derived tables that remain (pushdown.go).
//   - ORDER BY with LIMIT is repeated in the arms of a union (limit.go).
//
// Unnesting and early grouping pay only for some sizes of tables, so an Estimator weighs them (estimate.go).
// They compute more rows than the query asks for, so they leave alone whatever may fail. No rewrite changes a result.
//
// A subquery in an expression reads its outer query only through parameters, so an expression can move
// between blocks without a change to the queries inside it. Relations may be shared, and are never
// changed once bound: a rewrite copies what it changes. A Rewriter belongs to one goroutine.
package logical
