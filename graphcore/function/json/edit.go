package json

import (
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

// editor is one of the functions that put values at paths.
type editor struct {
	name string
	// overwrite and create say whether it acts on a path that exists, and on one that does not.
	overwrite, create bool
	// shift makes room before an array element that exists.
	shift bool
}

var (
	setter        = editor{name: "json_set", overwrite: true, create: true}
	inserter      = editor{name: "json_insert", create: true}
	replacer      = editor{name: "json_replace", overwrite: true}
	arrayInserter = editor{name: "json_array_insert", create: true, shift: true}
)

// Set is json_set(x, path, value, ...).
func Set(args []value.Value) (value.Value, error) {
	return setter.run(args)
}

// Insert is json_insert(x, path, value, ...).
func Insert(args []value.Value) (value.Value, error) {
	return inserter.run(args)
}

// Replace is json_replace(x, path, value, ...).
func Replace(args []value.Value) (value.Value, error) {
	return replacer.run(args)
}

// ArrayInsert is json_array_insert(x, path, value, ...).
func ArrayInsert(args []value.Value) (value.Value, error) {
	return arrayInserter.run(args)
}

// countError returns the error for an even number of arguments. A call without any gives NULL.
func (e editor) countError(count int) error {
	if count == 0 {
		return nil
	}
	return fault.Errorf("%s() needs an odd number of arguments", e.name)
}

func (e editor) run(args []value.Value) (value.Value, error) {
	if len(args)%2 == 0 {
		return value.Value{}, e.countError(len(args))
	}
	if isJSONB(args[0]) {
		return e.runBinary(args, element.render)
	}
	return query(args[:1], pathOf, func(root *node) (value.Value, error) {
		for pair := range slices.Chunk(args[1:], 2) {
			if err := e.apply(root, pair[0], pair[1]); err != nil {
				return value.Value{}, err
			}
		}
		return render(root)
	})
}

func (e editor) apply(root *node, where, what value.Value) error {
	if where.IsNull() {
		return nil
	}
	p, err := pathOf(where)
	if err != nil {
		return err
	}
	item, err := nodeOf(what)
	if err == nil {
		_, err = e.put(root, &p, item)
	}
	return err
}

// put follows the rest of the path from n, and reports whether it led to a place for the item.
func (e editor) put(n *node, p *path, item node) (placed bool, err error) {
	if p.rest == "" {
		if e.overwrite {
			n.become(item)
		}
		return true, nil
	}
	s, err := p.step(n)
	exists := n.has(s)
	switch {
	case err != nil || s.index < 0 || !exists && !e.create:
		return false, err
	case e.shift && n.kind == objectKind && (p.rest == "" || !exists && !strings.HasSuffix(p.rest, "]")):
		return false, fault.Errorf("not an array element: %s", value.NewText(p.whole))
	case exists && (p.rest != "" || !e.shift):
		return e.put(&n.children[s.index], p, item)
	case p.rest != "":
		between := node{kind: arrayKind}
		if p.rest[0] == '.' {
			between.kind = objectKind
		}
		placed, err = e.put(&between, p, item)
		if !placed {
			return false, err
		}
		item = between
	}
	item.key = s.key
	n.children = slices.Insert(n.children, s.index, item)
	return true, nil
}

// Remove is json_remove(x, path, ...).
func Remove(args []value.Value) (value.Value, error) {
	if len(args) == 0 {
		return value.Value{}, nil
	}
	if isJSONB(args[0]) {
		return removeBinary(args, element.render)
	}
	return query(args[:1], pathOf, func(root *node) (value.Value, error) {
		for _, arg := range args[1:] {
			if arg.IsNull() || arg.Str() == "$" {
				return value.Value{}, nil
			}
			if err := remove(root, arg); err != nil {
				return value.Value{}, err
			}
		}
		return render(root)
	})
}

func remove(n *node, where value.Value) error {
	p, err := pathOf(where)
	for err == nil && p.rest != "" {
		var s slot
		s, err = p.step(n)
		if err != nil || !n.has(s) {
			break
		}
		if p.rest == "" {
			n.children = slices.Delete(n.children, s.index, s.index+1)
		} else {
			n = &n.children[s.index]
		}
	}
	return err
}

// Patch is json_patch(x, patch), the merge patch of RFC 7396.
func Patch(args []value.Value) (value.Value, error) {
	if isJSONB(args[0]) || isJSONB(args[1]) {
		return patchBinary(args, element.render)
	}
	return query(args[:1], pathOf, func(target *node) (value.Value, error) {
		return query(args[1:], pathOf, func(patch *node) (value.Value, error) {
			target.merge(patch)
			return render(target)
		})
	})
}

func (n *node) merge(patch *node) {
	if patch.kind != objectKind {
		n.become(*patch)
		return
	}
	if n.kind != objectKind {
		n.become(node{kind: objectKind})
	}
	for _, change := range patch.children {
		switch i := n.member(unescape(change.key)); {
		case change.kind != nullKind:
			if i < 0 {
				i, n.children = len(n.children), append(n.children, node{key: change.key})
			}
			n.children[i].merge(&change)
		case i >= 0:
			n.children = slices.Delete(n.children, i, i+1)
		}
	}
}
