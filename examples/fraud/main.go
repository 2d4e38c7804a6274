// Fraud looks for money that is passed from account to account, each time a little later and a
// little less. It runs one query before and after CREATE MATERIALIZED VIEW, and prints both plans
// and times.
package main

import (
	"flag"
	"fmt"
	"log"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"

	_ "github.com/aplusdb/aplus/driver"
)

const moneyFlow = `
SELECT count(*) AS chains, total(c.amount) AS arrived
FROM transfer a
JOIN transfer b ON b.sender = a.receiver
JOIN transfer c ON c.sender = b.receiver
WHERE b.day > a.day AND b.amount < a.amount AND b.amount > a.amount - 200
  AND c.day > b.day AND c.amount < b.amount AND c.amount > b.amount - 200`

// The view describes one step. The planner finds by itself that the query takes two of them.
const passedOn = `
CREATE MATERIALIZED VIEW passed_on AS
SELECT a.id AS earlier, b.id AS later
FROM transfer a JOIN transfer b ON b.sender = a.receiver
WHERE b.day > a.day AND b.amount < a.amount AND b.amount > a.amount - 200`

type flow struct {
	Chains  int64
	Arrived float64
}

func main() {
	accounts := flag.Int("accounts", 8000, "the number of accounts")
	transfers := flag.Int("transfers", 800_000, "the number of transfers")
	flag.Parse()
	if err := run(*accounts, *transfers); err != nil {
		log.Fatal(err)
	}
}

func run(accounts, transfers int) error {
	if accounts < 1 || transfers < 1 {
		return fmt.Errorf("there must be an account and a transfer, not %d and %d", accounts, transfers)
	}
	db, err := sqlx.Open("aplus", ":memory:")
	if err != nil {
		return err
	}
	defer func() { _ = db.Close() }()

	start := time.Now()
	if err := load(db, accounts, transfers); err != nil {
		return err
	}
	fmt.Printf("Loaded %d accounts and %d transfers in %v.\n%s;\n", accounts, transfers, since(start), moneyFlow)
	before, slow, err := measure(db)
	if err != nil {
		return err
	}

	start = time.Now()
	if _, err := db.Exec(passedOn); err != nil {
		return err
	}
	fmt.Printf("%s;\n\nBuilt the view in %v. The same query again:\n", passedOn, since(start))
	after, fast, err := measure(db)
	if err != nil {
		return err
	}
	if after != before {
		return fmt.Errorf("the view changed the answer from %v to %v", before, after)
	}
	fmt.Printf("\nThe same answer, %.1f times as fast.\n", slow.Seconds()/fast.Seconds())
	return nil
}

// measure prints the query's plan and answer, and the best time of three runs.
func measure(db *sqlx.DB) (answer flow, best time.Duration, err error) {
	var plan []string
	if err := db.Select(&plan, "EXPLAIN "+moneyFlow); err != nil {
		return answer, 0, err
	}
	for i := range 3 {
		start := time.Now()
		if err := db.Get(&answer, moneyFlow); err != nil {
			return answer, 0, err
		}
		if took := since(start); i == 0 || took < best {
			best = took
		}
	}
	fmt.Printf("\n%s\n\n%d chains deliver %.0f; found in %v.\n", strings.Join(plan, "\n"), answer.Chains,
		answer.Arrived, best)
	return answer, best, nil
}

func since(start time.Time) time.Duration {
	const tick = 10 * time.Microsecond
	return max(time.Since(start).Round(tick), tick)
}
