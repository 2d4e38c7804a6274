package cell

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/textfile"
)

// missing is what programs write for a number or date that they do not have.
var missing = []string{"na", "n/a", "#n/a", "nan", "null", "none"}

// Profile sums up the fields of a column.
type Profile struct {
	// Markers are the spellings of "no value" that were met, such as NA.
	Markers []string
	// Where, if set, words a line for the reasons that Infer gives.
	Where func(line int) string

	values, numbers, dates, truths int

	points, commas int // numbers that need that decimal mark
	// Some number has a point, or a comma, that may be a decimal mark or a separator.
	pointed, grouped bool
	fractions        [2]bool
	marked, large    bool
	dotted           int // numbers only if points separate thousands
	days             int // integers that may be recent dates in a spreadsheet
	stringed         int // JSON strings that hold numbers
	integers         int // numbers that are spelled as SQL would spell them
	bracketed        int // numbers like (1), which are negative only among others

	excluded Order // the orders that some date rules out
	open     bool  // some date does not show its order
	clock    bool
	rezoned  bool // some time in ISO 8601 is spelled anew

	code, odd example // the first code, and the first text that is no number or date
}

type example struct {
	text string
	line int
}

func (e *example) note(text string, line int) {
	if e.line == 0 {
		*e = example{strings.Clone(text), line}
	}
}

func (p *Profile) cite(e example) string {
	if p.Where != nil {
		return p.Where(e.line) + " has " + textfile.Quote(e.text)
	}
	return fmt.Sprintf("line %d has %s", e.line, textfile.Quote(e.text))
}

// Add takes in a field that is not NULL by its spelling.
func (p *Profile) Add(f Field, line int) {
	text := strings.TrimSpace(f.Text)
	if f.Form == Absent || text == "" {
		return
	}
	if n, ok := smallInteger(text); ok && f.Form != String {
		p.values, p.numbers, p.large = p.values+1, p.numbers+1, p.large || !fitsReal(n)
		p.integers++
		if n > 10_000 && n < 60_000 {
			p.days++
		}
		return
	}
	if len(text) <= 4 && slices.ContainsFunc(missing, func(m string) bool { return strings.EqualFold(m, text) }) {
		if !slices.Contains(p.Markers, text) {
			p.Markers = append(p.Markers, strings.Clone(text))
		}
		return
	}
	p.values++
	if n := scanAmount(text); n.spellings != 0 && f.Form == String && n.unit == "" {
		p.stringed++
		p.odd.note(text, line)
	} else if n.spellings != 0 {
		p.addNumber(n, f.Form, line)
	} else if _, ok := truthOf(text); ok && f.Form != String {
		p.truths++
	} else if p.odd.line > 0 && p.values > 1000 && p.dates == 0 {
		return // it is text, and looking for dates is slow
	} else if d := scanDate(text); d.orders != 0 {
		p.dates, p.clock = p.dates+1, p.clock || d.clock != ""
		p.rezoned = p.rezoned || d.text != "" && d.text != text
		if !d.fixed {
			p.open, p.excluded = true, p.excluded|^d.orders
		}
	} else {
		p.odd.note(text, line)
	}
}

func (p *Profile) addNumber(n numeral, form Form, line int) {
	if form == Literal {
		n.spellings = withPoint
	}
	if n.spellings == withComma && !strings.Contains(n.text, ",") {
		p.odd.note(n.text, line) // 192.168.100.200 is no evidence of a number
		p.dotted, p.large = p.dotted+1, p.large || !fitsReal(n.value(',').AsInt())
		return
	}
	p.numbers, p.marked = p.numbers+1, p.marked || n.marked
	if n.bracketed && n.unit == "" && !n.marked {
		p.bracketed++
	}
	if !n.marked && !n.code && n.plain && allDigits(strings.TrimPrefix(n.text, "-")) {
		p.integers++
	}
	switch {
	case n.code:
		p.code.note(n.text, line)
	case !n.marked:
	case n.spellings == withPoint:
		p.points++
	case n.spellings == withComma:
		p.commas++
	default:
		p.pointed, p.grouped = p.pointed || strings.Contains(n.text, "."), p.grouped || strings.Contains(n.text, ",")
	}
	for i, mark := range []byte(".,") {
		if n.spellings.allow(mark) {
			v := n.value(mark)
			p.fractions[i] = p.fractions[i] || !isWhole(v)
			p.large = p.large || v.IsInt() && !fitsReal(v.Int())
		}
	}
}

