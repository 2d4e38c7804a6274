package json

import (
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/value"
)

// pathReader reads a path argument, and nodeFunc gives the result for a node.
type (
	pathReader func(value.Value) (path, error)
	nodeFunc   func(*node) (value.Value, error)
)

// query applies f to the node that args name: a document and an optional path. If there is none, it gives NULL.
func query(args []value.Value, read pathReader, f nodeFunc) (value.Value, error) {
	if args[0].IsNull() {
		return value.Value{}, nil
	}
	root, err := document(args[0])
	n := &root
	if err == nil && len(args) > 1 {
		n, err = locate(n, args[1], read)
	}
	if err != nil || n == nil {
		return value.Value{}, err
	}
	return f(n)
}

// Minify is json(x).
func Minify(args []value.Value) (value.Value, error) {
	if isJSONB(args[0]) {
		return binaryQuery(args, pathOf, element.render)
	}
	return query(args, pathOf, render)
}

// Pretty is json_pretty(x[, indent]).
func Pretty(args []value.Value) (value.Value, error) {
	w := writer{pretty: true, indent: "    "}
	if len(args) == 2 && !args[1].IsNull() {
		w.indent = chars.Of(args[1])
	}
	if isJSONB(args[0]) {
		return binaryQuery(args[:1], pathOf, func(e element) (value.Value, error) {
			w.element(e, 0)
			return unmarked(w.result())
		})
	}
	return query(args[:1], pathOf, func(n *node) (value.Value, error) {
		w.node(n, 0)
		return unmarked(w.result())
	})
}

func unmarked(v value.Value, err error) (value.Value, error) { return value.AffinityNone.Apply(v), err }

// Type is json_type(x[, path]).
func Type(args []value.Value) (value.Value, error) {
	if isJSONB(args[0]) {
		return binaryQuery(args, pathOf, func(e element) (value.Value, error) { return e.typeName(), nil })
	}
	return query(args, pathOf, func(n *node) (value.Value, error) { return value.NewText(kindNames[n.kind]), nil })
}

// ArrayLength is json_array_length(x[, path]).
func ArrayLength(args []value.Value) (value.Value, error) {
	if isJSONB(args[0]) {
		return binaryQuery(args, pathOf, func(e element) (value.Value, error) {
			if e.code() != arrayCode {
				return value.NewInt(0), nil
			}
			return value.NewInt(e.count()), nil
		})
	}
	return query(args, pathOf, func(n *node) (value.Value, error) {
		if n.kind != arrayKind {
			return value.NewInt(0), nil
		}
		return value.NewInt(int64(len(n.children))), nil
	})
}

// Arrow is x -> path.
func Arrow(args []value.Value) (value.Value, error) {
	if isJSONB(args[0]) {
		return binaryQuery(args, abbreviatedPath, element.render)
	}
	return query(args, abbreviatedPath, render)
}

// DoubleArrow is x ->> path.
func DoubleArrow(args []value.Value) (value.Value, error) {
	if isJSONB(args[0]) {
		return unmarked(binaryQuery(args, abbreviatedPath, element.sqlValue))
	}
	return unmarked(query(args, abbreviatedPath, (*node).sqlValue))
}

// Extract is json_extract(x, path, ...).
func Extract(args []value.Value) (value.Value, error) {
	switch {
	case len(args) < 2:
		return value.Value{}, nil
	case isJSONB(args[0]) && len(args) == 2:
		return binaryQuery(args, pathOf, element.sqlValue)
	case isJSONB(args[0]):
		return binaryExtract(args)
	case len(args) == 2:
		return query(args, pathOf, (*node).sqlValue)
	}
	return query(args[:1], pathOf, func(root *node) (value.Value, error) {
		found := node{kind: arrayKind, children: make([]node, len(args)-1)}
		for i, arg := range args[1:] {
			n, err := locate(root, arg, pathOf)
			if err != nil || arg.IsNull() {
				return value.Value{}, err
			}
			if n != nil {
				found.children[i] = *n
			}
		}
		return render(&found)
	})
}

// Valid is json_valid(x[, flags]).
func Valid(args []value.Value) (value.Value, error) {
	const standard, extended, looksBinary, strictBinary, allFlags = 1, 2, 4, 8, 15
	flags := int64(standard)
	if len(args) == 2 {
		flags = args[1].AsInt()
		if flags < 1 || flags > allFlags {
			return value.Value{}, fault.Errorf("FLAGS parameter to json_valid() must be between 1 and 15")
		}
	}
	if args[0].IsNull() {
		return value.Value{}, nil
	}
	if e, ok := asJSONB(args[0]); ok {
		return value.NewBool(flags&looksBinary != 0 || flags&strictBinary != 0 && e.firstFault(1) == noFault), nil
	}
	p := parser{text: chars.Of(args[0])}
	_, ok := p.document()
	return value.NewBool(ok && (flags&extended != 0 || flags&standard != 0 && !p.extended)), nil
}

// ErrorPosition is json_error_position(x) of an x that is not NULL.
func ErrorPosition(v value.Value) value.Value {
	if e, ok := asJSONB(v); ok {
		return value.NewInt(int64(e.firstFault(1)) + 1)
	}
	p := parser{text: chars.Of(v)}
	if _, ok := p.document(); ok {
		return value.NewInt(0)
	}
	return value.NewInt(int64(chars.Count(p.text[:p.at])) + 1)
}
