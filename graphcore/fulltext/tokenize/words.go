package tokenize

import (
	"strings"
	"unicode/utf8"
)

// words is the unicode61 or the ascii tokenizer. A token is a run of token characters.
type words struct {
	// bytes holds the folded form of each byte that is a token character by itself, and 0 for the others.
	bytes [256]byte
	// The other fields are for unicode61, which decodes the bytes beyond ASCII.
	categories categorySet
	exceptions map[rune]bool // characters that are classed against their category
	diacritics int
}

func newASCII(args []string) (Tokenizer, bool) {
	w := &words{}
	for c := range len(w.bytes) {
		isLetter := c|0x20 >= 'a' && c|0x20 <= 'z'
		w.classByte(byte(c), isLetter || c >= '0' && c <= '9' || c >= utf8.RuneSelf)
	}
	return w, eachOption(args, func(name, setting string) bool {
		for _, c := range []byte(setting) {
			if c < utf8.RuneSelf {
				w.classByte(c, name == "tokenchars")
			}
		}
		return name == "tokenchars" || name == "separators"
	})
}

func newUnicode(args []string) (Tokenizer, bool) {
	w := &words{diacritics: removeSingle, exceptions: map[rune]bool{}}
	categories := "L* N* Co"
	eachOption(args, func(name, setting string) bool {
		if name == "categories" {
			categories = setting
		}
		return true
	})
	for _, name := range strings.Fields(categories) {
		if !w.categories.add(name) {
			return nil, false
		}
	}
	for c := range rune(utf8.RuneSelf) {
		w.classByte(byte(c), w.categories.has(characterOf(c).category))
	}
	return w, eachOption(args, w.set)
}

func (w *words) set(name, setting string) (ok bool) {
	switch name {
	case "remove_diacritics":
		w.diacritics, ok = diacriticsMode(setting)
		return ok
	case "tokenchars", "separators":
		isToken := name == "tokenchars"
		for _, r := range setting {
			if r < utf8.RuneSelf {
				w.classByte(byte(r), isToken)
			} else if w.categories.has(characterOf(r).category) != isToken && !isDiacritic(r) {
				w.exceptions[r] = true
			}
		}
		return true
	}
	return name == "categories"
}

func (w *words) classByte(c byte, isToken bool) {
	switch {
	case !isToken:
		w.bytes[c] = 0
	case c >= 'A' && c <= 'Z':
		w.bytes[c] = c + 'a' - 'A'
	default:
		w.bytes[c] = c
	}
}

func (w *words) Tokenize(text string, out *Tokens) {
	list, terms := out.List[:0], out.terms[:0]
	for at := 0; at < len(text); {
		start, termStart := at, len(terms)
		separatorSize := 1
		for at < len(text) {
			if folded := w.bytes[text[at]]; folded != 0 {
				terms = append(terms, folded)
				at++
				continue
			}
			if text[at] < utf8.RuneSelf {
				break
			}
			r, size := decode(text[at:])
			c := characterOf(r)
			isToken := w.categories.has(c.category) != (len(w.exceptions) > 0 && w.exceptions[r])
			// A combining accent continues a token, but starts none.
			if !isToken && (at == start || !isDiacritic(r)) {
				separatorSize = size
				break
			}
			if folded := c.folded[w.diacritics]; folded != 0 {
				terms = utf8.AppendRune(terms, folded)
			}
			at += size
		}
		if at > start {
			list = append(list, Token{Start: start, End: at, termStart: termStart, termEnd: len(terms)})
		}
		at += separatorSize
	}
	out.List, out.terms = list, terms
}
