// Package scan holds the steps that bring a source into a pipeline without lists: scans of tables and vertices, lookups
// of keys, ranges of ordered indexes, and the rows of other plans. It is the engine's inside, not an offered API.
//
// The first step of a pipeline divides its range into morsels, which the workers share.
// Steps are immutable. The operator that a step opens belongs to one worker, and so to one goroutine.
package scan
