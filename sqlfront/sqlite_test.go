//go:build cgo

package sqlfront_test

import (
	"database/sql"
	"flag"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	_ "github.com/mattn/go-sqlite3"

	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/token"
)

var (
	seed   = flag.Uint64("seed", 1, "seed of the comparisons with SQLite")
	rounds = flag.Int("rounds", 10000, "statements in each comparison with SQLite")
)

func openSQLite(t *testing.T) *sql.DB {
	t.Helper()
	db, err := sql.Open("sqlite3", ":memory:")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	db.SetMaxOpenConns(1)
	const schema = `CREATE TABLE t (a UNIQUE, b, c, d); CREATE TABLE u (a, b); CREATE INDEX i ON t (b);
		INSERT INTO t VALUES (0, 1, 2, 3), (1, 0, NULL, 1), (2, 3, 1, 0), (-1, 'A', 'a', 2), (NULL, 2, 0, -3)`
	if _, err := db.Exec(schema); err != nil {
		t.Fatal(err)
	}
	return db
}

func pick(r *rand.Rand, items []string) string { return items[r.IntN(len(items))] }

// randomChain strings operators together with no parentheses.
func randomChain(r *rand.Rand) string {
	operands := strings.Split("a,b,c,d,1,2,'1'", ",")
	prefixes := strings.Split("-,+,~,NOT", ",")
	postfixes := strings.Split("ISNULL,NOTNULL,NOT NULL,COLLATE nocase,IN (1),NOT IN (0),IN ()", ",")
	infixes := strings.Split("OR,AND,AND,AND,=,==,<>,!=,IS,IS NOT,IS DISTINCT FROM,IS NOT DISTINCT FROM,<,<=,>,>=,&,|,<<,>>,"+
		"+,-,*,/,%,||,->>,LIKE,NOT LIKE,LIKE a ESCAPE,GLOB,ESCAPE,BETWEEN,NOT BETWEEN,BETWEEN b AND", ",")
	var words []string
	for n := 1 + r.IntN(4); ; n-- {
		for r.IntN(5) == 0 {
			words = append(words, pick(r, prefixes))
		}
		words = append(words, pick(r, operands))
		for r.IntN(5) == 0 {
			words = append(words, pick(r, postfixes))
		}
		if n == 0 {
			return strings.Join(words, " ")
		}
		words = append(words, pick(r, infixes))
	}
}

// evaluate returns an expression's values on all rows, or its error.
func evaluate(db *sql.DB, expr string) (values string) {
	if err := db.QueryRow("SELECT group_concat(quote(" + expr + ")) FROM t").Scan(&values); err != nil {
		return err.Error()
	}
	return values
}

// SQLite must give a bare chain the value of our tree in full parentheses.
func TestPrecedenceMatchesSQLite(t *testing.T) {
	db, r := openSQLite(t), rand.New(rand.NewPCG(*seed, 0))
	for range *rounds {
		chain := randomChain(r)
		want := evaluate(db, chain)
		tree, err := sqlfront.ParseExpr(chain)
		if (err != nil) != syntaxError.MatchString(want) {
			t.Errorf("%s\nSQLite: %s\n  ours: %v", chain, want, err)
		} else if err == nil && evaluate(db, dump(tree)) != want {
			t.Errorf("%s is not %s", chain, dump(tree))
		}
	}
}

var syntaxError = regexp.MustCompile(`syntax error$|^incomplete input$|^unrecognized token`)

// ownRefusal matches what SQLite has and aplus refuses by name.
var ownRefusal = regexp.MustCompile(`not supported|cannot change constraints|^RAISE`)

// ownSyntax matches the statements that only aplus has.
var ownSyntax = regexp.MustCompile(`^EXPLAIN ANALYZE .|^(CREATE|DROP) MATERIALIZED|^CREATE .*INDEX .*USING`)

func wordsOf(sql string) (words []string) {
	scanner := token.NewScanner(sql, 0)
	for t := scanner.Next(); t.Kind != token.EOF && t.Kind != token.Illegal && !t.Is(";"); t = scanner.Next() {
		words = append(words, t.Text)
	}
	return words
}

func mutate(r *rand.Rand, words, vocabulary []string) []string {
	words = slices.Clone(words)
	i, j := r.IntN(len(words)), r.IntN(len(words))
	switch r.IntN(5) {
	case 0:
		return slices.Insert(words, i, pick(r, vocabulary))
	case 1:
		return slices.Delete(words, i, min(i+1+r.IntN(3), len(words)))
	case 2:
		words[i], words[j] = words[j], words[i]
	default:
		words[i] = pick(r, vocabulary)
	}
	return words
}

func sqliteCorpus(t *testing.T) (corpus [][]string) {
	for _, name := range []string{"expressions", "queries", "mysql_only", "writes", "schema", "commands"} {
		for _, e := range readExamples(t, "testdata/"+name+".txt") {
			if name == "expressions" {
				e.sql = "SELECT " + e.sql
			}
			corpus = append(corpus, wordsOf(e.sql))
		}
	}
	return corpus
}

// Whatever SQLite prepares must parse, and what it calls bad syntax must not.
func TestAcceptsWhatSQLiteAccepts(t *testing.T) {
	db, r := openSQLite(t), rand.New(rand.NewPCG(*seed, 0))
	corpus := sqliteCorpus(t)
	vocabulary := append(token.Keywords(), strings.Fields(strings.Repeat(`( ) , . * - = a t 1 'a' "b" ? `, 6))...)
	for round := range *rounds {
		words := corpus[round%len(corpus)]
		if round >= len(corpus) {
			words = mutate(r, words, vocabulary)
		}
		if text := strings.Join(words, " "); text != "" && !ownSyntax.MatchString(text) {
			compareVerdicts(t, db, text)
		}
	}
}

func compareVerdicts(t *testing.T, db *sql.DB, text string) {
	t.Helper()
	_, ours := sqlfront.Parse(text)
	stmt, theirs := db.Prepare(text)
	if theirs == nil {
		if err := stmt.Close(); err != nil {
			t.Fatal(err)
		}
	}
	tooStrict := theirs == nil && ours != nil && !ownRefusal.MatchString(ours.Error())
	tooLax := ours == nil && theirs != nil && syntaxError.MatchString(theirs.Error())
	if tooStrict || tooLax {
		t.Errorf("%s\nSQLite: %v\n  ours: %v", text, theirs, ours)
	}
}
