package eval

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function/datetime"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/column/isotime"
	"github.com/aplusdb/aplus/graphcore/value"
)

// timeCall computes a date function on the words of Times, without spelling or parsing a text.
type timeCall struct {
	operand int // the argument that is the time
	name    string
	shift   int64 // seconds
	// byDay says that the function is no date function of its own, but gives one text for all times of a day.
	byDay bool

	days  []uint32 // by day from -memoDays/2 on: one more than a code in texts
	texts *column.Dictionary
	out   column.Vector
}

// The dictionaries of what date() and datetime() give. They stay empty.
var (
	dates     = column.NewTimes(isotime.Date)
	dateTimes = column.NewTimes(isotime.DateTime)
)

// newTimeCall returns nil unless e is such a call, and all its other arguments are literals.
func newTimeCall(e *expr.Expr) *timeCall {
	if e.Op != expr.Call {
		return nil
	}
	t := &timeCall{name: e.Func.Name, operand: column.Bit(e.Func.Name == "strftime")}
	var others []value.Value
	for i, arg := range e.Args {
		if i != t.operand {
			if arg.Op != expr.Const || arg.Value.IsNull() {
				return nil
			}
			others = append(others, arg.Value)
		}
	}
	ok := false
	switch {
	case len(e.Args) <= t.operand:
	case t.name == "date" || t.name == "datetime" || t.name == "unixepoch":
		t.shift, ok = datetime.Compile(datetime.DateTime, others).Shift()
	case t.name == "strftime":
		t.byDay, ok = true, len(others) == 1 && datetime.ReadsOnlyDate(others[0].AsText())
	case t.name == "substr" || t.name == "substring":
		t.byDay, ok = true, withinDate(others)
	}
	if !ok {
		return nil
	}
	return t
}

// withinDate reports whether the start and the length of a substring lie in the date that a time begins with.
func withinDate(args []value.Value) bool {
	const dateLength = int64(len("2006-01-02"))
	small := func(v value.Value) bool { return v.IsInt() && v.Int() >= 1 && v.Int() <= dateLength }
	return len(args) == 2 && small(args[0]) && small(args[1]) && args[0].Int()-1+args[1].Int() <= dateLength
}

// apply returns the results for some arguments, or nil if the caller must compute them.
func (t *timeCall) apply(c *call) *column.Vector {
	v := c.vectors[t.operand]
	if v.Encoding != column.Times || v.HasOdd() {
		return nil
	}
	// SQLite rounds to milliseconds, which may carry a finer fraction into the next second.
	const milliseconds = 3
	format := v.Dict.Format()
	switch {
	case t.name != "substr" && t.name != "substring" && (!format.ReadsAsUTC() || format.Digits > milliseconds):
		return nil
	case t.byDay:
		return t.applyByDay(c, v, format.PerDay())
	}
	least, most := isotime.DateTime.Words()
	t.out.Reset(column.Ints, v.Len())
	for i, word := range v.Words {
		seconds := format.Seconds(word) + t.shift
		switch {
		case word == column.NullWord:
			seconds = column.NullWord
		case seconds < least || seconds > most:
			return nil
		case t.name == "date":
			seconds = isotime.FloorDivide(seconds, isotime.SecondsPerDay)
		}
		t.out.Words[i] = seconds
	}
	switch t.name {
	case "date":
		t.out.Encoding, t.out.Dict = column.Times, dates
	case "datetime":
		t.out.Encoding, t.out.Dict = column.Times, dateTimes
	}
	return &t.out
}

func (t *timeCall) applyByDay(c *call, v *column.Vector, perDay int64) *column.Vector {
	if t.days == nil {
		if v.Len() < exec.BatchSize/2 {
			return nil
		}
		t.days, t.texts = make([]uint32, memoDays), new(column.Dictionary)
	}
	t.out.Reset(column.Codes, v.Len())
	t.out.Dict = t.texts
	for i, word := range v.Words {
		if word == column.NullWord {
			t.out.Words[i] = column.NullWord
			continue
		}
		day := uint64(isotime.FloorDivide(word, perDay) + memoDays/2)
		if day >= memoDays {
			return nil
		}
		if t.days[day] == 0 {
			text := c.applyTo(i)
			if text.Kind() != value.Text {
				return nil
			}
			t.days[day] = t.texts.Intern(text) + 1
		}
		t.out.Words[i] = int64(t.days[day] - 1)
	}
	return &t.out
}
