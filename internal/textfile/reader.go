// Package textfile reads a text file, perhaps compressed and in any encoding, as chunks of whole lines in UTF-8.
// It also tells formats apart, so that a file is refused by its format's name.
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

	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
)

const (
	chunkSize = 256 << 10
	// MaxRecord is the most bytes in one line or record.
	MaxRecord = 256 << 20
	// MaxDepth is how deep JSON and XML may nest. SQL's JSON functions stop there too.
	MaxDepth = 1000

	signatureSize = 512       // enough for the signature of tar
	headSize      = 32 << 10  // enough for the comments that open a file
	maxWindow     = 128 << 20 // what the zstd command accepts by default
)

// Reader reads one file.
type Reader struct {
	Name string
	// Head is the start of the text. Its bytes outside ASCII may not be UTF-8 yet.
	Head string

	in     io.Reader
	coding coding
	breaks string // the bytes after which a chunk may end
	buffer []byte // read, but not yet handed out
	ended  bool
	lines  int    // in the chunks decoded so far
	unread string // what Read has left of a chunk
}

// NewReader reads the start of a file. A byte-order mark overrules declared, which may be nil.
func NewReader(name string, in io.Reader, declared encoding.Encoding) (*Reader, error) {
	r := &Reader{Name: name, breaks: "\r\n"}
	buffered, err := unpack(bufio.NewReader(in))
	if err != nil {
		return nil, r.failure(err)
	}
	head, err := peek(buffered, signatureSize)
	if err != nil {
		return nil, r.failure(err)
	}
	if format, advice := Binary(head); format != "" {
		return nil, &Problem{File: name, Cause: "this is " + string(format) + ", not text", Flags: advice, Options: advice}
	}
	decoded, coding := decoder(buffered, head, declared)
	buffered = bufio.NewReaderSize(decoded, headSize)
	head, err = peek(buffered, headSize)
	if err != nil {
		return nil, r.failure(err)
	}
	r.in, r.coding, r.Head = buffered, coding, string(head)
	return r, nil
}

// unpack undoes gzip or zstd. Neither reader starts a goroutine, so neither needs closing.
func unpack(in *bufio.Reader) (*bufio.Reader, error) {
	head, err := peek(in, 4)
	var unpacked io.Reader
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		unpacked, err = gzip.NewReader(in)
	case string(head) == "\x28\xb5\x2f\xfd", string(head) == "\x50\x2a\x4d\x18": // pzstd starts with a frame to skip
		unpacked, err = zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	default:
		return in, err
	}
	return bufio.NewReader(unpacked), err
}

func peek(in *bufio.Reader, size int) ([]byte, error) {
	head, err := in.Peek(size)
	if err == io.EOF {
		return head, nil
	}
	return head, err
}

// BreakAfter lets chunks end after an ASCII character as well as after a line, so that JSON or XML that is all on one
// line streams too.
func (r *Reader) BreakAfter(c byte) { r.breaks += string(rune(c)) }

// Read implements io.Reader, in place of Next.
func (r *Reader) Read(p []byte) (n int, err error) {
	if r.unread == "" {
		r.unread, err = r.Next()
	}
	if r.unread == "" && err == nil {
		return 0, io.EOF
	}
	n = copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, err
}

// Encoding names the encoding of what has been read, or is empty for UTF-8 and a declared one.
func (r *Reader) Encoding() string {
	return map[coding]string{wide: "UTF-16 or UTF-32", western: "Windows-1252"}[r.coding]
}

// Next returns some lines, the last with its line end, or "" at the end of the file.
func (r *Reader) Next() (string, error) {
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
		size := min(len(r.buffer)+max(chunkSize, len(r.buffer)), MaxRecord+1)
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
		if i := bytes.LastIndexAny(bytes.TrimSuffix(r.buffer, []byte("\r")), r.breaks); i >= 0 {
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
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		return &Problem{File: r.Name, Cause: fmt.Sprintf("zstd packed it with a window over %d MB: unpack it", maxWindow>>20)}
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

// CutLine returns the first line of a chunk, without its end, and the lines after it.
func CutLine(chunk string) (line, rest string) {
	end := strings.IndexAny(chunk, "\r\n")
	if strings.HasPrefix(chunk[end:], "\r\n") {
		return chunk[:end], chunk[end+2:]
	}
	return chunk[:end], chunk[end+1:]
}
