package pragma

import (
	"github.com/aplusdb/aplus/graphcore/exec/window"
	builtin "github.com/aplusdb/aplus/graphcore/function"
)

// The flags of function_list, with SQLite's values.
const (
	deterministic = 0x800
	innocuous     = 0x200000
)

func functionList(*source, string) (list rows, _ error) {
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

// moduleList names the table functions, which are modules to SQLite.
func moduleList(*source, string) (list rows, _ error) {
	for _, f := range builtin.Tables() {
		list = append(list, row{text(f.Name)})
	}
	return list, nil
}
