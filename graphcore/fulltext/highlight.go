package fulltext

import (
	"cmp"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/fulltext/tokenize"
)

// Markup is what Highlight and Snippet put around phrases, and what Snippet puts where it cuts the text.
type Markup struct{ Open, Close, Ellipsis string }

// How a window of tokens is scored for a snippet, with SQLite's numbers.
const (
	maxSnippetTokens = 64
	newPhraseScore   = 1000 // a phrase that comes again scores 1
	sentenceBonus    = 100
	beginningBonus   = 120
)

// highlighter marks the texts of one match.
type highlighter struct {
	config    *Config
	instances []instance
	tokens    tokenize.Tokens
}

// instancesIn returns the instances in one column, in the order of the text.
func (h *highlighter) instancesIn(column int) []instance {
	instances := slices.DeleteFunc(slices.Clone(h.instances), func(in instance) bool { return in.at.column() != column })
	slices.SortStableFunc(instances, func(a, b instance) int { return cmp.Compare(a.at, b.at) })
	return instances
}

// run is a range of tokens, both ends included.
type run struct{ first, last int }

// runsOf joins the instances that overlap, and leaves out the runs that start before a token.
func runsOf(instances []instance, from int) (runs []run) {
	for _, in := range instances {
		next := run{in.at.offset(), in.at.offset() + in.length - 1}
		if n := len(runs); n > 0 && next.first <= runs[n-1].last {
			runs[n-1].last = max(runs[n-1].last, next.last)
		} else {
			runs = append(runs, next)
		}
	}
	return slices.DeleteFunc(runs, func(r run) bool { return r.first < from })
}

// marker copies a text and marks runs in it.
type marker struct {
	Markup
	out    strings.Builder
	text   string
	copied int
}

func (m *marker) copyTo(end int) {
	if end > m.copied {
		m.out.WriteString(m.text[m.copied:end])
		m.copied = end
	}
}

// mark copies the text up to the end of the last run among the tokens. Runs whose bytes touch share their marks.
func (m *marker) mark(tokens []tokenize.Token, runs []run) {
	isOpen := false
	for _, r := range runs {
		if r.first >= len(tokens) {
			break
		}
		if start := tokens[r.first].Start; !isOpen || start > m.copied {
			if isOpen {
				m.out.WriteString(m.Close)
			}
			m.copyTo(start)
			m.out.WriteString(m.Open)
			isOpen = true
		}
		m.copyTo(tokens[min(r.last, len(tokens)-1)].End)
	}
	if isOpen {
		m.out.WriteString(m.Close)
	}
}

func (h *highlighter) highlight(column int, text string, markup Markup) string {
	h.config.Tokenizer.Tokenize(text, &h.tokens)
	m := marker{Markup: markup, text: text}
	m.mark(h.tokens.List, runsOf(h.instancesIn(column), 0))
	m.copyTo(len(text))
	return m.out.String()
}

// window is a candidate for a snippet.
type window struct{ column, first, score int }

func (h *highlighter) snippet(column int, texts []string, markup Markup, size int) (snippet string, chosen int) {
	size = min(max(size, 0), maxSnippetTokens)
	best := window{column: max(column, 0)}
	for i, text := range texts {
		if column < 0 || column == i {
			h.improve(&best, i, text, size)
		}
	}
	m := marker{Markup: markup, text: texts[best.column]}
	h.config.Tokenizer.Tokenize(m.text, &h.tokens)
	tokens, end := h.tokens.List, best.first+size
	isCut := end < len(tokens) && !h.config.Unindexed[best.column]
	if best.first > 0 {
		m.out.WriteString(m.Ellipsis)
	}
	if end > 0 && end <= len(tokens) {
		tokens = tokens[:end]
	}
	if best.first > 0 && best.first < len(tokens) {
		m.copied = tokens[best.first].Start
	}
	m.mark(tokens, runsOf(h.instancesIn(best.column), best.first))
	if !isCut {
		m.copyTo(len(m.text))
		return m.out.String(), best.column
	}
	if size > 0 {
		m.copyTo(tokens[end-1].End)
	}
	m.out.WriteString(m.Ellipsis)
	return m.out.String(), best.column
}

// improve tries two windows for each instance in a column: one centred on it, and one from its sentence's start.
func (h *highlighter) improve(best *window, column int, text string, size int) {
	instances := h.instancesIn(column)
	if len(instances) == 0 {
		return
	}
	h.config.Tokenizer.Tokenize(text, &h.tokens)
	tokens := h.tokens.List
	sentence, scanned := 0, 0
	for _, in := range instances {
		at := in.at.offset()
		score, end := scoreWindow(instances, at, size)
		if score > best.score {
			centred := at - (size-(end-at))/2
			*best = window{column, max(min(centred, len(tokens)-size), 0), score}
		}
		for ; scanned <= at && scanned < len(tokens); scanned++ {
			if endsSentence(text[:tokens[scanned].Start]) {
				sentence = scanned
			}
		}
		if len(tokens) <= size || sentence == at {
			continue
		}
		score, _ = scoreWindow(instances, sentence, size)
		if sentence == 0 {
			score += beginningBonus
		} else {
			score += sentenceBonus
		}
		if score > best.score {
			*best = window{column, sentence, score}
		}
	}
}

func endsSentence(text string) bool {
	trimmed := strings.TrimRight(text, " \t\n\r")
	return len(trimmed) < len(text) && (strings.HasSuffix(trimmed, ".") || strings.HasSuffix(trimmed, ":"))
}

// scoreWindow also returns the token after the last instance that starts in the window.
func scoreWindow(instances []instance, first, size int) (score, end int) {
	from, _ := slices.BinarySearchFunc(instances, first, func(in instance, first int) int { return in.at.offset() - first })
	seen := make([]int, 0, maxSnippetTokens)
	for _, in := range instances[from:] {
		if in.at.offset() >= first+size {
			break
		}
		if slices.Contains(seen, in.phrase) {
			score++
		} else {
			score += newPhraseScore
			seen = append(seen, in.phrase)
		}
		end = in.at.offset() + in.length
	}
	return score, end
}
