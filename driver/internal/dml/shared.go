package dml

import "github.com/aplusdb/aplus/translate/catalog"

// sharedState is what a user's statement has in common with the statements of all the triggers that it fires, directly
// or through other triggers. A statement without triggers has one too, for its sequences.
type sharedState struct {
	// triggers holds those that the statement can fire.
	triggers map[triggerKey]*trigger
	// running holds the triggers under way, the outermost first.
	running []*catalog.Trigger
	// firings counts the runs of triggers, each of which may have changed any row and its number.
	firings int
	// loads says that the statement only inserts, and starts no query once it writes. No plan is then left behind if an
	// outermost trigger gets new automatic lists.
	loads bool
	// sequences are those that the statement and its triggers have used so far.
	sequences []sequence
}
