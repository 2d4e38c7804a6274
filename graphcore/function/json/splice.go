package json

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

// This file edits JSONB. The same JSON has many encodings, since a header may be longer than it needs to be.
// SQLite avoids moving bytes where it can, and withPayload and replacing make the same choices.

// withPayload returns a container that takes the place of e. The header keeps its length if the payload does.
func (e element) withPayload(c code, payload string) element {
	if len(payload) != len(e.payload()) {
		return newElement(c, payload)
	}
	first := []byte{e.bytes[0]&0xf0 | byte(c)}
	return element{bytes: string(first) + e.bytes[1:e.header] + payload, header: e.header}
}

// replacing returns e with a longer header, if that makes it fill the room of that many bytes exactly.
func (e element) replacing(room int) element {
	size := len(e.payload())
	width := room - size - 1
	if room <= len(e.bytes) || e.code() <= falseCode || width >= maxHeaderSize || bits.OnesCount(uint(width)) != 1 {
		return e
	}
	sizeClass := maxInlineSize + bits.Len(uint(width))
	digits := binary.BigEndian.AppendUint64(nil, uint64(size))
	header := append([]byte{byte(sizeClass<<4) | byte(e.code())}, digits[len(digits)-width:]...)
	return element{bytes: string(header) + e.payload(), header: len(header)}
}

// splice returns the container e with other bytes in the place of a child.
func (e element) splice(s span, bytes string) element {
	payload := e.payload()
	return e.withPayload(e.code(), payload[:s.start]+bytes+payload[s.end:])
}

// BinarySet is jsonb_set(x, path, value, ...).
func BinarySet(args []value.Value) (value.Value, error) { return setter.runBinary(args, element.blob) }

// BinaryInsert is jsonb_insert(x, path, value, ...).
func BinaryInsert(args []value.Value) (value.Value, error) {
	return inserter.runBinary(args, element.blob)
}

// BinaryReplace is jsonb_replace(x, path, value, ...).
func BinaryReplace(args []value.Value) (value.Value, error) {
	return replacer.runBinary(args, element.blob)
}

// BinaryArrayInsert is jsonb_array_insert(x, path, value, ...).
func BinaryArrayInsert(args []value.Value) (value.Value, error) {
	return arrayInserter.runBinary(args, element.blob)
}

func (e editor) runBinary(args []value.Value, finish elementFunc) (value.Value, error) {
	if len(args)%2 == 0 {
		return value.Value{}, e.countError(len(args))
	}
	return binaryQuery(args[:1], pathOf, func(root element) (value.Value, error) {
		for pair := range slices.Chunk(args[1:], 2) {
			if pair[0].IsNull() {
				continue
			}
			p, err := pathOf(pair[0])
			if err != nil {
				return value.Value{}, err
			}
			item, err := elementOf(pair[1])
			if err != nil {
				return value.Value{}, err
			}
			root, _, err = e.putBinary(root, &p, item)
			if err != nil {
				return value.Value{}, err
			}
		}
		return finish(root)
	})
}

// putBinary follows the rest of the path from target. It returns the new target, and whether the path led to a
// place for the item.
func (e editor) putBinary(target element, p *path, item element) (result element, placed bool, err error) {
	if p.rest == "" {
		if e.overwrite {
			return item.replacing(len(target.bytes)), true, nil
		}
		return target, true, nil
	}
	before := p.rest
	s, err := p.binaryStep(target)
	isObject := target.code() == objectCode
	switch {
	case !s.reachable || !s.exists() && !e.create:
		return target, false, err
	case e.shift && isObject && (p.rest == "" || !s.exists() && !strings.HasSuffix(p.rest, "]")):
		return target, false, fault.Errorf("not an array element: %s", value.NewText(p.whole))
	case s.exists() && (p.rest != "" || !e.shift):
		item, placed, err = e.putBinary(s.item, p, item)
		return target.splice(s, s.key.bytes+item.bytes), placed, err
	}
	s.end = s.start
	if isObject {
		s.key = newKey(before[len(".") : len(before)-len(p.rest)])
	}
	if p.rest != "" {
		between := newElement(arrayCode, "")
		if p.rest[0] == '.' {
			between = newElement(objectCode, "")
		}
		item, placed, err = e.putBinary(between, p, item)
		if !placed {
			return target, false, err
		}
	}
	return target.splice(s, s.key.bytes+item.bytes), true, nil
}

// newKey returns the key of a new member, which keeps the spelling that it has in the path.
func newKey(spelling string) element {
	if spelling[0] != '"' {
		return newElement(rawCode, spelling)
	}
	inside := spelling[1 : len(spelling)-1]
	if strings.Contains(inside, `\`) {
		return newElement(string5Code, inside)
	}
	return newElement(rawCode, inside)
}

// BinaryRemove is jsonb_remove(x, path, ...).
func BinaryRemove(args []value.Value) (value.Value, error) { return removeBinary(args, element.blob) }

func removeBinary(args []value.Value, finish elementFunc) (value.Value, error) {
	if len(args) == 0 {
		return value.Value{}, nil
	}
	return binaryQuery(args[:1], pathOf, func(root element) (value.Value, error) {
		for _, arg := range args[1:] {
			if arg.IsNull() {
				return value.Value{}, nil
			}
			p, err := pathOf(arg)
			if err != nil || p.rest == "" {
				return value.Value{}, err
			}
			root, err = root.without(&p)
			if err != nil {
				return value.Value{}, err
			}
		}
		return finish(root)
	})
}

func (e element) without(p *path) (element, error) {
	s, err := p.binaryStep(e)
	if !s.exists() {
		return e, err
	}
	if p.rest == "" {
		return e.splice(s, ""), nil
	}
	item, err := s.item.without(p)
	return e.splice(s, s.key.bytes+item.bytes), err
}

// BinaryPatch is jsonb_patch(x, patch).
func BinaryPatch(args []value.Value) (value.Value, error) { return patchBinary(args, element.blob) }

func patchBinary(args []value.Value, finish elementFunc) (value.Value, error) {
	return binaryQuery(args[:1], pathOf, func(target element) (value.Value, error) {
		return binaryQuery(args[1:], pathOf, func(patch element) (value.Value, error) {
			merged, err := target.merge(patch, 0)
			if err != nil {
				return value.Value{}, err
			}
			return finish(merged)
		})
	})
}

func (e element) merge(patch element, depth int) (element, error) {
	if depth > maxDepth {
		return e, fault.Errorf("JSON nested too deep")
	}
	if patch.code() != objectCode {
		return patch.replacing(len(e.bytes)), nil
	}
	members := ""
	if e.code() == objectCode {
		members = e.payload()
	}
	for changes := patch.payload(); changes != ""; {
		key, change, rest, ok := cutMember(changes)
		if !ok {
			return e, malformed()
		}
		s, err := findMember(members, key.text())
		if err != nil {
			return e, err
		}
		if !s.exists() {
			s.key, s.item = key, newElement(nullCode, "")
		}
		member := ""
		if change.code() != nullCode {
			item, err := s.item.merge(change, depth+1)
			if err != nil {
				return e, err
			}
			member = s.key.bytes + item.bytes
		}
		members = members[:s.start] + member + members[s.end:]
		changes = rest
	}
	return e.withPayload(objectCode, members), nil
}
