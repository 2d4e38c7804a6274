package plancache

import (
	"hash/maphash"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/aplusdb/aplus/sqlfront/shape"
)

// Cache holds statements by their text and templates by their shape. The zero Cache is empty.
// The size that its methods take is the most texts, and the most shapes, that it should hold. It must be positive.
type Cache struct {
	generation atomic.Uint64

	mu       sync.RWMutex // guards the rest
	texts    Clock[string, *Statement]
	families Clock[uint64, *family] // by the hash of the key, so that a search need not make a string of it
}

var seed = maphash.MakeSeed()

// Generation returns a number that changes at each call of Outdate.
func (c *Cache) Generation() uint64 { return c.generation.Load() }

// Outdate keeps connections from taking any plan that was made so far.
func (c *Cache) Outdate() { c.generation.Add(1) }

// Statement returns the statement of exactly this text, or nil.
func (c *Cache) Statement(sql string) *Statement {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.texts.Get(sql)
}

// Add remembers a text that is one statement, and its shape.
func (c *Cache) Add(sql string, text *shape.Shape, stmt *Statement, size int) {
	liftable := text.Operands(stmt.Stmt)
	c.mu.Lock()
	defer c.mu.Unlock()
	c.texts.Put(sql, stmt, size)
	if len(liftable) == 0 {
		return
	}
	f := c.familyLocked(text)
	if f == nil {
		f = &family{key: string(text.Key), liftable: liftable}
	}
	if f.relative(text) == nil {
		first := &Template{literals: slices.Clone(text.Literals)}
		c.families.Put(maphash.Bytes(seed, text.Key), f.with(first, nil), size)
	}
}

// Template returns the template for a text with its shape, or nil if no other text like it has been seen.
func (c *Cache) Template(sql string, text *shape.Shape, size int) *Template {
	c.mu.RLock()
	f := c.familyLocked(text)
	c.mu.RUnlock()
	if f == nil {
		return nil
	}
	t := f.relative(text)
	switch {
	case t == nil:
		return nil
	case !t.agrees(text, t.lifted):
		return c.widen(f, t, sql, text, size)
	case t.Statement == nil:
		return nil
	}
	return t
}

// widen replaces a template by one that also stands for a text. It parses outside the lock, so it may undo another
// connection's change to the family. That costs the other connection one more parse, and no more.
func (c *Cache) widen(f *family, t *Template, sql string, text *shape.Shape, size int) *Template {
	wider, err := t.widened(sql, text, f.liftable)
	if err != nil {
		return nil // the caller meets the error when it parses the text for itself
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.families.Put(maphash.Bytes(seed, text.Key), f.with(wider, t), size)
	return wider
}

func (c *Cache) familyLocked(text *shape.Shape) *family {
	f := c.families.Get(maphash.Bytes(seed, text.Key))
	if f == nil || f.key != string(text.Key) {
		return nil
	}
	return f
}
