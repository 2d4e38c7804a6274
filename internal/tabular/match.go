package tabular

import (
	"fmt"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/internal/delimited"
	"github.com/aplusdb/aplus/internal/textfile"
)

// Match returns for each of a file's fields the position of its column, or -1 if there is none.
//
// Without a header the fields are the columns in order. With one they go by name, unless it has as
// many names as there are columns and contradicts that order nowhere. A name without a column is
// an error if a column is left without a field, since one of them is probably misspelt.
// The problem lacks its file and line.
func Match(header []string, width int, columns []string) ([]int, *textfile.Problem) {
	inOrder := make([]int, width)
	for i := range inOrder {
		inOrder[i] = i
	}
	if header == nil {
		if width != len(columns) {
			return nil, &textfile.Problem{
				Cause: fmt.Sprintf("the file has %d columns and no header, but the table has %d (%s)", width,
					len(columns), strings.Join(columns, ", ")),
				Flags:   "name the file's columns with --columns, or check --delimiter and --header",
				Options: "list the file's columns after the table's name, or check the options DELIMITER and HEADER",
			}
		}
		return inOrder, nil
	}
	targets, problem := MatchNames(header, columns)
	if problem != nil && width == len(columns) && targets != nil &&
		slices.EqualFunc(targets, inOrder, func(t, i int) bool { return t < 0 || t == i }) {
		return inOrder, nil
	}
	return targets, problem
}

// MatchNames is Match for fields whose order means nothing.
func MatchNames(names, columns []string) ([]int, *textfile.Problem) {
	targets, found := make([]int, len(names)), 0
	for i, name := range names {
		at := slices.IndexFunc(columns, func(c string) bool { return strings.EqualFold(c, name) })
		if at < 0 {
			at = slices.IndexFunc(columns, func(c string) bool { return delimited.Fold(c) == delimited.Fold(name) })
		}
		if at >= 0 && slices.Contains(targets[:i], at) {
			return nil, &textfile.Problem{
				Column: fmt.Sprintf("%d (%s)", i+1, name), Cause: "two of the file's columns have this name",
				Flags: "rename them with --columns",
			}
		}
		targets[i] = at
		if at >= 0 {
			found++
		}
	}
	if i := slices.Index(targets, -1); i >= 0 && found < len(columns) {
		return targets, Unknown(names, i, columns)
	}
	return targets, nil
}

// Unknown is the problem of a name for which there is no column.
func Unknown(names []string, i int, columns []string) *textfile.Problem {
	return &textfile.Problem{
		Column: fmt.Sprintf("%d (%s)", i+1, names[i]),
		Cause:  "the table has no such column, only " + strings.Join(columns, ", "),
		Flags: "rename the file's columns with --columns, or leave this one out with --ignore " +
			textfile.ShellWord(names[i]),
		Options: "correct the header, or list the columns to load after the table's name",
	}
}
