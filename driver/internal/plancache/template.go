package plancache

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/shape"
	"github.com/aplusdb/aplus/sqlfront/token"
)

// maxTemplates is how many templates a shape keeps. They differ in literals that cannot be lifted, such as a LIMIT.
const maxTemplates = 8

// Template stands for the texts of one shape that agree in all literals but the lifted ones.
type Template struct {
	// Statement has parameters in the place of the lifted literals, and so has the text of its Source.
	// It is nil while one text alone has been seen.
	*Statement

	literals []token.Token   // of one of the texts
	lifted   []shape.Operand // in the order of their parameters, which is that of the text
}

// AppendArguments appends the values of the lifted literals of a text.
func (t *Template) AppendArguments(args []value.Value, text *shape.Shape) []value.Value {
	for _, operand := range t.lifted {
		content := text.Content(operand)
		switch text.Literals[operand.Literal].Kind {
		case token.String:
			args = append(args, value.NewText(content))
		case token.Blob:
			args = append(args, value.NewBlob(content))
		default:
			number, _ := value.ParseNumber(content) // only hexadecimal numbers can fail, and a shape has none
			args = append(args, number)
		}
	}
	return args
}

// agrees reports whether a text has the template's literals, apart from those of some operands.
func (t *Template) agrees(text *shape.Shape, apart []shape.Operand) bool {
	for i, literal := range text.Literals {
		if len(apart) > 0 && apart[0].Literal == i {
			apart = apart[1:]
		} else if literal.Text != t.literals[i].Text {
			return false
		}
	}
	return true
}

// widened returns a template that also stands for a text, which differs from t in liftable literals only.
func (t *Template) widened(sql string, text *shape.Shape, liftable []shape.Operand) (*Template, error) {
	parsed, err := sqlfront.Parse(sql)
	if err != nil {
		return nil, err
	}
	wider := &Template{literals: slices.Clone(text.Literals)}
	for _, operand := range liftable {
		differs := text.Literals[operand.Literal].Text != t.literals[operand.Literal].Text
		if differs || slices.Contains(t.lifted, operand) {
			wider.lifted = append(wider.lifted, operand)
		}
	}
	text.Lift(parsed.Stmt, wider.lifted, len(parsed.Params))
	parsed.Source.Text = text.Placeholders(sql, wider.lifted)
	wider.Statement = &Statement{Statement: parsed, Lifted: len(wider.lifted)}
	return wider, nil
}

// family is what is known of one shape. It is immutable: a change makes a new one.
type family struct {
	key       string
	liftable  []shape.Operand
	templates []*Template // the newest last; any two differ in a literal that is not liftable
}

// relative returns the template that differs from a text in liftable literals at most, or nil.
func (f *family) relative(text *shape.Shape) *Template {
	for _, t := range f.templates {
		if t.agrees(text, f.liftable) {
			return t
		}
	}
	return nil
}

// with returns the family with a new template, in the place of an old one if that is not nil.
func (f *family) with(added, old *Template) *family {
	templates := slices.DeleteFunc(slices.Clone(f.templates), func(t *Template) bool { return t == old })
	if len(templates) == maxTemplates {
		templates = slices.Delete(templates, 0, 1)
	}
	return &family{key: f.key, liftable: f.liftable, templates: append(templates, added)}
}
