package parquetfile

import (
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

// walk passes the schema's nodes beside their elements, which the file lists in the same order. Only the elements
// keep the annotations of old writers.
type walk struct {
	file     *File
	elements []format.SchemaElement
}

// addLeaves adds the columns within a node. path has the names above it, and lists the definition level of each list
// that it is in. A wrapper is a node that the format needs for a list or a map, and whose name means nothing.
//
// A list of structs, for example, has two wrappers, whatever they and the struct's fields are called:
//
//	group tags (LIST) { repeated group list { group element { item; element } } }  →  tags_item, tags_element
func (w *walk) addLeaves(node *parquet.Column, path []string, lists []int, wrappers int) {
	element := &w.elements[0]
	w.elements = w.elements[1:]
	if wrappers == 0 {
		path = append(slices.Clip(path), node.Name())
	}
	if node.Repeated() {
		lists = append(slices.Clip(lists), node.MaxDefinitionLevel())
	}
	if node.Leaf() {
		w.file.addColumn(node, element, strings.Join(path, "_"), lists)
	}
	below := max(wrappers-1, wrappersBelow(node, element))
	for _, child := range node.Columns() {
		w.addLeaves(child, path, lists, below)
	}
}

// wrappersBelow follows the format's rules for the lists of old writers, in which the repeated node may be the item.
func wrappersBelow(node *parquet.Column, element *format.SchemaElement) int {
	if len(node.Columns()) != 1 || !node.Columns()[0].Repeated() {
		return 0
	}
	converted := func(kind deprecated.ConvertedType) bool {
		return element.ConvertedType.Valid && element.ConvertedType.V == kind
	}
	_, isList := element.LogicalType.Value.(*format.ListType)
	_, isMap := element.LogicalType.Value.(*format.MapType)
	repeated := node.Columns()[0]
	switch fields := repeated.Columns(); {
	case isMap || converted(deprecated.Map) || converted(deprecated.MapKeyValue):
		return 1
	case !isList && !converted(deprecated.List):
		return 0
	case len(fields) != 1 || fields[0].Repeated() || repeated.Name() == "array" || repeated.Name() == node.Name()+"_tuple":
		return 1
	}
	return 2
}

func (f *File) addColumn(leaf *parquet.Column, element *format.SchemaElement, name string, lists []int) {
	c := &Column{Name: name, index: len(f.Columns), lists: lists}
	c.Declared, c.convert = f.converterOf(c, leaf.Type(), element.LogicalType.Value)
	if lists != nil {
		c.Declared = "TEXT"
	}
	f.Columns = append(f.Columns, c)
}
