package engine

import (
	"path/filepath"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/graphcore/fault"
)

// Storage keeps a database in a file.
type Storage interface {
	// Persist records the step from old to next. The writer calls it before publishing next, and an
	// error fails the commit. synchronous is one of dsn's levels.
	Persist(old, next *State, synchronous int) error
	// Refresh returns what another process has committed since current, or else current itself.
	// Any goroutine may call it, each time it takes a snapshot.
	Refresh(current *State) (*State, error)
	// Close is called once, when no transaction is left.
	Close() error
}

// sharedName returns the name under which handles find the same engine, or "" for a private one.
func sharedName(config *dsn.Config) (string, error) {
	switch {
	case config.Shared:
		return "memory:" + config.Path, nil
	case config.Memory:
		return "", nil
	}
	path, err := filepath.Abs(config.Path)
	if err != nil {
		return "", fault.New(fault.CantOpen, "unable to open database file: %v", err)
	}
	return "file:" + path, nil
}

// load gives a new engine its first state and, for a file, its storage and path.
func (e *Engine) load(config *dsn.Config) error {
	if !config.Memory {
		return fault.New(fault.CantOpen, "unable to open database file %q: files are not supported yet; use :memory:", config.Path)
	}
	e.state.Store(EmptyState())
	return nil
}

// Current returns the latest committed state.
func (e *Engine) Current() (*State, error) {
	current := e.state.Load()
	if e.storage == nil {
		return current, nil
	}
	next, err := e.storage.Refresh(current)
	if err != nil {
		return nil, err
	}
	if next != current && !e.state.CompareAndSwap(current, next) {
		return e.Current()
	}
	return next, nil
}

// publish makes next the committed state. The caller is the writer.
func (e *Engine) publish(old, next *State, synchronous int) error {
	if e.storage != nil {
		if err := e.storage.Persist(old, next, synchronous); err != nil {
			return err
		}
	}
	e.state.Store(next)
	return nil
}
