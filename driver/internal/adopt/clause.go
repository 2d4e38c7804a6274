package adopt

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/sqlfront/token"
)

// clause is a part of a table's or an index's definition that can be replaced without touching the rest, and that may
// name a collation or a function of the application's.
type clause struct {
	start, end int
	substitute string
	effect     string // of the substitute
}

// clausesOf finds the collations, checks, computed defaults and generated columns of a definition.
func clausesOf(definition string) (clauses []clause) {
	var tokens []token.Token
	scanner := token.NewScanner(definition, 0)
	for t := scanner.Next(); t.Kind != token.EOF; t = scanner.Next() {
		tokens = append(tokens, t)
	}
	for i := 2; i+1 < len(tokens); i++ {
		first, last := i, closing(tokens, i+1)
		var c clause
		switch t := tokens[i]; {
		case t.Is("COLLATE"):
			last, c = i+1, clause{substitute: "COLLATE BINARY", effect: "texts compare byte by byte instead"}
		case last < 0:
			continue
		case t.Is("CHECK"):
			c = clause{substitute: "CHECK (1)", effect: "new rows are not checked"}
		case t.Is("DEFAULT"):
			c = clause{substitute: "DEFAULT NULL", effect: "the default is NULL"}
		case t.Is("AS"):
			c = clause{effect: "the column keeps its values, as an ordinary one"}
			if tokens[i-1].Is("ALWAYS") && tokens[i-2].Is("GENERATED") {
				first -= 2
			}
			if last+1 < len(tokens) && (tokens[last+1].Is("STORED") || tokens[last+1].Is("VIRTUAL")) {
				last++
			}
		default:
			continue
		}
		c.start, c.end = tokens[first].Pos, tokens[last].End()
		clauses = append(clauses, c)
		i = last
	}
	return clauses
}

// closing returns the position of the parenthesis that closes the one at open, or -1.
func closing(tokens []token.Token, open int) int {
	depth := 0
	for i := open; i < len(tokens) && tokens[open].Is("("); i++ {
		if tokens[i].Is("(") {
			depth++
		} else if tokens[i].Is(")") {
			depth--
		}
		if depth == 0 {
			return i
		}
	}
	return -1
}

func without(definition string, clauses []clause) string {
	for _, c := range slices.Backward(clauses) {
		definition = definition[:c.start] + c.substitute + definition[c.end:]
	}
	return definition
}

// createMost creates a table or an index without just those clauses that aplus refuses, and reports each of them.
// It creates nothing if aplus refuses something else.
func (c *copier) createMost(o object) (created bool, err error) {
	left := clausesOf(o.sql)
	refused, err := c.try(o, without(o.sql, left))
	if refused != nil || err != nil {
		return false, err
	}
	for i := 0; i < len(left); {
		fewer := slices.Delete(slices.Clone(left), i, i+1)
		refused, err := c.try(o, without(o.sql, fewer))
		switch {
		case err != nil:
			return false, err
		case refused == nil:
			left = fewer
		default:
			text := strings.Join(strings.Fields(o.sql[left[i].start:left[i].end]), " ")
			c.omit(o, fmt.Errorf("only its clause %s, so %s: %w", text, left[i].effect, refused))
			i++
		}
	}
	refused, err = c.create(without(o.sql, left))
	return true, errors.Join(refused, err)
}

// try is create, but leaves nothing behind.
func (c *copier) try(o object, definition string) (refused, err error) {
	refused, err = c.create(definition)
	if refused == nil && err == nil {
		_, err = c.dst.ExecContext(c.ctx, "DROP "+o.kind+" "+token.QuoteName(o.name))
	}
	return refused, err
}
