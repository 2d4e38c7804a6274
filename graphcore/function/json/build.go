package json

import (
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Quote is json_quote(x).
func Quote(args []value.Value) (value.Value, error) {
	var w writer
	w.value(args[0])
	return w.result()
}

// Array is json_array(value, ...).
func Array(args []value.Value) (value.Value, error) {
	var w writer
	w.write("[")
	for i, v := range args {
		if i > 0 {
			w.write(",")
		}
		w.value(v)
	}
	w.write("]")
	return w.result()
}

// Object is json_object(name, value, ...).
func Object(args []value.Value) (value.Value, error) {
	if len(args)%2 != 0 {
		return value.Value{}, fault.Errorf("json_object() requires an even number of arguments")
	}
	var w writer
	w.write("{")
	for i := 0; i < len(args); i += 2 {
		if args[i].Kind() != value.Text {
			return value.Value{}, fault.Errorf("json_object() labels must be TEXT")
		}
		if i > 0 {
			w.write(",")
		}
		w.member(args[i].Str(), args[i+1])
	}
	w.write("}")
	return w.result()
}

// BinaryArray is jsonb_array(value, ...).
func BinaryArray(args []value.Value) (value.Value, error) { return asBlob(Array(args)) }

// BinaryObject is jsonb_object(name, value, ...).
func BinaryObject(args []value.Value) (value.Value, error) { return asBlob(Object(args)) }

// Collection is the state of json_group_array, or of json_group_object if IsObject is set.
// With IsBinary it is that of their jsonb twins.
type Collection struct {
	IsObject, IsBinary bool
	items              writer
}

// Step adds an element, or a name and its value. A NULL name adds nothing.
func (c *Collection) Step(args []value.Value) error {
	if c.IsObject && args[0].IsNull() {
		return nil
	}
	if c.items.out.Len() > 0 {
		c.items.write(",")
	}
	if c.IsObject {
		c.items.member(chars.Of(args[0]), args[1])
	} else {
		c.items.value(args[0])
	}
	return c.items.err
}

// Result returns the array or object so far.
func (c *Collection) Result() (value.Value, error) {
	w := writer{err: c.items.err}
	if c.IsObject {
		w.write("{", c.items.out.String(), "}")
	} else {
		w.write("[", c.items.out.String(), "]")
	}
	if c.IsBinary {
		return asBlob(w.result())
	}
	return w.result()
}
