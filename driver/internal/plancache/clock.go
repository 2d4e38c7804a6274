package plancache

import "sync/atomic"

// Clock is a bounded map that evicts by the clock algorithm: a hand goes round the entries, and takes the first
// that was not read since it last came by. The zero Clock is empty. Calls of Get may run at once, but not beside Put.
type Clock[K comparable, V any] struct {
	entries map[K]*clockEntry[K, V]
	ring    []*clockEntry[K, V]
	hand    int
}

type clockEntry[K comparable, V any] struct {
	key   K
	value V
	used  atomic.Bool
}

// Get returns the value of a key, or the zero value.
func (c *Clock[K, V]) Get(key K) (value V) {
	entry := c.entries[key]
	if entry == nil {
		return value
	}
	if !entry.used.Load() { // a store each time would make the cores fight over the entry
		entry.used.Store(true)
	}
	return entry.value
}

// Put sets the value of a key. If the map has size entries or more, a new key takes the place of an old one.
// The size must be positive.
func (c *Clock[K, V]) Put(key K, value V, size int) {
	if entry := c.entries[key]; entry != nil {
		entry.value = value
		return
	}
	if c.entries == nil {
		c.entries = map[K]*clockEntry[K, V]{}
	}
	entry := &clockEntry[K, V]{key: key, value: value}
	c.entries[key] = entry
	if len(c.ring) < size {
		c.ring = append(c.ring, entry)
		return
	}
	for c.ring[c.hand].used.Load() {
		c.ring[c.hand].used.Store(false)
		c.advance()
	}
	delete(c.entries, c.ring[c.hand].key)
	c.ring[c.hand] = entry
	c.advance()
}

func (c *Clock[K, V]) advance() { c.hand = (c.hand + 1) % len(c.ring) }
