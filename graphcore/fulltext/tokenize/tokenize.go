// Package tokenize cuts text into terms as the tokenizers of FTS5 do: unicode61, ascii, porter and trigram.
//
// The package is part of the engine's inside. A Tokenizer is immutable, and any number of goroutines may use it,
// each with Tokens of its own. Nothing is allocated once those have grown to the size of the texts.
package tokenize

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

// MaxTermSize is the number of bytes at which terms are cut off.
const MaxTermSize = 32768

// Tokenizer cuts text into tokens.
type Tokenizer interface {
	// Tokenize replaces the content of out by the tokens of text.
	Tokenize(text string, out *Tokens)
}

// Token is the place of one token. It takes the bytes from Start up to End of the text.
type Token struct {
	Start, End         int
	termStart, termEnd int
}

// Tokens holds the tokens of a text, and the terms that they were folded to.
type Tokens struct {
	List  []Token
	terms []byte
}

// Term returns the term of token i. It is valid until t is filled again.
func (t *Tokens) Term(i int) []byte {
	token := &t.List[i]
	return t.terms[token.termStart:min(token.termEnd, token.termStart+MaxTermSize)]
}

// New returns the tokenizer for the words of a tokenize option: a name and its arguments. The default is unicode61.
func New(words []string) (Tokenizer, error) {
	if len(words) == 0 {
		words = []string{"unicode61"}
	}
	var t Tokenizer
	var ok bool
	switch args := words[1:]; value.LowerASCII(words[0]) {
	case "unicode61":
		t, ok = newUnicode(args)
	case "ascii":
		t, ok = newASCII(args)
	case "trigram":
		t, ok = newTrigram(args)
	case "porter":
		t, ok = newPorter(args)
	default:
		return nil, fault.Errorf("no such tokenizer: %s", words[0])
	}
	if !ok {
		return nil, fault.Errorf("error in tokenizer constructor")
	}
	return t, nil
}

// eachOption calls set for each name, in lower case, and its value. It reports whether all were accepted.
func eachOption(args []string, set func(name, setting string) bool) bool {
	for pair := range slices.Chunk(args, 2) {
		if len(pair) < 2 || !set(value.LowerASCII(pair[0]), pair[1]) {
			return false
		}
	}
	return true
}
