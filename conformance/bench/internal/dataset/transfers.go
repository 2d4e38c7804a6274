package dataset

import (
	"fmt"
	"math"
	"math/rand/v2"
)

const (
	skew      = 1.6 // of the choice of an account; 1 is even
	community = 48  // accounts with neighbouring keys
	local     = 0.4 // the share of transfers that stay in a community
	cities    = 500
	amounts   = 1000
	days      = 5 * 365
)

var (
	kinds      = []choice{{"person", 0.4}, {"shop", 0.3}, {"firm", 0.2}, {"bank", 0.1}}
	tiers      = []choice{{"basic", 0.7}, {"gold", 0.3}}
	labels     = []choice{{"wire", 0.5}, {"card", 0.35}, {"cash", 0.15}}
	currencies = []choice{{"USD", 0.45}, {"EUR", 0.35}, {"GBP", 0.198}, {"CHF", 0.002}}
)

// Transfers returns accounts and the transfers between them: 200,000 and 3 million at scale 1.
// A few accounts are hubs, and communities give it triangles and cliques.
func Transfers(scale float64) Graph { return transfersOf(int64(scaled(200_000, scale)), 15) }

// DenseTransfers returns as many transfers as Transfers between a fifth of the accounts, so that a list has 75 on average.
func DenseTransfers(scale float64) Graph { return transfersOf(int64(scaled(40_000, scale)), 75) }

func transfersOf(n int64, degree int) Graph {
	// Multiplying by a prime spreads the hubs over the communities.
	account := func(r *rand.Rand, prime int64) int64 {
		return int64(math.Pow(r.Float64(), skew)*float64(n)) * prime % n
	}
	accounts := Table{Name: "Account", Count: int(n),
		Columns: []Column{{Name: "id"}, {Name: "kind", Text: true}, {Name: "city", Text: true}, {Name: "tier", Text: true}},
		fill: func(r *rand.Rand, row []any) {
			row[1], row[2], row[3] = pick(r, kinds), fmt.Sprintf("city %03d", r.IntN(cities)), pick(r, tiers)
		}}
	transfers := Table{Name: "Transfer", Count: degree * int(n),
		Columns: []Column{{Name: "id"}, {Name: "src", References: "Account"}, {Name: "dst", References: "Account"},
			{Name: "label", Text: true}, {Name: "amount"}, {Name: "day"}, {Name: "currency", Text: true}},
		fill: func(r *rand.Rand, row []any) {
			src, dst := account(r, 1_000_003), account(r, 998_244_353)
			if r.Float64() < local {
				dst = min(n-1, src-src%community+r.Int64N(community))
			}
			row[1], row[2], row[3] = src, dst, pick(r, labels)
			row[4], row[5], row[6] = 1+r.Int64N(amounts), r.Int64N(days), pick(r, currencies)
		}}
	return Graph{Vertices: accounts, Edges: transfers, SQLiteIndexes: []string{
		"CREATE INDEX sent ON Transfer (src, label, dst, day, amount)",
		"CREATE INDEX received ON Transfer (dst, label, src, day, amount)",
		"CREATE INDEX pairs ON Transfer (src, dst)",
	}}
}
