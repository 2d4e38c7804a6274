package plancache

import (
	"slices"
	"sync"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/translate"
	"github.com/aplusdb/aplus/translate/sharing"
)

// maxPlans is how many plans a statement keeps, for connections that differ in their settings or their schema.
const maxPlans = 4

// Statement is a parsed statement and, if it is a query, the plans that were made for it.
type Statement struct {
	*sqlfront.Statement
	// Lifted is the number of parameters, after those of Params, that stand for literals.
	Lifted int

	mu    sync.Mutex
	plans []*Plan // the newest last; guarded by mu
}

// Setting is what two connections must agree on to use one plan.
type Setting struct {
	Schema     uint64 // the catalog's version, which no other catalog has, even after a rollback
	Generation uint64 // the cache's
	Options    dsn.Settings
	Library    *function.Library
}

// Plan is a compiled query.
type Plan struct {
	Setting     Setting
	Query       *translate.Query
	Rows        []int // of each of the query's tables, when it was planned
	ReadsSystem bool
	Guard       *sharing.Guard // for a statement with lifted literals
}

// Plan returns the latest plan that was made in a setting, or nil.
func (s *Statement) Plan(setting Setting) *Plan {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, plan := range s.plans {
		if plan.Setting == setting {
			return plan
		}
	}
	return nil
}

// Keep offers a plan to the other connections.
func (s *Statement) Keep(plan *Plan) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.plans = slices.DeleteFunc(s.plans, func(old *Plan) bool { return old.Setting == plan.Setting })
	if len(s.plans) == maxPlans {
		s.plans = slices.Delete(s.plans, 0, 1)
	}
	s.plans = append(s.plans, plan)
}
