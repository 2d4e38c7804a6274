// Package views defines materialized views as A+ indexes, keeps all graph indexes current, and proves when a query
// may use one.
//
// It is part of the engine's inside. A Store is a snapshot of the tables with the indexes that its Design
// asks for; the indexes always hold exactly what their definitions give on those tables. Advance derives
// the next Store from the difference between two snapshots: by delta queries for small changes, and
// by merging a table and building its indexes in bulk for large ones. Compact tidies up when small ones have piled up.
//
// Stores and designs are immutable and safe for any number of readers. Only the one writer calls Advance or
// Redesign. Anybody may call Derive, Compact or Vacuum.
package views
