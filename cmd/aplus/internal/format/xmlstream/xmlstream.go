// Package xmlstream reads XML a token at a time, within limits on nesting and on the size of a token.
//
// It is the shell's inside. It expands no entity that a document defines, and opens no other file. A Decoder belongs
// to one goroutine.
package xmlstream

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/aplusdb/aplus/internal/textfile"
)

// MaxText is the most bytes in one tag, or in the text of one element.
const MaxText = 16 << 20

var errLong = fmt.Errorf("a tag or a text in the XML is longer than %d MB", MaxText>>20)

// Decoder reads one document.
type Decoder struct {
	decoder *xml.Decoder
	in      *allowance
	depth   int
}

// allowance fails once too much has been read for one token.
type allowance struct {
	io.Reader
	used int
}

func (a *allowance) Read(p []byte) (int, error) {
	if a.used > MaxText {
		return 0, errLong
	}
	n, err := a.Reader.Read(p)
	a.used += n
	return n, err
}

// New returns a decoder of a document that is in UTF-8 by now, whatever it declares.
func New(in io.Reader) *Decoder {
	d := &Decoder{in: &allowance{Reader: in}}
	d.decoder = xml.NewDecoder(d.in)
	d.decoder.CharsetReader = func(_ string, in io.Reader) (io.Reader, error) { return in, nil }
	return d
}

// Line returns the line that has been reached.
func (d *Decoder) Line() int {
	line, _ := d.decoder.InputPos()
	return line
}

// Token returns the next token, or io.EOF after the last.
func (d *Decoder) Token() (xml.Token, error) {
	d.in.used = 0
	token, err := d.decoder.Token()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return nil, errors.New("the XML is broken: " + strings.Replace(syntax.Msg, "unexpected EOF", "it is cut off", 1))
	}
	switch token.(type) {
	case xml.StartElement:
		d.depth++
	case xml.EndElement:
		d.depth--
	}
	if d.depth > textfile.MaxDepth {
		return nil, fmt.Errorf("the XML is nested more than %d deep", textfile.MaxDepth)
	}
	return token, err
}

// Child returns the next child of the open element, which the caller must read or skip, or false at the element's end.
func (d *Decoder) Child() (child xml.StartElement, ok bool, err error) {
	for {
		token, err := d.Token()
		if err != nil {
			return child, false, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			return token, true, nil
		case xml.EndElement:
			return child, false, nil
		}
	}
}

// Children calls visit, which must read or skip it, for each remaining child of the open element.
func (d *Decoder) Children(visit func(xml.StartElement) error) error {
	for {
		child, ok, err := d.Child()
		if ok {
			err = visit(child)
		}
		if !ok || err != nil {
			return err
		}
	}
}

// Skip passes the rest of the open element.
func (d *Decoder) Skip() error {
	return d.Children(func(xml.StartElement) error { return d.Skip() })
}

// Text reads the rest of the open element, and returns its own text. visit must read or skip each child.
func (d *Decoder) Text(visit func(xml.StartElement) error) (string, error) {
	var text []byte
	for {
		token, err := d.Token()
		switch token := token.(type) {
		case xml.CharData:
			text = append(text, token...)
		case xml.StartElement:
			err = visit(token)
		case xml.EndElement:
			return string(text), nil
		}
		if err != nil {
			return "", err
		}
		if len(text) > MaxText {
			return "", errLong
		}
	}
}

// OwnText is Text that skips the children.
func (d *Decoder) OwnText() (string, error) {
	return d.Text(func(xml.StartElement) error { return d.Skip() })
}

// Attribute returns the value of an element's attribute, or "".
func Attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// Illegal returns the offset of the first character of a text that XML cannot hold, or -1.
func Illegal(text string) int {
	for i, c := range text {
		broken := c == '\ufffd' && !strings.HasPrefix(text[i:], "\ufffd")
		if broken || c < ' ' && c != '\t' && c != '\n' && c != '\r' || c == 0xfffe || c == 0xffff {
			return i
		}
	}
	return -1
}
