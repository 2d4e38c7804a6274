package bulk

import "context"

type unrecordedKey struct{}

// Unrecorded returns a context whose statements ADVISE takes no account of. It is for a tool's own look-ups.
func Unrecorded(ctx context.Context) context.Context {
	return context.WithValue(ctx, unrecordedKey{}, true)
}

// IsUnrecorded reports whether a context comes from Unrecorded.
func IsUnrecorded(ctx context.Context) bool { return ctx.Value(unrecordedKey{}) != nil }
