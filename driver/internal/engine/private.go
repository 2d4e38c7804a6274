package engine

// Private returns a reader of a state that was derived from the transaction's and is never published. It holds no pin
// of its own, so it is good only while the transaction keeps its snapshot, and must be neither written to nor ended.
func (t *Tx) Private(s State) *Tx {
	return &Tx{State: s, engine: t.engine, settings: t.settings, base: t.base, begun: s}
}

// noteWrites tells the workload about the rows of a commit. A new schema or a VACUUM merges tables, which is no write.
func (t *Tx) noteWrites() {
	if t.Catalog == t.begun.Catalog && !t.changes.vacuumed {
		t.engine.Workload.Commit(t.begun.Store.Tables, t.Store.Tables)
	}
}
