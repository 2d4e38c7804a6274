package generate

import (
	"context"
	"slices"

	"github.com/aplusdb/aplus/conformance/internal/dialect"
)

// Shrink returns a shorter script that fails as s did, and its failure. It removes statements,
// rows, columns and conditions until none can go or ctx ends.
func (s Script) Shrink(ctx context.Context, f *Failure) (Script, *Failure) {
	s = slices.Clone(s[:f.at+1])
	s[f.at].modes = nil
	if f.off != "" {
		s[f.at].modes = []string{f.off}
	}
	progress := true
	try := func(candidate Script) bool {
		if ctx.Err() != nil {
			return false
		}
		again, _ := candidate.Run(ctx, nil) // a run that was cut short shows nothing
		if again == nil || again.kind != f.kind || again.at != len(candidate)-1 {
			return false
		}
		s, f, progress = candidate, again, true
		return true
	}
	last := len(s) - 1
	try(append(slices.DeleteFunc(slices.Clone(s[:last]), func(st Statement) bool {
		return st.step().Kind == dialect.Query
	}), s[last]))
	if s.reopens() {
		inMemory := slices.Clone(s)
		for i := range inMemory {
			inMemory[i].reopen = false
		}
		try(inMemory)
	}
	for progress {
		progress = false
		reduce(ctx, s[:len(s)-1], 0, func(rest []Statement) bool { return try(append(slices.Clip(rest), s[len(s)-1])) })
		for i := len(s) - 1; i >= 0; i-- {
			for j, c := range s[i].clauses {
				reduce(ctx, c.items, c.least, func(items []string) bool {
					candidate := slices.Clone(s)
					candidate[i].clauses = slices.Clone(s[i].clauses)
					candidate[i].clauses[j].items = items
					return try(candidate)
				})
			}
		}
	}
	return s, f
}

// reduce offers the items without ever smaller stretches of them, and goes on from each list that is accepted.
func reduce[T any](ctx context.Context, items []T, least int, accept func([]T) bool) {
	for width := len(items); width > 0 && ctx.Err() == nil; width /= 2 {
		for end := len(items); end > 0 && ctx.Err() == nil; end -= width {
			rest := slices.Concat(items[:max(0, end-width)], items[end:])
			if len(rest) >= least && accept(rest) {
				items = rest
			}
		}
	}
}
