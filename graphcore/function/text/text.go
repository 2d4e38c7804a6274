// Package text holds the functions that measure, cut, join and encode texts and blobs.
//
// It is part of the engine's inside and keeps no state. The caller has checked the number of arguments and,
// unless a function says what it does with NULL, that none is NULL.
package text

import (
	"math"
	"strings"

	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Length is length(x).
func Length(v value.Value) value.Value {
	if v.Kind() == value.Text {
		return value.NewInt(int64(chars.Count(chars.Of(v))))
	}
	return OctetLength(v)
}

// OctetLength is octet_length(x).
func OctetLength(v value.Value) value.Value { return value.NewInt(int64(len(v.AsText()))) }

// Lower is lower(x), which knows only ASCII.
func Lower(v value.Value) value.Value { return value.NewText(value.LowerASCII(v.AsText())) }

// Upper is upper(x), which knows only ASCII.
func Upper(v value.Value) value.Value { return value.NewText(value.UpperASCII(v.AsText())) }

// Instr is instr(haystack, needle).
func Instr(args []value.Value) (value.Value, error) {
	haystack, needle := args[0].AsText(), args[1].AsText()
	at := chars.Index(haystack, needle)
	if at <= 0 || args[0].Kind() == value.Blob && args[1].Kind() == value.Blob {
		return value.NewInt(int64(at + 1)), nil
	}
	if chars.Continues(needle[0]) {
		return value.NewInt(0), nil // no character starts that way
	}
	ascii := max(1, chars.ASCIIPrefix(haystack[:at+1]))
	position := int64(ascii)
	for i := ascii; i <= at; i++ {
		if !chars.Continues(haystack[i]) {
			position++
		}
	}
	return value.NewInt(position), nil
}

// Substr is substr(x, start[, length]).
func Substr(args []value.Value) (value.Value, error) {
	start, length := args[1].AsInt(), int64(math.MaxInt64)
	if len(args) == 3 {
		length = args[2].AsInt()
	}
	if args[0].Kind() == value.Blob {
		s := args[0].Str()
		if s == "" {
			return value.Value{}, nil // SQLite takes an empty blob for NULL here
		}
		size := int64(len(s))
		from, to := span(start, length, size)
		return value.NewBlob(s[min(from, size):min(to, size)]), nil
	}
	s, size := chars.Of(args[0]), 0
	if start < 0 {
		size = chars.Count(s)
	}
	from, to := span(start, length, int64(size))
	s = s[chars.Offset(s, from):]
	return value.NewText(s[:chars.Offset(s, to-from)]), nil
}

// span turns substr's arguments into offsets with 0 <= from <= to. It needs the size only for a negative start.
func span(start, length, size int64) (from, to int64) {
	if start < 0 {
		from = start + size
	} else {
		from = start - 1
	}
	to = from + length
	switch {
	case length > 0 && to < from:
		to = math.MaxInt64
	case length < 0 && to > from:
		to = math.MinInt64
	}
	return max(min(from, to), 0), max(from, to, 0)
}

// Replace is replace(x, old, new). NULL gives NULL, except as the replacement for an empty text.
func Replace(args []value.Value) (value.Value, error) {
	s, old, replacement := args[0].AsText(), args[1].AsText(), args[2].AsText()
	switch {
	case args[0].IsNull() || args[1].IsNull():
		return value.Value{}, nil
	case old == "" || old[0] == 0:
		return value.NewText(s), nil
	case args[2].IsNull():
		return value.Value{}, nil
	}
	if growth := int64(len(replacement) - len(old)); growth > 0 {
		if err := chars.CheckLength(int64(len(s)) + growth*int64(strings.Count(s, old))); err != nil {
			return value.Value{}, err
		}
	}
	return value.NewText(strings.ReplaceAll(s, old, replacement)), nil
}

// Trim is trim(x[, set]).
func Trim(args []value.Value) (value.Value, error) {
	s := strip(args[0].AsText(), args, strings.CutPrefix)
	return value.NewText(strip(s, args, strings.CutSuffix)), nil
}

// TrimLeft is ltrim(x[, set]).
func TrimLeft(args []value.Value) (value.Value, error) {
	return value.NewText(strip(args[0].AsText(), args, strings.CutPrefix)), nil
}

// TrimRight is rtrim(x[, set]).
func TrimRight(args []value.Value) (value.Value, error) {
	return value.NewText(strip(args[0].AsText(), args, strings.CutSuffix)), nil
}

// strip cuts characters of the set from one end of s until none is left there.
func strip(s string, args []value.Value, cut func(s, affix string) (string, bool)) string {
	set := " "
	if len(args) == 2 {
		set = chars.Of(args[1])
	}
	for untried := set; untried != ""; {
		_, size := chars.Next(untried)
		if shorter, found := cut(s, untried[:size]); found {
			s, untried = shorter, set
		} else {
			untried = untried[size:]
		}
	}
	return s
}

// Concat is concat(x, ...), which skips NULL.
func Concat(args []value.Value) (value.Value, error) { return join(args, "") }

// ConcatWithSeparator is concat_ws(separator, x, ...), which skips NULL and gives NULL for a NULL separator.
func ConcatWithSeparator(args []value.Value) (value.Value, error) {
	if args[0].IsNull() {
		return value.Value{}, nil
	}
	return join(args[1:], args[0].AsText())
}

func join(args []value.Value, separator string) (value.Value, error) {
	parts, size := make([]string, 0, 8), -int64(len(separator))
	for _, v := range args {
		if !v.IsNull() {
			s := v.AsText()
			parts = append(parts, s)
			size += int64(len(s) + len(separator))
		}
	}
	if err := chars.CheckLength(size); err != nil {
		return value.Value{}, err
	}
	return value.NewText(strings.Join(parts, separator)), nil
}
