package token

import (
	"maps"
	"slices"
	"strings"
)

// reservedWords can be names only in quotes.
const reservedWords = `ADD ALL ALTER AND AS AUTOINCREMENT BETWEEN CASE CHECK COLLATE COMMIT CONSTRAINT
	CREATE DEFAULT DEFERRABLE DELETE DISTINCT DROP ELSE ESCAPE EXCEPT EXISTS FOREIGN FROM GROUP HAVING IN
	INDEX INSERT INTERSECT INTO IS ISNULL JOIN LIMIT NOT NOTHING NOTNULL NULL ON OR ORDER PRIMARY
	REFERENCES RETURNING SELECT SET TABLE THEN TO TRANSACTION UNION UNIQUE UPDATE USING VALUES WHEN WHERE`

// softWords are names wherever they make no sense as keywords.
const softWords = `ABORT ACTION AFTER ALWAYS ANALYZE ASC ATTACH BEFORE BEGIN BY CASCADE CAST COLUMN CONFLICT
	CROSS CURRENT CURRENT_DATE CURRENT_TIME CURRENT_TIMESTAMP DATABASE DEFERRED DESC DETACH DO EACH END
	EXCLUDE EXCLUSIVE EXPLAIN FAIL FILTER FIRST FOLLOWING FOR FULL GENERATED GLOB GROUPS IF IGNORE
	IMMEDIATE INDEXED INITIALLY INNER INSTEAD KEY LAST LEFT LIKE MATCH MATERIALIZED NATURAL NO NULLS OF
	OFFSET OTHERS OUTER OVER PARTITION PLAN PRAGMA PRECEDING QUERY RAISE RANGE RECURSIVE REGEXP REINDEX
	RELEASE RENAME REPLACE RESTRICT RIGHT ROLLBACK ROW ROWS SAVEPOINT TEMP TEMPORARY TIES TRIGGER
	UNBOUNDED VACUUM VIEW VIRTUAL WINDOW WITH WITHOUT`

const longestKeyword = len("CURRENT_TIMESTAMP")

type keyword struct {
	text     string
	reserved bool
}

var keywords = func() map[string]keyword {
	all := map[string]keyword{}
	for _, w := range strings.Fields(softWords) {
		all[w] = keyword{text: w}
	}
	for _, w := range strings.Fields(reservedWords) {
		all[w] = keyword{text: w, reserved: true}
	}
	return all
}()

// Keywords returns SQLite's keywords in upper case, sorted.
func Keywords() []string { return slices.Sorted(maps.Keys(keywords)) }

// Keyword returns the token in upper case if it is one of SQLite's keywords,
// and otherwise "".
func (t Token) Keyword() string { return t.keyword().text }

// Reserved reports whether the token is a keyword that cannot be a name.
func (t Token) Reserved() bool { return t.keyword().reserved }

func (t Token) keyword() keyword {
	if t.Kind != Word || len(t.Text) > longestKeyword {
		return keyword{}
	}
	var buf [longestKeyword]byte
	for i := range len(t.Text) {
		buf[i] = upper(t.Text[i])
	}
	return keywords[string(buf[:len(t.Text)])]
}
