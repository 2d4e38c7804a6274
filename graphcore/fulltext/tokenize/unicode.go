package tokenize

import (
	"slices"
	"strings"
	"sync/atomic"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/unicode/rangetable"
)

// FTS5 knows Unicode 6.1. Whatever came later, such as many emoji, is to it a token character without case.
// Stored terms depend on this, so it must not move with Go's version of Unicode.

// The values of remove_diacritics.
const (
	keepDiacritics = iota
	removeSingle   // only from letters that have one accent
	removeAll
)

func diacriticsMode(setting string) (int, bool) {
	mode := slices.Index([]string{"0", "1", "2"}, setting)
	return mode, mode >= 0
}

// categoryNames gives the general categories their numbers. The first stands for unassigned characters.
var categoryNames = strings.Fields(
	"Cn Cc Cf Co Cs Ll Lm Lo Lt Lu Mc Me Mn Nd Nl No Pc Pd Pe Pf Pi Po Ps Sc Sk Sm So Zl Zp Zs")

// categorySet has a bit for each category.
type categorySet uint32

func (s categorySet) has(category uint8) bool { return s>>category&1 != 0 }

// add adds a category such as Lu, or a class such as L*. It reports whether the name is acceptable.
func (s *categorySet) add(name string) bool {
	*s |= 1 // unassigned characters go with any category
	if len(name) < 2 {
		return !strings.Contains("CLMNPSZ", name)
	}
	known, knownClass := name[:2] == "LC", false
	for i, category := range categoryNames {
		knownClass = knownClass || category[0] == name[0]
		if category == name[:2] || category[0] == name[0] && name[1] == '*' {
			*s |= 1 << i
			known = true
		}
	}
	return known || !knownClass // SQLite passes over a word that starts with no class's letter
}

// formerCategories lists the characters whose category has changed since Unicode 6.1.
var formerCategories = []struct {
	first, last rune
	name        string
}{
	{0x10d0, 0x10fa, "Lo"}, {0x10fd, 0x10ff, "Lo"}, {0x13a0, 0x13f4, "Lo"}, {0x166d, 0x166d, "Po"},
	{0x1734, 0x1734, "Mn"}, {0x180e, 0x180e, "Zs"}, {0x1885, 0x1886, "Lo"}, {0x19b0, 0x19c0, "Mc"},
	{0x19c8, 0x19c9, "Mc"}, {0x1a1b, 0x1a1b, "Mc"}, {0x1bac, 0x1bad, "Mc"}, {0x1cf2, 0x1cf3, "Mc"},
	{0x2308, 0x230b, "Sm"}, {0xa9bd, 0xa9bd, "Mc"},
}

// character is what the tokenizers need to know of a code point.
type character struct {
	category uint8
	// folded is its form in a term, for each value of remove_diacritics. It is 0 for an accent that is dropped.
	folded [3]rune
}

const pageSize = 128

// pages holds the characters that have been met. Goroutines that race to fill a page compute the same.
var pages [(unicode.MaxRune + 1) / pageSize]atomic.Pointer[[pageSize]character]

func characterOf(r rune) *character {
	page := pages[r/pageSize].Load()
	if page == nil {
		page = new([pageSize]character)
		for i := range page {
			page[i] = describe(r - r%pageSize + rune(i))
		}
		pages[r/pageSize].Store(page)
	}
	return &page[r%pageSize]
}

func isAssigned(r rune) bool { return unicode.Is(rangetable.Assigned("6.1.0"), r) }

func describe(r rune) character {
	if !isAssigned(r) {
		return character{folded: [3]rune{r, r, r}}
	}
	lower := foldCase(r)
	c := character{category: categoryOf(r), folded: [3]rune{lower, lower, lower}}
	parts := []rune(norm.NFD.String(string(lower)))
	switch {
	case isDiacritic(r):
		c.folded[removeSingle], c.folded[removeAll] = 0, 0
	case lower == 'ǡ': // SQLite leaves this one letter its accents
	case len(parts) > 1 && parts[0] < utf8.RuneSelf && unicode.IsLetter(parts[0]):
		c.folded[removeAll] = unicode.ToLower(parts[0])
		if len(parts) == 2 {
			c.folded[removeSingle] = c.folded[removeAll]
		}
	}
	return c
}

func categoryOf(r rune) uint8 {
	for _, former := range formerCategories {
		if r >= former.first && r <= former.last {
			return uint8(slices.Index(categoryNames, former.name))
		}
	}
	return uint8(1 + slices.IndexFunc(categoryNames[1:], func(name string) bool {
		return unicode.Is(unicode.Categories[name], r)
	}))
}

// foldCase is Unicode's simple case folding, which leaves the two Turkish forms of i alone.
func foldCase(r rune) rune {
	upper := unicode.ToUpper(r)
	lower := unicode.ToLower(upper)
	if r == 'İ' || r == 'ı' || !isAssigned(upper) || !isAssigned(lower) {
		return r
	}
	return lower
}

// isDiacritic reports whether r is one of the combining accents that precomposed Latin letters have.
func isDiacritic(r rune) bool {
	const accents = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0309\u030a\u030b\u030c\u030f\u0311\u031b" +
		"\u0323\u0324\u0325\u0326\u0327\u0328\u032d\u032e\u0330\u0331"
	return r >= '\u0300' && r <= '\u0331' && strings.ContainsRune(accents, r)
}

// decode returns the first character of s. Like SQLite, it takes a stray continuation byte for a Latin-1 character.
func decode(s string) (r rune, size int) {
	const firstLeadByte = 0xc0
	if s[0] < firstLeadByte {
		return rune(s[0]), 1
	}
	r, size = utf8.DecodeRuneInString(s)
	if r == 0xfffe || r == 0xffff {
		r = utf8.RuneError
	}
	for size < len(s) && !utf8.RuneStart(s[size]) {
		r = utf8.RuneError
		size++
	}
	return r, size
}
