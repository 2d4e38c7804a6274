package textfile

import (
	"fmt"
	"strconv"
	"strings"
)

// Problem is a place where a file is broken or ambiguous.
type Problem struct {
	File   string
	Line   int    // from 1; 0 if the whole file is meant
	Column string // such as "3 (amount)"; may be empty
	Cause  string
	// Flags and Options say how to settle it with aplus import and with COPY. Either may be empty.
	Flags, Options string
}

// Error words the problem for aplus import.
func (p *Problem) Error() string { return p.with(p.Flags) }

// ForCopy words the problem for COPY.
func (p *Problem) ForCopy() string {
	if p.Options == "" && p.Flags != "" {
		return p.with("with aplus import, " + p.Flags)
	}
	return p.with(p.Options)
}

func (p *Problem) with(fix string) string {
	var b strings.Builder
	b.WriteString(p.File)
	if p.Line > 0 {
		fmt.Fprintf(&b, ", line %d", p.Line)
	}
	if p.Column != "" {
		b.WriteString(", column " + p.Column)
	}
	b.WriteString(": " + p.Cause)
	if fix != "" {
		b.WriteString("; " + fix)
	}
	return b.String()
}

// Quote returns the start of a text in quotes, for a message.
func Quote(text string) string {
	const most = 60
	if len(text) > most {
		return strconv.Quote(strings.ToValidUTF8(text[:most], "")) + "…"
	}
	return strconv.Quote(text)
}

// ShellWord returns text as one word of a command line, for a flag that a message suggests.
func ShellWord(text string) string {
	plain := func(r rune) bool {
		return r >= '0' && r <= '9' || r|0x20 >= 'a' && r|0x20 <= 'z' || strings.ContainsRune("_=,./-", r)
	}
	if text != "" && !strings.ContainsFunc(text, func(r rune) bool { return !plain(r) }) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
