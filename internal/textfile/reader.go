// Package textfile reads a text file, perhaps gzipped and in any encoding, as chunks of whole lines in UTF-8.
//
// It is the engine's inside. Chunks are immutable strings, so their parts may be kept or handed to
// other goroutines without a copy. A Reader belongs to one goroutine.
package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
)

const (
	chunkSize = 256 << 10
	// MaxRecord is the most bytes in one line or record.
	MaxRecord = 256 << 20
)

// Reader reads one file.
type Reader struct {
	Name string

	in     io.Reader
	coding coding
	buffer []byte // read, but not yet handed out
	ended  bool
	lines  int    // in the chunks decoded so far
	ahead  string // decoded by Peek
}

// NewReader reads the start of a file. A byte-order mark overrules declared, which may be nil.
func NewReader(name string, in io.Reader, declared encoding.Encoding) (*Reader, error) {
	r := &Reader{Name: name}
	buffered := bufio.NewReader(in)
	head, err := peek(buffered)
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		var unzipped *gzip.Reader
		unzipped, err = gzip.NewReader(buffered)
		if err == nil {
			buffered = bufio.NewReader(unzipped)
			head, err = peek(buffered)
		}
	}
	if err != nil {
		return nil, r.failure(err)
	}
	if kind := binaryKind(head); kind != "" {
		return nil, &Problem{File: name, Cause: "this is " + kind}
	}
	r.in, r.coding = decoder(buffered, head, declared)
	return r, nil
}

func peek(in *bufio.Reader) ([]byte, error) {
	head, err := in.Peek(512)
	if err == io.EOF {
		return head, nil
	}
	return head, err
}

// binaryKind names the files that are often mistaken for text.
func binaryKind(head []byte) string {
	for _, kind := range [][2]string{
		{"PK\x03\x04", "a zip archive or a workbook: unpack it, or save the sheet as CSV"},
		{"\xd0\xcf\x11\xe0", "a workbook: save the sheet as CSV"},
		{"\x28\xb5\x2f\xfd", "compressed with zstd: unpack it, or use gzip"},
		{"\xfd7zXZ\x00", "compressed with xz: unpack it, or use gzip"},
		{"BZh91AY&SY", "compressed with bzip2: unpack it, or use gzip"},
		{"PAR1\x15", "a Parquet file, not text: aplus import reads it, if it is not gzipped"},
		{"SQLite format 3\x00", "an SQLite database, not text: aplus import DB FILE converts it"},
	} {
		if bytes.HasPrefix(head, []byte(kind[0])) {
			return kind[1]
		}
	}
	return ""
}

// Encoding names the encoding of what has been read, or is empty for UTF-8 and a declared one.
func (r *Reader) Encoding() string {
	return map[coding]string{wide: "UTF-16 or UTF-32", western: "Windows-1252"}[r.coding]
}

// Peek returns what Next will.
func (r *Reader) Peek() (chunk string, err error) {
	r.ahead, err = r.Next()
	return r.ahead, err
}

// Next returns some lines, the last with its line end, or "" at the end of the file.
func (r *Reader) Next() (string, error) {
	if chunk := r.ahead; chunk != "" {
		r.ahead = ""
		return chunk, nil
	}
	end, err := r.fill()
	if err != nil || end == 0 {
		return "", err
	}
	raw := r.buffer[:end]
	chunk, bad := r.coding.decode(raw)
	if bad >= 0 {
		return "", r.misencoded(string(raw[:bad]), raw[bad])
	}
	r.buffer, r.lines = r.buffer[:copy(r.buffer, r.buffer[end:])], r.lines+CountLines(chunk)
	return chunk, nil
}

// fill reads until the buffer holds a whole line, and returns the end of the last.
func (r *Reader) fill() (end int, err error) {
	for !r.ended {
		if len(r.buffer) > MaxRecord {
			return 0, &Problem{
				File: r.Name, Line: r.lines + 1, Cause: fmt.Sprintf("the line is longer than %d MB", MaxRecord>>20),
			}
		}
		size := len(r.buffer) + max(chunkSize, len(r.buffer))
		r.buffer = slices.Grow(r.buffer, size-len(r.buffer))
		for len(r.buffer) < size && !r.ended {
			n, err := r.in.Read(r.buffer[len(r.buffer):size])
			r.buffer, r.ended = r.buffer[:len(r.buffer)+n], err == io.EOF
			if err != nil && !r.ended {
				return 0, r.failure(err)
			}
		}
		if r.ended {
			break
		}
		// A last CR may be half of a CRLF.
		if i := bytes.LastIndexAny(bytes.TrimSuffix(r.buffer, []byte("\r")), "\r\n"); i >= 0 {
			return i + 1, nil
		}
	}
	if n := len(r.buffer); n > 0 && r.buffer[n-1] != '\n' && r.buffer[n-1] != '\r' {
		r.buffer = append(r.buffer, '\n')
	}
	return len(r.buffer), nil
}

func (r *Reader) failure(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return &Problem{File: r.Name, Cause: "the compressed data ends early: the file is cut off"}
	}
	return fmt.Errorf("%s: %w", r.Name, err)
}

func (r *Reader) misencoded(before string, b byte) error {
	p := &Problem{File: r.Name, Line: r.lines + CountLines(before) + 1}
	at := utf8.RuneCountInString(before[strings.LastIndexAny(before, "\r\n")+1:]) + 1
	p.Cause = fmt.Sprintf("character %d (byte 0x%02X) is not UTF-8, and the file is not clearly Windows-1252", at, b)
	p.Flags = "name the encoding, as in --encoding windows-1252, windows-1251, gbk, shift_jis or euc-kr"
	switch r.coding {
	case utf8Only:
		p.Cause = fmt.Sprintf("character %d (byte 0x%02X) is not UTF-8, as the rest of the file is", at, b)
		p.Flags = "correct it, or name another encoding with --encoding"
	case legacy:
		p.Cause, p.Flags = fmt.Sprintf("character %d does not exist in the given encoding", at), "check --encoding"
	}
	return p
}

// CountLines counts line ends: LF, CRLF and CR.
func CountLines(text string) int {
	n := strings.Count(text, "\n")
	if returns := strings.Count(text, "\r"); returns > 0 {
		n += returns - strings.Count(text, "\r\n")
	}
	return n
}

// Extend returns rest, which is part of a record, and at least as much again. It returns "" at the
// end of the file. Doubling keeps a parser that starts the record anew linear.
func (r *Reader) Extend(rest string) (string, error) {
	parts, added := []string{rest}, 0
	for added <= len(rest) {
		chunk, err := r.Next()
		if err != nil {
			return "", err
		}
		if chunk == "" {
			break
		}
		parts, added = append(parts, chunk), added+len(chunk)
	}
	switch {
	case added == 0:
		return "", nil
	case rest == "":
		return parts[1], nil
	}
	return strings.Join(parts, ""), nil
}
