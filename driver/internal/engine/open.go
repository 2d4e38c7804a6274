package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

// name is that under which an engine was first opened.
type name struct {
	files vfs.FS // nil in memory
	path  string
}

// open holds the engines that handles share.
var open struct {
	sync.Mutex
	engines []*Engine
}

// Open returns the engine of a database, which the caller must release with the config's mode.
// A handle that may write waits while another process has the file's lock.
func Open(ctx context.Context, config *dsn.Config) (*Engine, error) {
	if config.Shared {
		return find(name{path: config.Path}, config), nil
	}
	if config.Memory {
		return find(name{}, config), nil
	}
	path, err := config.Files.Resolve(config.Path)
	if err != nil {
		return nil, vfs.OpenError(err)
	}
	deadline := time.Now().Add(milliseconds(config.BusyTimeout))
	for {
		e := find(name{config.Files, path}, config)
		err := e.storage.attach(ctx, config, path)
		if err == nil {
			return e, nil
		}
		e.forget()
		if errors.Is(err, errOtherFile) {
			continue
		}
		if !errors.Is(err, vfs.ErrLocked) || !time.Now().Before(deadline) {
			return nil, err
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(5 * time.Millisecond):
		}
	}
}

// find adds a reference to the engine with a name, which is made empty if there is none.
//
// An engine that writes a file is known by that file, whatever its name is now. One that only reads follows its name
// to whichever file has it.
func find(n name, config *dsn.Config) *Engine {
	open.Lock()
	defer open.Unlock()
	writes := func(e *Engine) bool { return e.storage != nil && e.storage.locked.Load() }
	i := slices.IndexFunc(open.engines, func(e *Engine) bool { return e.name.files == n.files && writes(e) && e.IsAt(n.path) })
	if i < 0 {
		i = slices.IndexFunc(open.engines, func(e *Engine) bool {
			return e.name.files == n.files && !writes(e) && cmp.Or(e.Path(), e.name.path) == n.path
		})
	}
	var e *Engine
	if i >= 0 {
		e = open.engines[i]
		e.Shelf.Offer(config.Library)
	} else {
		e = newEngine(n, config)
	}
	if i < 0 && n != (name{}) {
		open.engines = append(open.engines, e)
	}
	e.references++
	return e
}

// forget drops a reference.
func (e *Engine) forget() {
	open.Lock()
	e.references--
	last := e.references == 0
	if last {
		open.engines = slices.DeleteFunc(open.engines, func(other *Engine) bool { return other == e })
	}
	open.Unlock()
	if last {
		e.close()
	}
}
