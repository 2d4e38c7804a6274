package engine

import "context"

// gate is a mutex whose waiters are served in order, and give up when their context ends.
type gate chan struct{}

func newGate() gate { return make(gate, 1) }

func (g gate) tryEnter() bool {
	select {
	case g <- struct{}{}:
		return true
	default:
		return false
	}
}

func (g gate) enter(ctx context.Context) error {
	if g.tryEnter() {
		return nil
	}
	select {
	case g <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// mustEnter is enter for what cannot be given up.
func (g gate) mustEnter() { g <- struct{}{} }

func (g gate) leave() { <-g }
