//go:build sqlite_fts5

package fts5

import (
	"database/sql"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	_ "github.com/mattn/go-sqlite3"

	"github.com/aplusdb/aplus/graphcore/fulltext"
	"github.com/aplusdb/aplus/graphcore/fulltext/fulltexttest"
	"github.com/aplusdb/aplus/graphcore/fulltext/query"
	"github.com/aplusdb/aplus/graphcore/fulltext/tokenize"
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}

// pair is one table in SQLite and in an index.
type pair struct {
	*rand.Rand
	db     *sql.DB
	config *fulltext.Config
	store  fulltexttest.Store

	rowidsOnly bool
}

func newPair(t testing.TB, args ...string) *pair {
	p := &pair{Rand: rand.New(rand.NewPCG(1, 2)), db: must(sql.Open("sqlite3", ":memory:")), store: fulltexttest.Store{}}
	t.Cleanup(func() { p.db.Close() })
	p.db.SetMaxOpenConns(1)
	must(p.db.Exec("CREATE VIRTUAL TABLE t USING fts5(" + strings.Join(args, ",") + ")"))
	p.config = must(fulltext.ParseConfig("t", args))
	return p
}

func (p *pair) pick(choices ...string) string { return choices[p.IntN(len(choices))] }

func (p *pair) word() string {
	return p.pick("run", "running", "Runs", "ab", "abc", "Äbc", "x", "relational", "relate", "東京都", "42", "cafe\u0301")
}

func (p *pair) text() (s string) {
	for range p.IntN(14) {
		s += p.word() + p.pick(" ", " ", " ", ". ", "-", ": ")
	}
	return s
}

func (p *pair) phrase() string {
	return p.pick(p.word(), p.word(), p.word()+"*", "r*", "ab*", `"`+p.word()+" "+p.word()+`"`, p.word()+" + "+p.word(), `"."`)
}

// plainQuery has only single terms and prefixes.
func (p *pair) plainQuery(depth int) string {
	if depth == 0 {
		return p.pick("run", "abc", "relate", "rel*", "東京都", "caf*", "running")
	}
	return "(" + p.plainQuery(p.IntN(depth)) + p.pick(" AND ", " OR ", " NOT ") + p.plainQuery(p.IntN(depth)) + ")"
}

func (p *pair) query(depth int) string {
	filter := p.pick("", "", "", "", "a:", "-a:", "{a B}:")
	if depth == 0 || p.IntN(3) == 0 {
		near := "NEAR(" + p.phrase() + " " + p.phrase() + p.pick("", ", 0", ", 2", " x, 4") + ")"
		return filter + p.pick(p.phrase(), p.phrase(), "^"+p.phrase(), near, p.phrase()+" "+p.phrase())
	}
	s := p.query(depth-1) + p.pick(" AND ", " OR ", " NOT ") + p.query(depth-1)
	return p.pick(s, filter+"("+s+")")
}

type match struct {
	rowid              int64
	score              float64
	highlight, snippet string
}

func (p *pair) theirs(text string, column, size int) (matches []match, err error) {
	results := "bm25(t, 2.5), highlight(t, 1, '[', ']'), snippet(t, ?1, '[', ']', '…', ?2)"
	if p.rowidsOnly {
		results = "0, '', ''"
	}
	rows, err := p.db.Query("SELECT rowid, "+results+" FROM t WHERE t MATCH ?3", column, size, text)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		var m match
		check(rows.Scan(&m.rowid, &m.score, &m.highlight, &m.snippet))
		matches = append(matches, m)
	}
	return matches, rows.Err()
}

func (p *pair) ours(text string, column, size int, documents map[int64][]string) (matches []match, err error) {
	q, err := query.Parse(&p.config.Schema, text, query.AllColumns)
	if err != nil {
		return nil, err
	}
	markup := fulltext.Markup{Open: "[", Close: "]", Ellipsis: "…"}
	c := must(fulltext.NewReader(p.config, p.store)).Search(q)
	for c.Next() {
		if p.rowidsOnly {
			matches = append(matches, match{rowid: c.Rowid()})
			continue
		}
		texts := documents[c.Rowid()]
		places := must(c.Places())
		snippet, _, err := p.config.Snippet(places, column, texts, markup, size)
		check(err)
		marked := must(p.config.Highlight(places, 1, texts[1], markup))
		matches = append(matches, match{c.Rowid(), must(c.BM25([]float64{2.5})), marked, snippet})
	}
	return matches, c.Err()
}

func (p *pair) fill() map[int64][]string {
	documents := map[int64][]string{}
	w := must(fulltext.NewWriter(p.config, p.store))
	for range 150 {
		rowid := p.Int64N(60) - 5
		must(p.db.Exec("DELETE FROM t WHERE rowid = ?", rowid))
		must(w.Delete(rowid))
		if texts := []string{p.text(), p.text(), p.text()}; p.IntN(5) > 0 {
			must(p.db.Exec("INSERT INTO t (rowid, a, b, c) VALUES (?, ?, ?, ?)", rowid, texts[0], texts[1], texts[2]))
			check(w.Insert(rowid, texts))
			documents[rowid] = texts
		}
		if p.IntN(3) == 0 {
			check(w.Flush())
		}
	}
	check(w.Flush())
	return documents
}

