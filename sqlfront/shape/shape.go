// Package shape finds the statements that differ only in their literals, and turns literals into parameters.
// It is the engine's inside, not an offered API.
//
// The shape of a text is all of it but the values of its literals. These two texts have one shape:
//
//	SELECT name FROM account WHERE id = 7 LIMIT 1
//	SELECT name FROM account WHERE id = 12 LIMIT 5
//
// Reading a shape takes one pass over the tokens and no parse. Which literals may be lifted, that is, replaced
// by parameters, is told from the syntax tree. Here the key may be, and the limit may not. Lifting never changes
// a statement's rows, its column names or its effects. It may change its plan, which is for the caller to judge.
//
// A Shape belongs to one goroutine. The functions keep no state.
package shape

import (
	"encoding/binary"
	"encoding/hex"
	"strings"

	"github.com/aplusdb/aplus/sqlfront/token"
)

// Shape is a text split into its literals and the rest. Its memory is reused from one text to the next.
type Shape struct {
	// Key is the same for two texts exactly if they have the same shape. Spaces, comments and letter case
	// count, since they show in the names of result columns.
	Key []byte
	// Literals holds the strings, blobs and decimal numbers, in the order of the text.
	Literals []token.Token
}

// Read makes s the shape of a text.
func (s *Shape) Read(sql string) {
	s.Key, s.Literals = s.Key[:0], s.Literals[:0]
	scanner := token.NewScanner(sql, 0)
	done := 0
	for t := scanner.Next(); t.Kind != token.EOF; t = scanner.Next() {
		if isLiteral(t) {
			s.addStretch(sql[done:t.Pos], t.Kind)
			s.Literals = append(s.Literals, t)
			done = t.End()
		}
	}
	s.addStretch(sql[done:], token.EOF)
}

// addStretch adds the text before a literal to the key. Its length comes first, so that no text can pose as another.
func (s *Shape) addStretch(text string, next token.Kind) {
	s.Key = binary.AppendUvarint(s.Key, uint64(len(text)))
	s.Key = append(s.Key, text...)
	s.Key = append(s.Key, byte(next))
}

// isLiteral leaves out hexadecimal numbers, since some of those are errors.
func isLiteral(t token.Token) bool {
	switch t.Kind {
	case token.String, token.Blob, token.Float:
		return true
	case token.Integer:
		return !strings.HasPrefix(t.Text, "0x") && !strings.HasPrefix(t.Text, "0X")
	}
	return false
}

// Content returns what the literal of an operand says: the characters of a string, the bytes of a blob,
// or the digits of a number after its sign.
func (s *Shape) Content(o Operand) string {
	t := s.Literals[o.Literal]
	switch {
	case t.Kind == token.Blob:
		bytes, _ := hex.DecodeString(t.Text[len("x'") : len(t.Text)-1]) // the scanner has checked the digits
		return string(bytes)
	case o.Negative:
		return "-" + t.Text
	}
	return t.Unquoted()
}

// Placeholders returns the text that s was read from, with a ? for the literal of each operand.
func (s *Shape) Placeholders(sql string, operands []Operand) string {
	var out strings.Builder
	done := 0
	for _, o := range operands {
		t := s.Literals[o.Literal]
		out.WriteString(sql[done:t.Pos])
		out.WriteByte('?')
		done = t.End()
	}
	out.WriteString(sql[done:])
	return out.String()
}
