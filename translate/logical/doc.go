// Package logical is a query with its names resolved, and the rewrites that do not depend on costs.
// It is the engine's inside, not an offered API.
//
// A subquery in an expression reads its outer query only through parameters, so an expression can move
// between blocks without a change to the queries inside it. Relations may be shared, and are never
// changed once bound: a rewrite copies what it changes. A Rewriter belongs to one goroutine.
package logical
