package durability

import (
	"database/sql"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	_ "github.com/mattn/go-sqlite3"

	_ "github.com/aplusdb/aplus/driver"
)

const (
	schema = `CREATE TABLE account (id INTEGER PRIMARY KEY, label TEXT, city TEXT, kind TEXT);
		CREATE TABLE transfer (id INTEGER PRIMARY KEY, src INTEGER REFERENCES account, dst INTEGER REFERENCES account,
			label TEXT, amount INTEGER, day INTEGER, currency TEXT)`
	sqliteIndexes  = "CREATE INDEX forward ON transfer (src, label, dst); CREATE INDEX backward ON transfer (dst, label, src)"
	insertTransfer = "INSERT INTO transfer VALUES (?, ?, ?, ?, ?, ?, ?)"

	transfersPerAccount = 15
)

func must(t testing.TB, err error) {
	if err != nil {
		t.Helper()
		t.Fatal(err)
	}
}

// graph makes rows. A few accounts have many transfers, half of all transfers stay near their source, and they come in no order.
type graph struct {
	random    *rand.Rand
	accounts  int
	transfers int64
	row       []any
}

func newGraph(accounts int) *graph {
	return &graph{random: rand.New(rand.NewPCG(1, 2)), accounts: accounts}
}

var (
	accountLabels  = []any{"person", "shop", "bank", "agency"}
	accountKinds   = []any{"current", "savings"}
	transferLabels = []any{"W", "DD"}
	currencies     = []any{"USD", "USD", "EUR", "GBP"}
)

func (g *graph) oneOf(values []any) any { return values[g.random.IntN(len(values))] }

func (g *graph) popular() int64 {
	u := g.random.Float64()
	return int64(u*math.Sqrt(u)*float64(g.accounts)) * 7919 % int64(g.accounts)
}

func (g *graph) account(id int) []any {
	return append(g.row[:0], int64(id), g.oneOf(accountLabels), "city"+strconv.Itoa(g.random.IntN(4000)), g.oneOf(accountKinds))
}

func (g *graph) transfer() []any {
	src, dst := g.popular(), g.popular()
	if g.random.IntN(2) == 0 {
		dst = (src + g.random.Int64N(50)) % int64(g.accounts)
	}
	g.transfers++
	g.row = append(g.row[:0], g.transfers, src, dst, g.oneOf(transferLabels), 1+g.random.Int64N(1000), g.random.Int64N(2000), g.oneOf(currencies))
	return g.row
}

func open(t testing.TB, driver, path, synchronous string) *sql.DB {
	db, err := sql.Open(driver, path+"?_journal_mode=WAL&_synchronous="+synchronous)
	must(t, err)
	return db
}

// load fills an empty database in one transaction, a prepared INSERT for each row. SQLite's indexes come last, which is its quicker way.
func (g *graph) load(t testing.TB, driver string, db *sql.DB) {
	tx, err := db.Begin()
	must(t, err)
	_, err = tx.Exec(schema)
	must(t, err)
	insert(t, tx, "INSERT INTO account VALUES (?, ?, ?, ?)", g.accounts, g.account)
	insert(t, tx, insertTransfer, transfersPerAccount*g.accounts, func(int) []any { return g.transfer() })
	if driver == "sqlite3" {
		_, err = tx.Exec(sqliteIndexes)
		must(t, err)
	}
	must(t, tx.Commit())
}

func insert(t testing.TB, tx *sql.Tx, query string, rows int, row func(i int) []any) {
	stmt, err := tx.Prepare(query)
	must(t, err)
	for i := range rows {
		_, err := stmt.Exec(row(i)...)
		must(t, err)
	}
}

// diskUse returns the bytes of a database's file and of all beside it.
func diskUse(t testing.TB, path string) (bytes int64) {
	entries, err := os.ReadDir(filepath.Dir(path))
	must(t, err)
	for _, entry := range entries {
		info, err := entry.Info()
		must(t, err)
		bytes += info.Size()
	}
	return bytes
}
