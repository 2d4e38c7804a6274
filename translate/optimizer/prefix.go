package optimizer

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/scan"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// guessPrefix is the share of the rows that a pattern with a prefix is taken to match, if it is no literal.
const guessPrefix = 0.005

// searchPrefix narrows the scan of an ordered index to the prefix of a LIKE or GLOB on its next key, and returns the
// share of the rows that this leaves. The condition is still to be tested. As in SQLite, the key must be a column of
// text, under NOCASE for LIKE and under BINARY for GLOB.
func (d *draft) searchPrefix(step *scan.IndexScan, key *expr.Expr, collation value.Collation) float64 {
	if key.Op != expr.Column || d.tables[key.Source].Schema.Columns[key.Index].Affinity != value.AffinityText {
		return 1
	}
	for _, c := range d.due {
		e := c.e
		if e == nil || e.Op != expr.Call || !e.Func.MatchesPattern() || !expr.Equal(e.Args[1], key) {
			continue
		}
		args := slices.Concat(e.Args[:1], e.Args[2:])
		varies := slices.ContainsFunc(args, func(arg *expr.Expr) bool { return !eval.IsConstant(arg) || arg.HasSubquery() })
		if varies || collation != map[string]value.Collation{"like": value.NoCase, "glob": value.Binary}[e.Func.Name] {
			continue
		}
		low, high := e.Func.PrefixBounds()
		bounds, share := []*expr.Expr{expr.NewCall(low, args...), expr.NewCall(high, args...)}, guessPrefix
		if !d.hasValues(bounds) {
			continue
		}
		if bounds[0].Op == expr.Const {
			share = d.prefixShare(key, collation, bounds)
		}
		step.Low, step.High = eval.Comparand{Expr: bounds[0]}, eval.Comparand{Expr: bounds[1], Exclusive: true}
		step.AndBlobs = true
		return share
	}
	return 1
}

// hasValues reports whether the bounds of a prefix are not NULL. It replaces them by constants if it can, and otherwise
// makes the plan rest on the answer.
func (d *draft) hasValues(bounds []*expr.Expr) bool {
	if slices.ContainsFunc(bounds[0].Args, func(arg *expr.Expr) bool { return arg.Op != expr.Const }) {
		return d.assumeGuard(expr.New(expr.IsNot, bounds[0], expr.NewConst(value.Value{})))
	}
	for i, bound := range bounds {
		v, _ := new(expr.Env).Eval(bound) // it cannot fail
		bounds[i] = expr.NewConst(v)
	}
	return !bounds[0].Value.IsNull()
}

func (d *draft) prefixShare(key *expr.Expr, collation value.Collation, bounds []*expr.Expr) float64 {
	compare := func(op expr.Op, bound *expr.Expr) *expr.Expr {
		return &expr.Expr{Op: op, Collation: collation, Args: []*expr.Expr{key, bound}}
	}
	return d.selectivity(newPredicate(expr.New(expr.And, compare(expr.Ge, bounds[0]), compare(expr.Lt, bounds[1]))))
}