func TestSearchMatchesSQLite(t *testing.T) {
	for _, option := range []string{"prefix='1 2'", "tokenize=ascii", "tokenize=porter", "tokenize=trigram", "detail=column",
		"detail=none", `tokenize="unicode61 remove_diacritics 0 tokenchars '-' separators 'x京'"`} {
		t.Run(option, func(t *testing.T) {
			third := "c UNINDEXED"
			if strings.HasPrefix(option, "detail") {
				third = "c" // without positions, SQLite finds instances in unindexed columns
			}
			p := newPair(t, "a", "b", third, option)
			documents := p.fill()
			for range 600 {
				text, column, size := p.query(p.IntN(3)), p.IntN(4)-1, p.IntN(9)
				// Under OR and NOT, SQLite keeps stale positions of phrases that failed, and they change its scores.
				p.rowidsOnly = strings.Contains(text, "OR") || strings.Contains(text, "NOT")
				if p.IntN(4) == 0 {
					text, p.rowidsOnly = p.plainQuery(2), p.config.Detail != query.DetailFull
				}
				if p.IntN(4) == 0 {
					words := strings.Fields(text)
					words[p.IntN(len(words))] += p.pick("(", ")", " AND", `"`, ":", "{", "}", ",", "+", " ^", "-", ".", "**")
					text = strings.Join(words, " ")
				}
				got, gotErr := p.ours(text, column, size, documents)
				want, wantErr := p.theirs(text, column, size)
				if fmt.Sprint(gotErr) != fmt.Sprint(wantErr) || len(got) != len(want) {
					t.Errorf("%s: got %d rows, %v; want %d, %v", text, len(got), gotErr, len(want), wantErr)
					continue
				}
				for i := range got {
					if math.Abs(got[i].score-want[i].score) <= 1e-15*-want[i].score {
						got[i].score = want[i].score // logarithms may differ in the last bit
					}
					if got[i] != want[i] {
						t.Errorf("%s (%d tokens): got %v, want %v", text, size, got[i], want[i])
						break
					}
				}
			}
		})
	}
}

func TestTermsMatchSQLite(t *testing.T) {
	var characters, english []string
	for r := rune(1); r < 0x1f700; r++ {
		if r < 0x3400 || r >= 0xa000 && r < 0xac00 || r >= 0xf900 && r < 0x12000 || r >= 0x1d000 {
			characters = append(characters, "q"+string(r)+"q")
		}
	}
	suffixes := strings.Fields("s ies sses eed ed ing y ational ion sion tion ement at bl iz ll e ness ful ic al logi bli op pp")
	for _, stem := range strings.Fields("a h by tr agre conform sens yy") {
		for _, first := range suffixes {
			for _, second := range suffixes {
				english = append(english, stem+first+second, first+second)
			}
		}
	}
	for option, texts := range map[string][]string{"unicode61": characters, "unicode61 remove_diacritics 2": characters,
		"unicode61 remove_diacritics 0 categories 'Ll Mn S*'": characters, "trigram remove_diacritics 1": characters[:1000],
		"porter ascii": english} {
		p := newPair(t, "a", `tokenize="`+option+`"`)
		text := strings.Join(texts, " ")
		must(p.db.Exec("INSERT INTO t VALUES (?); CREATE VIRTUAL TABLE v USING fts5vocab(t, instance)", text))
		var tokens tokenize.Tokens
		p.config.Tokenizer.Tokenize(text, &tokens)
		rows := must(p.db.Query("SELECT term FROM v ORDER BY offset"))
		for i, token := range tokens.List {
			var want string
			if rows.Next() {
				check(rows.Scan(&want))
			}
			if got := string(tokens.Term(i)); got != want {
				t.Errorf("%s: %+q gives %+q, want %+q", option, text[token.Start:token.End], got, want)
				break
			}
		}
		rows.Close()
	}
}

func TestArgumentErrorsMatchSQLite(t *testing.T) {
	p := newPair(t, "a")
	for _, arg := range strings.Split(`a|u|rank|b c|b c d|'b'=1|x=1|prefix=0|prefix='1,'|prefix=x|pre='2, 3'|tokenize=x|`+
		`tokenize='ascii x'|tokenize='porter x'|tokenize='"ascii"'|detail=x|columnsize=2|contentless_delete=1|`+
		`contentless_unindexed=1|content=''|[b c] unindexed|tokenize='trigram case_sensitive 1 remove_diacritics 1'`, "|") {
		_, want := p.db.Exec("DROP TABLE IF EXISTS u; CREATE VIRTUAL TABLE u USING fts5(a, " + arg + ")")
		if _, got := fulltext.ParseConfig("u", []string{"a", arg}); fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s: got %v, want %v", arg, got, want)
		}
	}
}
