package dialect

import (
	"slices"

	"github.com/aplusdb/aplus/sqlfront/token"
)

type tokens []token.Token

func scan(sql string) (list tokens) {
	scanner := token.NewScanner(sql, 0)
	graph := false
	for t := scanner.Next(); t.Kind != token.EOF; t = scanner.Next() {
		graph = t.Is("GRAPH_TABLE") || graph && !t.Is(";")
		if graph && t.Is("-") {
			scanner.SkipByte('[') // an edge pattern, not a quoted name
		}
		list = append(list, t)
	}
	return list
}

// outermost returns the tokens that are not inside parentheses, and the parentheses themselves.
func (list tokens) outermost() (top tokens) {
	depth := 0
	for _, t := range list {
		if t.Is(")") {
			depth--
		}
		if depth <= 0 {
			top = append(top, t)
		}
		if t.Is("(") {
			depth++
		}
	}
	return top
}

func (list tokens) startsWith(words ...string) bool {
	return len(list) >= len(words) && slices.EqualFunc(list[:len(words)], words, token.Token.Is)
}

func (list tokens) startsWithAny(words ...string) bool {
	return len(list) > 0 && slices.ContainsFunc(words, list[0].Is)
}

// index returns where the words first stand in a row, or -1.
func (list tokens) index(words ...string) int {
	for i := range list {
		if list[i:].startsWith(words...) {
			return i
		}
	}
	return -1
}
