// Package fulltexttest keeps the blobs of a full-text index in memory, for tests.
//
// It is part of the engine's inside. A Store is a map, so nobody may read it while it is written.
package fulltexttest

// Store is a segment.Store that holds each blob under its ID.
type Store map[int64]string

// Get returns a blob.
func (s Store) Get(id int64) (data string, found bool) {
	data, found = s[id]
	return data, found
}

// Put adds or replaces a blob.
func (s Store) Put(id int64, data string) { s[id] = data }

// Delete removes a blob, if there is one.
func (s Store) Delete(id int64) { delete(s, id) }
