package textfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// coding is what is known of a file's encoding.
type coding uint8

const (
	undecided coding = iota // only ASCII so far
	utf8Only
	western // Windows-1252, by its looks
	wide    // UTF-16 or UTF-32, decoded on the way in
	legacy  // declared, and decoded on the way in
)

// decoder deals with the encodings that show at the start of a file.
func decoder(in *bufio.Reader, head []byte, declared encoding.Encoding) (io.Reader, coding) {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	var found encoding.Encoding
	switch {
	case starts("\xef\xbb\xbf"):
		_, _ = in.Discard(3) // they are buffered
		return in, utf8Only
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		found = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"):
		found = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case declared == unicode.UTF8:
		return in, utf8Only
	case declared != nil:
		return declared.NewDecoder().Reader(in), legacy
	case zeros[1] > len(head)/4 && zeros[0] <= len(head)/16:
		found = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0] > len(head)/4 && zeros[1] <= len(head)/16:
		found = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	default:
		return in, undecided
	}
	return found.NewDecoder().Reader(in), wide
}

// decode returns whole lines as UTF-8, and the offset of a byte that it cannot read, or -1.
func (c *coding) decode(raw []byte) (text string, bad int) {
	switch {
	case *c == legacy:
		return string(raw), bytes.IndexRune(raw, utf8.RuneError)
	case *c != western && utf8.Valid(raw):
		if *c == undecided && !isASCII(raw) {
			*c = utf8Only
		}
		return string(raw), -1
	}
	valid, invalid, first := countSequences(raw)
	if *c == undecided && (valid >= invalid || 10*valid > invalid && firstForeign(raw) < 0) {
		*c = utf8Only
	}
	if *c == utf8Only {
		return "", first
	}
	bad = firstForeign(raw)
	if bad >= 0 {
		return "", bad
	}
	if *c == western && valid > 0 && invalid == 0 { // UTF-8 was appended to it
		return "", bytes.IndexFunc(raw, func(r rune) bool { return r >= utf8.RuneSelf })
	}
	*c = western
	var b strings.Builder
	b.Grow(len(raw) + len(raw)/8)
	for _, char := range raw {
		b.WriteRune(charmap.Windows1252.DecodeByte(char))
	}
	return b.String(), -1
}

func isASCII(raw []byte) bool {
	var all uint64
	for ; len(raw) >= 8; raw = raw[8:] {
		all |= binary.LittleEndian.Uint64(raw)
	}
	for _, b := range raw {
		all |= uint64(b)
	}
	return all&0x8080808080808080 == 0
}

// countSequences counts the UTF-8 sequences of several bytes and the bytes that are in none, and finds the first of
// those.
func countSequences(raw []byte) (valid, invalid, first int) {
	for i := 0; i < len(raw); {
		r, size := utf8.DecodeRune(raw[i:])
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			invalid++
			if invalid == 1 {
				first = i
			}
		}
		i += size
	}
	return valid, invalid, first
}

// firstForeign returns the offset of the first bytes that are unlikely in Windows-1252, or -1.
// There, accented letters come few at a time and next to plain ones; in other scripts they make whole words.
func firstForeign(raw []byte) int {
	isLetter := func(i int) bool { return i >= 0 && i < len(raw) && raw[i]|0x20-'a' < 26 }
	for i := 0; i < len(raw); i++ {
		start, letters := i, 0
		for ; i < len(raw) && raw[i] >= utf8.RuneSelf; i++ {
			if strings.IndexByte("\x81\x83\x88\x8d\x8f\x90\x98\x9d", raw[i]) >= 0 {
				return i
			}
			if raw[i] >= 0xc0 {
				letters++
			}
		}
		if n := i - start; n > 4 || letters > 3 || n > 1 && letters > 0 && !isLetter(start-1) && !isLetter(i) {
			return start
		}
	}
	return -1
}

// Unmarked returns a stream without its byte-order mark, and in UTF-8 if that says UTF-16.
// Unlike a Reader, it does not wait for more than it is asked for, and it changes nothing else.
func Unmarked(in io.Reader) io.Reader {
	buffered := bufio.NewReader(in)
	if first, _ := buffered.Peek(1); len(first) == 0 || first[0] < 0xef { // an error shows again at the first read
		return buffered
	}
	head, _ := buffered.Peek(3)
	out, _ := decoder(buffered, head, unicode.UTF8)
	return out
}
