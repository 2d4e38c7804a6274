package function

import (
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/value"
)

// CompileOptions are the options of a build of SQLite that would have what the engine has. Programs ask for them to
// learn whether they may use a feature.
var CompileOptions = []string{"ENABLE_FTS5", "ENABLE_MATH_FUNCTIONS", "THREADSAFE=1"}

// optionUsed is sqlite_compileoption_used. The prefix SQLITE_ and the option's value may be left out.
func optionUsed(v value.Value) value.Value {
	asked := strings.TrimPrefix(value.UpperASCII(v.AsText()), "SQLITE_")
	return value.NewBool(slices.ContainsFunc(CompileOptions, func(option string) bool {
		return option == asked || strings.HasPrefix(option, asked+"=")
	}))
}

// optionAt is sqlite_compileoption_get.
func optionAt(v value.Value) value.Value {
	if i := v.AsInt(); i >= 0 && i < int64(len(CompileOptions)) {
		return value.NewText(CompileOptions[i])
	}
	return value.Value{}
}
