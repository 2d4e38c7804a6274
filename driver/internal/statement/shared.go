package statement

import "github.com/aplusdb/aplus/driver/internal/plancache"

// Setting returns what a plan of another connection must have been made in, to serve this one now.
func (e *Env) Setting() plancache.Setting {
	return plancache.Setting{
		Schema: schemaOf(e), Generation: e.Tx.Engine().Plans.Generation(), Options: e.Config.Settings,
		Library: e.Config.Library,
	}
}

// Shared returns the immutable part of a plan that was just made, or nil if the plan belongs to its session.
func (p *Plan) Shared(env *Env) *plancache.Plan {
	if p.query == nil || len(env.Databases) > 1 {
		return nil
	}
	shared := &plancache.Plan{Setting: env.Setting(), Query: p.query.Query, ReadsSystem: p.query.readsSystem}
	for _, id := range p.query.Tables {
		shared.Rows = append(shared.Rows, env.Tx.Store.Tables.Table(id).Count())
	}
	return shared
}

// Adopt makes a plan of the session from one that was shared in its Setting. The caller must check the basis.
func Adopt(env *Env, shared *plancache.Plan) (*Plan, *Basis) {
	basis := newBasis(env.Connection)
	basis.ask(env, shared.Query.Demands)
	for i, id := range shared.Query.Tables {
		basis.sizes = append(basis.sizes, size{storedTable{env, id}, shared.Rows[i]})
	}
	q := &Query{Query: shared.Query, home: env, readsSystem: shared.ReadsSystem}
	return q.plan(), basis
}
