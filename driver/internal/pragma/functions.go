package pragma

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/window"
	builtin "github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

// The flags of function_list, with SQLite's values.
const (
	deterministic = 0x800
	innocuous     = 0x200000
)

func functionList(s *source, _ string) (list rows, _ error) {
	for _, f := range s.library.Functions() {
		list = append(list, describeForeign(f))
	}
	for _, f := range builtin.Scalars() {
		flags := innocuous
		if f.Deterministic {
			flags |= deterministic
		}
		list = append(list, signatures(f.Name, "s", f.MinArgs, f.MaxArgs, flags)...)
	}
	for _, f := range builtin.Aggregates() {
		list = append(list, signatures(f.Name, "w", f.MinArgs, f.MaxArgs, innocuous)...)
	}
	for _, f := range window.Funcs() {
		list = append(list, signatures(f.Name, "w", f.MinArgs, f.MaxArgs, innocuous)...)
	}
	return list, nil
}

func describeForeign(f builtin.Description) row {
	kind, flags := "s", 0
	if f.Aggregate {
		kind = "w"
	}
	if f.Deterministic {
		flags |= deterministic
	}
	if !f.Unsafe {
		flags |= innocuous
	}
	return row{text(f.Name), number(0), text(kind), text("utf8"), number(f.Args), number(flags)}
}

// collationList has the newest first.
func collationList(s *source, _ string) (list rows, _ error) {
	all := append([]value.Collation{value.Binary, value.NoCase, value.RTrim}, s.library.Collations()...)
	for _, c := range slices.Backward(all) {
		list = append(list, row{number(len(list)), text(c.String())})
	}
	return list, nil
}

func compileOptions(*source, string) (list rows, _ error) {
	for _, option := range builtin.CompileOptions {
		list = append(list, row{text(option)})
	}
	return list, nil
}

// signatures returns a row for each number of arguments that a function takes. -1 stands for any number.
func signatures(name, kind string, least, most, flags int) (list rows) {
	if most == builtin.Variadic {
		least, most = -1, -1
	}
	for args := least; args <= most; args++ {
		list = append(list, row{text(name), number(1), text(kind), text("utf8"), number(args), number(flags)})
	}
	return list
}

// moduleList names the kinds of virtual table, and the table functions, which are modules to SQLite.
func moduleList(*source, string) (rows, error) {
	list := rows{{text("fts5")}, {text("fts5vocab")}}
	for _, f := range builtin.Tables() {
		list = append(list, row{text(f.Name)})
	}
	return list, nil
}
