// Package keyed builds records from fields that come with their names, as in JSON and GraphML.
//
// It is the shell's inside. A name keeps its position once it has appeared, in whatever letter case, so the readers of
// several files can share a Record. It belongs to one goroutine.
package keyed

import (
	"errors"
	"fmt"
	"strings"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Record is the record being read, with a field for each name so far.
type Record struct {
	Names  []string
	Fields []cell.Field

	positions map[string]int // by name in lower case
	given     []bool
	next      int // where the next name most often is
}

// New returns a record without fields.
func New() *Record { return &Record{positions: map[string]int{}, Fields: []cell.Field{}} }

// Reserve makes some names the first. In a record that has fields already, they become further names for those.
func (r *Record) Reserve(names []string) {
	for at, name := range names {
		if at == len(r.Names) {
			r.add(name)
		}
		r.positions[value.LowerASCII(name)] = at
	}
}

// Reset makes every field NULL.
func (r *Record) Reset() {
	clear(r.Fields)
	clear(r.given)
	r.next = 0
}

// Set gives a field its value.
func (r *Record) Set(name string, field cell.Field) error {
	at, known := r.next, r.next < len(r.Names) && r.Names[r.next] == name
	if !known {
		at, known = r.positions[value.LowerASCII(name)]
	}
	if !known && len(r.Names) == catalog.MaxColumns {
		return fmt.Errorf("there are more than %d different keys", catalog.MaxColumns)
	}
	if !known {
		at = r.add(name)
	}
	if r.given[at] {
		return errors.New("the object has this key twice, or in two letter cases")
	}
	r.Fields[at], r.given[at], r.next = field, true, at+1
	return nil
}

func (r *Record) add(name string) (at int) {
	at, name = len(r.Names), strings.Clone(name)
	r.positions[value.LowerASCII(name)] = at
	r.Names, r.Fields, r.given = append(r.Names, name), append(r.Fields, cell.Field{}), append(r.given, false)
	return at
}
