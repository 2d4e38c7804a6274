package workbook

import (
	"archive/zip"
	"bufio"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/cmd/aplus/internal/format/xmlstream"
)

// inMemory is how many bytes of shared strings are kept in memory. They come in the order of their first use, so these
// include the ones that repeat most.
const inMemory = 1 << 20

// sharedStrings are the texts that cells refer to by number. Those past the first are in temporary files.
type sharedStrings struct {
	first []string
	size  int // of first
	// texts holds the others, and bounds the offset at which each starts and the last ends, in eight bytes.
	texts, bounds *os.File
}

func (s *sharedStrings) load(part *zip.File) error {
	in, err := part.Open()
	if err != nil {
		return err
	}
	defer func() { _ = in.Close() }() // it was only read
	d := xmlstream.New(in)
	if _, _, err := d.Child(); err != nil {
		return err
	}
	var texts, bounds *bufio.Writer // which keep their errors for Flush
	var end uint64
	err = d.Children(func(xml.StartElement) error {
		text, err := richText(d)
		if err != nil || s.size < inMemory {
			const header = 16
			s.first, s.size = append(s.first, text), s.size+len(text)+header
			return err
		}
		if texts == nil {
			if err := s.createFiles(); err != nil {
				return err
			}
			texts, bounds = bufio.NewWriter(s.texts), bufio.NewWriter(s.bounds)
			_, _ = bounds.Write(make([]byte, 8))
		}
		end += uint64(len(text))
		_, _ = texts.WriteString(text)
		_, _ = bounds.Write(binary.LittleEndian.AppendUint64(nil, end))
		return nil
	})
	if err != nil || texts == nil {
		return err
	}
	return errors.Join(texts.Flush(), bounds.Flush())
}

func (s *sharedStrings) createFiles() (err error) {
	s.texts, err = os.CreateTemp("", "aplus-import-*")
	if err == nil {
		s.bounds, err = os.CreateTemp("", "aplus-import-*")
	}
	return err
}

func (s *sharedStrings) at(number string) (string, error) {
	i, err := strconv.Atoi(strings.TrimSpace(number))
	if err == nil && i >= 0 && i < len(s.first) {
		return s.first[i], nil
	}
	var bounds [16]byte
	if err == nil {
		_, err = s.bounds.ReadAt(bounds[:], 8*int64(i-len(s.first))) // fails too if there is no file
	}
	if err != nil {
		return "", fmt.Errorf("the workbook is damaged: it has no shared text %s", number)
	}
	start, end := binary.LittleEndian.Uint64(bounds[:]), binary.LittleEndian.Uint64(bounds[8:])
	text := make([]byte, end-start)
	_, err = s.texts.ReadAt(text, int64(start))
	return string(text), err
}

func (s *sharedStrings) close() (err error) {
	for _, file := range []*os.File{s.texts, s.bounds} {
		if file != nil {
			err = errors.Join(err, file.Close(), os.Remove(file.Name()))
		}
	}
	return err
}

// richText reads the open element's text, which may be in runs. It leaves out the pronunciations of Japanese.
func richText(d *xmlstream.Decoder) (string, error) {
	var b strings.Builder
	err := d.Children(func(child xml.StartElement) (err error) {
		var text string
		switch child.Name.Local {
		case "t":
			text, err = d.OwnText()
		case "r":
			text, err = richText(d)
		default:
			err = d.Skip()
		}
		b.WriteString(text)
		if b.Len() > xmlstream.MaxText {
			return fmt.Errorf("a text is longer than %d MB", xmlstream.MaxText>>20)
		}
		return err
	})
	return b.String(), err
}

// escape is how a workbook spells a character that XML cannot hold, such as _x000D_.
var escape = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func unescaped(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escape.ReplaceAllStringFunc(text, func(code string) string {
		c, _ := strconv.ParseUint(code[2:6], 16, 16) // it has matched
		return string(rune(c))
	})
}
