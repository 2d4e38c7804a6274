package statement

import (
	"errors"
	"slices"

	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/optimizer"
	"github.com/aplusdb/aplus/views"
)

// bindAtHome binds a query for the database whose lists serve it best: that of its property graph, or else that in
// which it reads the most rows.
func (c *Compiler) bindAtHome(binding binding) (*Query, *bind.Result, error) {
	q, bound, err := c.bindAt(c.Env, binding)
	if wrong, ok := errors.AsType[bind.WrongHome](err); ok {
		return c.bindAt(c.Env.Database(wrong.Database), binding)
	}
	if err != nil || q.guests == nil || bound.ReadsGraph {
		return q, bound, err
	}
	rows, best := map[*Env]int{}, q.home
	for _, t := range q.stored(bound.Tables) {
		rows[t.db] += t.db.Tx.Table(t.id).Count() + 1
		if rows[t.db] > rows[best] {
			best = t.db
		}
	}
	if best == q.home {
		return q, bound, nil
	}
	return c.bindAt(best, binding)
}

func (c *Compiler) bindAt(home *Env, binding binding) (*Query, *bind.Result, error) {
	q := &Query{home: home}
	schema := home.Schema().Inside(c.within)
	schema.Virtual = func(name string) *bind.Virtual {
		table := home.System.Describe(name)
		q.readsSystem = q.readsSystem || table != nil
		return table
	}
	bound, err := binding(bind.Statement{Schema: schema, Params: c.params, With: c.With, Fired: c.fired})
	if err != nil {
		return nil, nil, err
	}
	q.reads = bound.Reads
	for _, guest := range bound.Guests {
		q.guests = append(q.guests, storedTable{home.Database(guest.Database), guest.Table})
	}
	return q, bound, nil
}

// stored returns some tables of the query's home, and its guests.
func (q *Query) stored(own []store.TableID) []storedTable {
	tables := slices.Clone(q.guests)
	for _, id := range own {
		tables = append(tables, storedTable{q.home, id})
	}
	return tables
}

// store returns what the query would read now.
func (q *Query) store() *views.Store {
	if q.guests == nil {
		return q.home.Tx.Store
	}
	guests := make([]*store.Table, len(q.guests))
	for i, guest := range q.guests {
		guests[i] = guest.db.Tx.Store.Tables.Table(guest.id)
	}
	return q.home.Tx.Store.WithGuests(q.home.Tx.Catalog.NextID(), guests)
}

// ownDemands returns the query's demands without the wishes for lists on its guests.
func (q *Query) ownDemands() []optimizer.Demand {
	if q.guests == nil {
		return q.Demands
	}
	demands, first := slices.Clone(q.Demands), q.home.Tx.Catalog.NextID()
	for i := range demands {
		demands[i].Wishes = slices.DeleteFunc(slices.Clone(demands[i].Wishes), func(w views.Wish) bool {
			return max(w.A.Table, w.B.Table) >= first
		})
	}
	return demands
}