// dominates reports whether so many values make the others mistakes, rather than the column text.
func (p *Profile) dominates(n int) bool {
	others := p.values - n
	return n > 0 && (10*others <= p.values || others == 1 && n >= 2)
}

// Style returns the spellings that the column itself shows.
func (p *Profile) Style() (s Style) {
	if p.dominates(p.numbers) && p.points > p.commas {
		s.Decimal = '.'
	} else if p.dominates(p.numbers) && p.commas > 0 {
		s.Decimal = ','
	}
	left := ^p.excluded & (DayFirst | MonthFirst | YearFirst)
	if p.open && p.dominates(p.dates) && bits.OnesCount8(uint8(left)) == 1 {
		s.Dates = left
	}
	return s
}

// Empty reports whether the column has no value to go by.
func (p *Profile) Empty() bool { return p.values == 0 }

// MayBeDays reports whether all values may be a spreadsheet's day numbers.
func (p *Profile) MayBeDays() bool { return p.days > 0 && p.days == p.values }

// HasCommas reports whether some number has a comma that may be a decimal mark or a separator.
func (p *Profile) HasCommas() bool { return p.grouped }

// Infer returns a declared type for the column, and the reason if that may surprise.
// With whole, 12.0 counts as an integer.
func (p *Profile) Infer(s Style, whole bool) (declared, reason string) {
	numbers := p.numbers
	if s.Decimal == ',' {
		numbers += p.dotted
	}
	switch {
	case p.bracketed > 0 && p.bracketed == numbers:
		return "TEXT", ""
	case p.dominates(numbers) && p.code.line > 0:
		return "TEXT", "a code, since " + p.cite(p.code)
	case p.dominates(numbers):
		return p.numberType(s, whole), ""
	case p.dominates(p.dates) && p.clock:
		return "DATETIME", ""
	case p.dominates(p.dates):
		return "DATE", ""
	case p.truths > 0 && p.truths == p.values:
		return "BOOLEAN", ""
	case p.stringed > 0 && p.stringed+p.numbers == p.values:
		return "TEXT", "numbers in quotes: " + p.cite(p.odd)
	case p.odd.line > 0 && (3*(p.numbers+p.dates) >= p.values || measured(p.odd.text)):
		return "TEXT", "not all numbers or dates: " + p.cite(p.odd)
	}
	return "TEXT", ""
}

// Identifier returns the type for a column of keys, in which no two spellings may become one value.
func (p *Profile) Identifier() string {
	if p.integers > 0 && p.integers == p.values && p.Markers == nil {
		return "INTEGER"
	}
	return "TEXT"
}

// HasClock reports whether some date has a time of day.
func (p *Profile) HasClock() bool { return p.clock }

// measured reports whether a text is a number with a short unit, as in "12 kg" or "$5".
func measured(text string) bool {
	number := strings.TrimFunc(text, func(r rune) bool { return r < '0' || r > '9' })
	return len(text)-len(number) <= 4 && strings.ContainsAny(text, " %$€£") && scanNumber(number).spellings != 0
}

func (p *Profile) numberType(s Style, whole bool) string {
	fractions := p.fractions[0]
	if s.Decimal == ',' {
		fractions = p.fractions[1]
	}
	decimals := p.points > 0 || p.commas > 0 || p.pointed && s.Decimal != ',' || p.grouped && s.Decimal == ','
	switch {
	case !fractions && (!decimals || whole || p.large):
		return value.AffinityInteger.String()
	case p.large:
		return value.AffinityNumeric.String()
	}
	return value.AffinityReal.String()
}

// Respelled says how a reader changes the column's spelling, or returns "".
func (p *Profile) Respelled(r *Reader) string {
	switch {
	case r.Type == Date && p.open:
		return "read in the order " + r.Dates.String()
	case r.Type == Date && p.numbers > 0 && r.Dates != Serial:
		return "numbers stay numbers, which the date functions read as Unix time only with 'unixepoch'"
	case r.Type == Date && p.rezoned:
		return "times respelled for the date functions, as +0000 is to +00:00"
	case (r.Type == Integer || r.Type == Real || r.Type == Numeric) && (p.marked || p.dotted > 0) && r.Decimal == ',':
		return "read with a decimal comma"
	case r.Type == Integer && p.code.line > 0:
		return "numbers, though " + p.cite(p.code)
	}
	return ""
}
