package tokenize

import "unicode/utf8"

// trigram makes a token of every three characters in a row, so that a phrase matches any substring.
type trigram struct {
	caseSensitive bool
	diacritics    int
}

func newTrigram(args []string) (Tokenizer, bool) {
	t := &trigram{}
	ok := eachOption(args, func(name, setting string) bool {
		mode, ok := diacriticsMode(setting)
		if name == "case_sensitive" {
			t.caseSensitive = setting == "1"
			return setting == "0" || setting == "1"
		}
		t.diacritics = keepDiacritics
		if mode != keepDiacritics {
			t.diacritics = removeAll
		}
		return ok && name == "remove_diacritics"
	})
	return t, ok && (!t.caseSensitive || t.diacritics == keepDiacritics)
}

func (t *trigram) Tokenize(text string, out *Tokens) {
	const width = 3
	list, terms := out.List[:0], out.terms[:0]
	for at := 0; at < len(text); {
		r, size := decode(text[at:])
		if !t.caseSensitive {
			r = characterOf(r).folded[t.diacritics]
		}
		if r != 0 {
			list = append(list, Token{Start: at, termStart: len(terms)})
			terms = utf8.AppendRune(terms, r)
		}
		at += size
	}
	// So far each character has a token. Each ends where the third after it starts, and the last two have no end.
	list = append(list, Token{Start: len(text), termStart: len(terms)})
	count := max(len(list)-width, 0)
	for i := range count {
		list[i].End = list[i+width].Start
		list[i].termEnd = list[i+width].termStart
	}
	out.List, out.terms = list[:count], terms
}
