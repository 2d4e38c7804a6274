package physical

import "github.com/aplusdb/aplus/translate/logical"

// estimate is the logical.Estimator. It uses a planner of its own, so the plan leaves no trace in the statement's.
// That planner has no Estimator, or else nested subqueries would take exponential time.
func (p *planner) estimate(s *logical.Select) (logical.Estimate, bool) {
	trial := newPlanner(p.program, Target{Store: p.store, Off: p.off})
	r, err := trial.rewriter.Rewrite(s)
	if err != nil {
		return logical.Estimate{}, false
	}
	rows := trial.relation(r, demand{}).rows
	return logical.Estimate{Rows: rows, Cost: trial.cost}, trial.err == nil
}
