// Package sort holds the step that sorts the tuples of a pipeline, with or without a limit. It is the engine's
// inside, not an offered API.
//
// All workers collect tuples, and drop early those that a limit rules out. The leader sorts, and the workers then share
// the sorted places as morsels.
// Steps are immutable. The operator that a step opens belongs to one worker, and so to one goroutine.
package sort
