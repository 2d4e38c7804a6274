package engine

import (
	"context"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/layout"
	"github.com/aplusdb/aplus/views"
)

// save puts a state on a medium. Anybody may call it.
func save(s *State, medium segment.Medium, scratch *spill.Arena) (_ segment.Manifest, err error) {
	defer fault.Catch(fault.Trap(), &err)
	w := segment.NewWriter(medium, scratch)
	w.Text(string(encodeSchema(s)))
	s.Store.Save(w)
	s.version.checkWhole()
	return w.Manifest, nil
}

// load returns the state that a manifest describes. It keeps the known catalog if that is the same.
func load(
	ctx context.Context, m segment.Manifest, v *version, mem *spill.Arena, known *catalog.Catalog, limits views.Limits,
) (_ *State, err error) {
	defer fault.Catch(fault.Trap(), &err)
	r := segment.NewReader(m, mem)
	schema := []byte(r.Text())
	loaded, wishes := views.Load(r)
	if err := r.Finish(); err != nil {
		return nil, fault.Damaged("the manifest: %v", err)
	}
	s, err := decodeSchema(schema, known)
	if err != nil {
		return nil, err
	}
	tables, err := conform(ctx, loaded.Tables, s.Catalog)
	if err != nil {
		return nil, err
	}
	s.version = v
	s.Store, err = layout.Adopt(ctx, s.Catalog, loaded, wishes, tables, limits)
	return s, err
}

// freeze returns a state with the same content as s that lies in segments: those of a checkpoint, which it seals, or
// else of the heap. It first merges what is due and rearranges the indexes with some wear, unless that is Fresh.
// The caller unpins the result. Anybody may call it.
func (e *Engine) freeze(
	ctx context.Context, s *State, c *dbfile.Checkpoint, wear adjacency.Wear, limits views.Limits,
) (frozen *State, err error) {
	var v *version
	defer func() {
		if err != nil {
			v.unpin()
		}
	}()
	defer fault.Catch(fault.Trap(), &err)
	scratch := spill.New(limits.Memory)
	defer scratch.Release()
	saved := s.Store
	if wear > adjacency.Fresh {
		saved, err = saved.Compact(ctx, scratch, limits, wear)
		if err != nil {
			return nil, err
		}
	}
	var medium segment.Medium = segment.Heap{}
	if c != nil {
		medium = c
	}
	manifest, err := save(s.with(saved), medium, scratch)
	if err != nil {
		return nil, err
	}
	mem := s.Store.Tables.Memory()
	if c != nil {
		stored, err := c.Seal(manifest)
		if err != nil {
			return nil, err
		}
		v = e.storage.newVersion(stored, limits.Memory)
		mem = v.mem
	}
	frozen, err = load(ctx, manifest, v, mem, s.Catalog, limits)
	if err != nil {
		return nil, err
	}
	frozen.commits, frozen.Store.Wear = s.commits, saved.Wear
	frozen.Store.Inherit(saved, s.Store)
	return frozen, nil
}

// keepPlans gives a state that was loaded the design of the one that it stands for, which is the same but for its number.
func keepPlans(frozen, original *State) {
	if original.Store.Design != nil {
		frozen.Store.Design = original.Store.Design
	}
}

// checkpoint writes a state to the file as segments, and makes it the committed one. The caller has the turn.
func (e *Engine) checkpoint(ctx context.Context, s *State, plan dbfile.Plan, limits views.Limits) error {
	e.stopCompaction()
	plan.Origin = s.Origin
	c, err := e.storage.file.Begin(ctx, plan)
	if err != nil {
		return err
	}
	defer c.Close()
	// A commit leaves all merging to the background.
	wear := s.Store.Wear
	if plan.Commit {
		wear = adjacency.Fresh
	}
	frozen, err := e.freeze(ctx, s, c, min(wear, adjacency.Used), limits)
	if err != nil {
		return err
	}
	defer frozen.version.unpin()
	if err := c.Publish(); err != nil {
		return err
	}
	keepPlans(frozen, s)
	frozen.Origin = c.Origin()
	e.setState(frozen)
	return nil
}

// checkpointCurrent is checkpoint for the committed state.
func (e *Engine) checkpointCurrent(ctx context.Context, plan dbfile.Plan, limits views.Limits) error {
	e.stopCompaction()
	s := e.state.Load()
	return e.checkpoint(ctx, s.with(e.bestStore(s)), plan, limits)
}

// mend gives a file that a failure has left unfit the committed state again. The caller has the turn.
func (e *Engine) mend(limits views.Limits) error {
	if e.storage == nil || !e.storage.file.Unfit() {
		return nil
	}
	return e.checkpointCurrent(context.Background(), dbfile.Plan{}, limits)
}

// settle readies the file for being unlocked. No transaction writes.
func (e *Engine) settle(limits views.Limits) error {
	e.AwaitCompaction()
	e.turn.mustEnter()
	defer e.turn.leave()
	e.stopBackground()
	// A log that would take long to replay is not left to the next reader. The commits stand whatever becomes of this.
	const shortLog = 64 << 10 // bytes
	if size, appended := e.storage.file.LogSize(); appended && (size > shortLog || e.state.Load().Store.Wear == adjacency.Worn) {
		_ = e.checkpointCurrent(context.Background(), dbfile.Plan{}, limits)
	}
	return e.mend(limits)
}

// Checkpoint turns the file's log into segments. It waits for the writer, unless that is the transaction itself.
// The database is in a file, and the caller's reference may write.
func (t *Tx) Checkpoint(ctx context.Context) error {
	e := t.engine
	if t.Writer == nil {
		if err := e.lock(ctx, t.settings.BusyTimeout); err != nil {
			return err
		}
		defer e.unlock()
	}
	e.stopCompaction()
	s := e.state.Load()
	if size, _ := e.storage.file.LogSize(); size == 0 && (e.storage.file.Appendable() || s.Store.Design == nil) {
		return e.mend(t.Limits())
	}
	err := e.checkpointCurrent(ctx, dbfile.Plan{}, t.Limits())
	if err != nil {
		_ = e.mend(t.Limits())
	}
	return err
}
