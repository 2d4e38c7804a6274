package json

import (
	"math"
	"strings"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

// span is where one step leads within the payload of a JSONB container.
type span struct {
	// reachable says that the step names a child, or the place for a new one.
	reachable bool
	// The child takes the bytes from start to end, with its key if it has one. They are equal for a new child.
	start, end int
	key, item  element
	index      int
}

func (s span) exists() bool { return s.end > s.start }

// binaryStep consumes the next step, taken from e.
func (p *path) binaryStep(e element) (span, error) {
	p.steps++
	if p.steps > maxDepth {
		return span{}, fault.Errorf("JSON path too deep")
	}
	switch {
	case p.rest[0] == '.':
		key, err := p.key()
		if err != nil || e.code() != objectCode {
			return span{}, err
		}
		return findMember(e.payload(), unescape(key))
	case p.rest[0] != '[':
		return span{}, p.bad()
	case e.code() != arrayCode:
		return span{}, nil
	}
	count := int64(math.MaxInt32) // counting takes a pass, and matters only to a step from the end
	if strings.HasPrefix(p.rest, "[#") {
		count = e.count()
	}
	s, err := p.index(count)
	if err != nil || s.index < 0 {
		return span{}, err
	}
	return findElement(e.payload(), s.index)
}

func findMember(payload, name string) (span, error) {
	for start := 0; start < len(payload); {
		key, item, rest, ok := cutMember(payload[start:])
		if !ok {
			return span{}, malformed()
		}
		end := len(payload) - len(rest)
		if key.text() == name {
			return span{reachable: true, start: start, end: end, key: key, item: item}, nil
		}
		start = end
	}
	return span{reachable: true, start: len(payload), end: len(payload)}, nil
}

func findElement(payload string, index int) (span, error) {
	i := 0
	for start := 0; start < len(payload); i++ {
		item, _, ok := cut(payload[start:])
		if !ok || i == index && item.code() > objectCode {
			return span{}, malformed()
		}
		end := start + len(item.bytes)
		if i == index {
			return span{reachable: true, start: start, end: end, item: item, index: i}, nil
		}
		start = end
	}
	return span{reachable: i == index, start: len(payload), end: len(payload)}, nil
}

// locate returns the element below e that a path argument names.
func (e element) locate(arg value.Value, read pathReader) (item element, found bool, err error) {
	if arg.IsNull() {
		return e, false, nil
	}
	p, err := read(arg)
	for err == nil && p.rest != "" {
		var s span
		s, err = p.binaryStep(e)
		if !s.exists() {
			return e, false, err
		}
		e = s.item
	}
	return e, err == nil, err
}

// elementFunc gives the result for an element.
type elementFunc func(element) (value.Value, error)

// binaryQuery applies f to the element that args name: a document and an optional path. If there is none, it gives NULL.
func binaryQuery(args []value.Value, read pathReader, f elementFunc) (value.Value, error) {
	if args[0].IsNull() {
		return value.Value{}, nil
	}
	e, err := binaryDocument(args[0])
	found := err == nil
	if found && len(args) > 1 {
		e, found, err = e.locate(args[1], read)
	}
	if !found {
		return value.Value{}, err
	}
	return f(e)
}

// binaryExtract is json_extract or jsonb_extract with several paths. It gives JSON text.
func binaryExtract(args []value.Value) (value.Value, error) {
	return binaryQuery(args[:1], pathOf, func(root element) (value.Value, error) {
		var w writer
		separator := "["
		for _, arg := range args[1:] {
			e, found, err := root.locate(arg, pathOf)
			if err != nil || arg.IsNull() {
				return value.Value{}, err
			}
			if !found {
				e = newElement(nullCode, "")
			}
			w.write(separator)
			w.element(e, 0)
			separator = ","
		}
		w.write("]")
		return w.result()
	})
}

// Binary is jsonb(x).
func Binary(args []value.Value) (value.Value, error) { return binaryQuery(args, pathOf, element.blob) }

// BinaryExtract is jsonb_extract(x, path, ...).
func BinaryExtract(args []value.Value) (value.Value, error) {
	switch len(args) {
	case 0, 1:
		return value.Value{}, nil
	case 2:
		return binaryQuery(args, pathOf, element.binaryValue)
	}
	return asBlob(binaryExtract(args))
}
