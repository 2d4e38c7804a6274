package networkx

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/textfile"
)

// literal reads Python's literals from the front of a text.
type literal struct {
	rest  string
	depth int
}

// numpyScalar opens a number as NumPy 2 prints it: np.float64(0.5).
var numpyScalar = regexp.MustCompile(`^np\.(float\d+|u?int\d+|str_)\(`)

var constants = map[string]cell.Field{
	"None": {}, "nan": {},
	"True": {Text: "true", Form: cell.Literal}, "np.True_": {Text: "true", Form: cell.Literal},
	"False": {Text: "false", Form: cell.Literal}, "np.False_": {Text: "false", Form: cell.Literal},
}

func (p *literal) accept(c byte) bool {
	p.rest = strings.TrimLeft(p.rest, " \t")
	found := p.rest != "" && p.rest[0] == c
	if found {
		p.rest = p.rest[1:]
	}
	return found
}

func (p *literal) unexpected(wanted string) error {
	return fmt.Errorf("expected %s among the attributes, but found %s", wanted, textfile.Quote(p.rest))
}

// items calls item for each item of a dict, list or tuple that has been opened.
func (p *literal) items(closing byte, item func() error) error {
	p.depth++
	if p.depth > textfile.MaxDepth {
		return fmt.Errorf("the attributes are nested more than %d deep", textfile.MaxDepth)
	}
	for !p.accept(closing) {
		if err := item(); err != nil {
			return err
		}
		if !p.accept(',') && !strings.HasPrefix(p.rest, string(closing)) {
			return p.unexpected("a comma or " + string(closing))
		}
	}
	p.depth--
	return nil
}

func (p *literal) pair() (key string, field cell.Field, err error) {
	name, _, err := p.value()
	if err == nil && !p.accept(':') {
		err = p.unexpected("a colon")
	}
	if err == nil {
		field, _, err = p.value()
	}
	return name.Text, field, err
}

// value reads a literal. A nested one becomes JSON.
func (p *literal) value() (field cell.Field, nested bool, err error) {
	switch {
	case p.accept('{'):
		return p.nested("{}", '}')
	case p.accept('['):
		return p.nested("[]", ']')
	case p.accept('('):
		return p.nested("[]", ')')
	case p.accept('\''):
		field, err = p.quoted('\'')
		return field, false, err
	case p.accept('"'):
		field, err = p.quoted('"')
		return field, false, err
	}
	if opening := numpyScalar.FindString(p.rest); opening != "" {
		p.rest = p.rest[len(opening):]
		err = p.items(')', func() (err error) {
			field, nested, err = p.value()
			return err
		})
		return field, nested, err
	}
	word := p.rest[:max(0, strings.IndexAny(p.rest, ",:)]} "))]
	field, known := constants[word]
	if !known && !cell.IsNumber(word) {
		return field, false, p.unexpected("a Python literal")
	}
	if !known {
		field = cell.Field{Text: word, Form: cell.Literal}
	}
	p.rest = p.rest[len(word):]
	return field, false, nil
}

func (p *literal) nested(brackets string, closing byte) (cell.Field, bool, error) {
	var items []string
	err := p.items(closing, func() error {
		field, nested, err := p.value()
		item := asJSON(field, nested)
		if err == nil && closing == '}' {
			if !p.accept(':') {
				return p.unexpected("a colon")
			}
			item = cell.JSON(value.NewText(field.Text)) + ":"
			field, nested, err = p.value()
			item += asJSON(field, nested)
		}
		items = append(items, item)
		return err
	})
	return cell.Field{Text: brackets[:1] + strings.Join(items, ",") + brackets[1:], Form: cell.String}, true, err
}

func asJSON(field cell.Field, nested bool) string {
	switch {
	case field.Form == cell.Absent:
		return "null"
	case field.Form == cell.String && !nested:
		return cell.JSON(value.NewText(field.Text))
	case field.Form == cell.Literal:
		return strings.Replace(field.Text, "inf", "9e999", 1)
	}
	return field.Text
}

// quoted reads the rest of a string. Python escapes as Go does, but its \xe9 is a character, not a byte.
func (p *literal) quoted(quote byte) (cell.Field, error) {
	var b strings.Builder
	for p.rest == "" || p.rest[0] != quote {
		c, _, rest, err := strconv.UnquoteChar(p.rest, quote)
		if err != nil {
			return cell.Field{}, p.unexpected("the rest of a string")
		}
		b.WriteRune(c)
		p.rest = rest
	}
	p.rest = p.rest[1:]
	return cell.Field{Text: b.String(), Form: cell.String}, nil
}
