package statement

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/translate/optimizer"
)

// Basis is what a plan was made for.
type Basis struct {
	// Writes holds the databases that the plan writes to.
	Writes []*Env

	epoch   int
	schemas []uint64 // by database
	sizes   []size
	wants   []want
}

// storedTable is a table of one of the connection's databases.
type storedTable struct {
	db *Env
	id store.TableID
}

type size struct {
	storedTable
	rows int
}

// want is what a plan asks of the automatic lists of a database.
type want struct {
	db      *Env
	demands []optimizer.Demand
}

func newBasis(c *Connection) *Basis {
	b := &Basis{epoch: c.Epoch}
	for _, db := range c.Databases {
		b.schemas = append(b.schemas, schemaOf(db))
	}
	return b
}

// schemaOf returns a number that changes with the catalog and with the automatic lists.
func schemaOf(db *Env) uint64 {
	if db.Tx.Idle() || db.Tx.Store.Design == nil {
		return 0
	}
	return db.Tx.Store.Design.Version
}

// sizeSlack keeps a small table from replanning at every few rows.
const sizeSlack = 16

// Holds reports whether the schemas and the settings are the same, and no table has doubled or halved.
func (b *Basis) Holds(c *Connection) bool {
	if b.epoch != c.Epoch {
		return false
	}
	for i, db := range c.Databases {
		if b.schemas[i] != schemaOf(db) {
			return false
		}
	}
	for _, then := range b.sizes {
		if now := then.db.Tx.Table(then.id).Count(); now > 2*then.rows+sizeSlack || then.rows > 2*now+sizeSlack {
			return false
		}
	}
	return true
}

func (b *Basis) ask(db *Env, demands []optimizer.Demand) {
	if len(demands) > 0 {
		b.wants = append(b.wants, want{db, demands})
	}
}

func (b *Basis) write(db *Env) {
	if !slices.Contains(b.Writes, db) {
		b.Writes = append(b.Writes, db)
	}
}

// AskFor adds the lists and the locks that another plan needs, which runs as a part of this one.
func (b *Basis) AskFor(part *Basis) {
	b.wants = append(b.wants, part.wants...)
	for _, db := range part.Writes {
		b.write(db)
	}
}

// Weigh builds the automatic lists that the plan has made worth it, and reports whether there were any.
func (b *Basis) Weigh() (changed bool, err error) {
	for i := 0; i < len(b.wants) && !changed && err == nil; i++ {
		db := b.wants[i].db
		changed, err = db.Tx.Weigh(db.Ctx, b.wants[i].demands)
	}
	return changed, err
}
