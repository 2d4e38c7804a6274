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
	random   *rand.Rand
	accounts int
	lastID   int64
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
	return []any{int64(id), g.oneOf(accountLabels), "city" + strconv.Itoa(g.random.IntN(4000)), g.oneOf(accountKinds)}
}

type transfer struct {
	id, src, dst, amount, day int64
	label, currency           int
}

func (g *graph) transfer() transfer {
	src, dst := g.popular(), g.popular()
	if g.random.IntN(2) == 0 {
		dst = (src + g.random.Int64N(50)) % int64(g.accounts)
	}
	g.lastID++
	return transfer{g.lastID, src, dst, 1 + g.random.Int64N(1000), g.random.Int64N(2000), g.random.IntN(len(transferLabels)), g.random.IntN(len(currencies))}
}

func (t transfer) insert(stmt *sql.Stmt) error {
	_, err := stmt.Exec(t.id, t.src, t.dst, transferLabels[t.label], t.amount, t.day, currencies[t.currency])
	return err
}

func open(t testing.TB, driver, path, synchronous string) *sql.DB {
	db, err := sql.Open(driver, path+"?_journal_mode=WAL&_synchronous="+synchronous)
	must(t, err)
	return db
}

// dataset is a graph's rows, made beforehand so that making them is not timed.
type dataset struct {
	*graph
	accounts  [][]any
	transfers []transfer
}

func newDataset(accounts int) *dataset {
	d := &dataset{graph: newGraph(accounts), transfers: make([]transfer, transfersPerAccount*accounts)}
	for id := range accounts {
		d.accounts = append(d.accounts, d.account(id))
	}
	for i := range d.transfers {
		d.transfers[i] = d.transfer()
	}
	return d
}

// load fills an empty database in one transaction, with a prepared INSERT for each row. The statements in after follow the rows.
func (d *dataset) load(t testing.TB, db *sql.DB, after string) {
	tx, err := db.Begin()
	must(t, err)
	_, err = tx.Exec(schema)
	must(t, err)
	stmt, err := tx.Prepare("INSERT INTO account VALUES (?, ?, ?, ?)")
	must(t, err)
	for _, row := range d.accounts {
		_, err := stmt.Exec(row...)
		must(t, err)
	}
	stmt, err = tx.Prepare(insertTransfer)
	must(t, err)
	for _, row := range d.transfers {
		must(t, row.insert(stmt))
	}
	_, err = tx.Exec(after)
	must(t, err)
	must(t, tx.Commit())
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
