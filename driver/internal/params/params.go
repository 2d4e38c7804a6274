// Package params matches the arguments of a call to the placeholders of its statements.
//
// It is the engine's inside. A List is immutable, and Args belongs to one call.
package params

import (
	"database/sql/driver"
	"slices"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/driver/internal/convert"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

// List describes the parameter slots of a statement.
type List struct {
	names []string // with their prefixes
	// numbers holds each slot's N if all are written $N. SQLite takes those for names and fills them
	// in the order of their appearance, which nobody who writes $2 before $1 means.
	numbers []int
}

// NewList returns the list of slots with the given names.
func NewList(names []string) List {
	list := List{names: names}
	for _, name := range names {
		digits, dollar := strings.CutPrefix(name, "$")
		n, err := strconv.ParseUint(digits, 10, 15)
		if !dollar || err != nil || n == 0 {
			return List{names: names}
		}
		list.numbers = append(list.numbers, int(n))
	}
	return list
}

// Slots returns the number of slots.
func (l *List) Slots() int { return len(l.names) }

// Arguments returns how many arguments without names fill the slots.
func (l *List) Arguments() int {
	if l.numbers != nil {
		return slices.Max(l.numbers)
	}
	return len(l.names)
}

// Args are the arguments of a call. Each statement uses up those without names that it takes,
// while one with a name serves every statement that asks for it.
type Args struct{ unnamed, named []driver.NamedValue }

// NewArgs sorts the arguments of a call.
func NewArgs(args []driver.NamedValue) Args {
	for i := range args {
		if args[i].Name != "" {
			isNamed := func(arg driver.NamedValue) bool { return arg.Name != "" }
			return Args{unnamed: slices.DeleteFunc(slices.Clone(args), isNamed), named: args}
		}
	}
	return Args{unnamed: args}
}

// Bind appends the value of each slot to dst.
func (a *Args) Bind(dst []value.Value, l *List) ([]value.Value, error) {
	used := 0
	for slot, name := range l.names {
		arg := a.lookup(name)
		if arg == nil {
			at := used
			if l.numbers != nil {
				at = l.numbers[slot] - 1
			}
			if at >= len(a.unnamed) {
				return dst, a.missing(l, slot)
			}
			arg, used = &a.unnamed[at], max(used, at+1)
		}
		v, err := convert.FromGo(arg.Value)
		if err != nil {
			return dst, err
		}
		dst = append(dst, v)
	}
	a.unnamed = a.unnamed[used:]
	return dst, nil
}

func (a *Args) lookup(slotName string) *driver.NamedValue {
	for i := range a.named {
		if slotName != "" && a.named[i].Name == slotName[1:] {
			return &a.named[i]
		}
	}
	return nil
}

func (a *Args) missing(l *List, slot int) error {
	if a.named == nil {
		return fault.New(fault.Range, "not enough args to execute query: want %d got %d", l.Arguments(), len(a.unnamed))
	}
	name := l.names[slot]
	if name == "" {
		name = "?" + strconv.Itoa(slot+1)
	}
	return fault.New(fault.Range, "not enough args to execute query: no argument for %s", name)
}
