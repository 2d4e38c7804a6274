package tokenize

import "strings"

// porter reduces the terms of another tokenizer to their English stems, by Martin Porter's algorithm.
type porter struct{ inner Tokenizer }

// Terms of other lengths are left as they are.
const (
	minStemmed = 3
	maxStemmed = 64
)

func newPorter(args []string) (Tokenizer, bool) {
	for len(args) > 0 && strings.EqualFold(args[0], "porter") {
		args = args[1:]
	}
	inner, err := New(args)
	return porter{inner}, err == nil
}

func (p porter) Tokenize(text string, out *Tokens) {
	p.inner.Tokenize(text, out)
	// Stems go behind all the terms, since the terms of trigrams overlap.
	for i := range out.List {
		term := out.Term(i)
		if len(term) < minStemmed || len(term) > maxStemmed {
			continue
		}
		start := len(out.terms)
		out.terms = append(out.terms, term...)
		end := start + len(word(out.terms[start:]).stem())
		out.List[i].termStart, out.List[i].termEnd = start, end
	}
}

// word is a term that is being stemmed in place. It never grows beyond its first length.
type word []byte

// rule replaces a suffix.
type rule struct{ suffix, replacement string }

// ruleSet holds rules by the last byte of their suffix. Only the first whose suffix fits is tried.
type ruleSet [256][]rule

func rules(list string) *ruleSet {
	var set ruleSet
	for _, text := range strings.Fields(list) {
		suffix, replacement, _ := strings.Cut(text, ">")
		last := suffix[len(suffix)-1]
		set[last] = append(set[last], rule{suffix, replacement})
	}
	return &set
}

var (
	plurals = rules("sses>ss ies>i ss>ss s")
	step2   = rules(`ational>ate tional>tion enci>ence anci>ance izer>ize logi>log bli>ble alli>al entli>ent eli>e
		ousli>ous ization>ize ation>ate ator>ate alism>al iveness>ive fulness>ful ousness>ous aliti>al iviti>ive biliti>ble`)
	step3 = rules("icate>ic ative alize>al iciti>ic ical>ic ful ness")
	step4 = rules("al ance ence er ic able ible ant ement ment ent ou ism ate iti ous ive ize")
)

// endsIn reports whether w has the suffix and something before it.
func (w word) endsIn(suffix string) bool {
	return len(w) > len(suffix) && string(w[len(w)-len(suffix):]) == suffix
}

// apply uses a rule of the set, if the stem that remains has at least that measure.
func (w word) apply(set *ruleSet, minMeasure int) word {
	for _, r := range set[w[len(w)-1]] {
		if !w.endsIn(r.suffix) {
			continue
		}
		if stem := w[:len(w)-len(r.suffix)]; stem.measure() >= minMeasure {
			return append(stem, r.replacement...)
		}
		break
	}
	return w
}

func isVowel(c byte, afterConsonant bool) bool {
	return c == 'a' || c == 'e' || c == 'i' || c == 'o' || c == 'u' || c == 'y' && afterConsonant
}

// measure counts the places where a consonant follows a vowel.
func (w word) measure() (m int) {
	afterVowel := false
	for i, c := range w {
		vowel := isVowel(c, i > 0 && !afterVowel)
		if afterVowel && !vowel {
			m++
		}
		afterVowel = vowel
	}
	return m
}

func (w word) hasVowel() bool {
	for i, c := range w {
		if isVowel(c, i > 0) {
			return true
		}
	}
	return false
}

func (w word) isConsonant(i int) bool {
	return !isVowel(w[i], w[i] == 'y' && i > 0 && w.isConsonant(i-1))
}

// isShort reports whether w has the measure 1 and ends like "hop": a consonant, a vowel and a consonant but w, x or y.
func (w word) isShort() bool {
	last := len(w) - 1
	return last >= 2 && w.isConsonant(last-2) && !w.isConsonant(last-1) && w.isConsonant(last) &&
		strings.IndexByte("wxy", w[last]) < 0 && w.measure() == 1
}

func (w word) stem() word {
	w = w.apply(plurals, 0).withoutParticiple()
	if w.endsIn("y") && w[:len(w)-1].hasVowel() {
		w[len(w)-1] = 'i'
	}
	w = w.apply(step2, 1).apply(step3, 1)
	if !w.endsIn("sion") && !w.endsIn("tion") {
		w = w.apply(step4, 2)
	} else if stem := w[:len(w)-len("ion")]; stem.measure() > 1 {
		w = stem
	}
	if stem := w[:len(w)-1]; w.endsIn("e") && stem.measure() > 0 && !stem.isShort() {
		w = stem
	}
	if stem := w[:len(w)-1]; w.endsIn("ll") && stem.measure() > 1 {
		w = stem
	}
	return w
}

// withoutParticiple removes -ed or -ing, and mends the end: "hoping" gives "hope", and "hopping" gives "hop".
func (w word) withoutParticiple() word {
	var stem word
	switch {
	case w.endsIn("eed"):
		if w[:len(w)-len("eed")].measure() > 0 {
			return w[:len(w)-1]
		}
	case w.endsIn("ed"):
		stem = w[:len(w)-len("ed")]
	case w.endsIn("ing"):
		stem = w[:len(w)-len("ing")]
	}
	if !stem.hasVowel() {
		return w
	}
	last := len(stem) - 1
	switch {
	case last > 0 && stem[last] == stem[last-1] && strings.IndexByte("aeioulsz", stem[last]) < 0:
		return stem[:last]
	case stem.endsIn("at") || stem.endsIn("bl") || stem.endsIn("iz") || stem.isShort():
		return append(stem, 'e')
	}
	return stem
}
