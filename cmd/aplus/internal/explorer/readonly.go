package explorer

import (
	"errors"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/sqlfront/ast"
)

var errReadOnly = errors.New("the explorer is read-only: start it with --write to run this statement")

// harmlessPragmas take a value and still change nothing but how this connection plans.
var harmlessPragmas = []string{
	"table_info", "table_xinfo", "table_list", "index_list", "index_info", "index_xinfo", "foreign_key_list",
	"foreign_key_check", "integrity_check", "quick_check",
	"optimizations_off", "automatic_index", "case_sensitive_like", "advice_memory", "advice_trials",
}

// actingPragmas are meant to change the file, though they take no value.
var actingPragmas = []string{"wal_checkpoint", "incremental_vacuum", "optimize"}

// onlyReads reports whether a statement is known to change no database and no file. A read-only connection is not
// enough: with file access it still runs COPY TO, VACUUM INTO and ATTACH.
func onlyReads(stmt ast.Stmt) bool {
	switch stmt := stmt.(type) {
	case *ast.Select, *ast.Advise:
		return true
	case *ast.Explain:
		return onlyReads(stmt.Stmt) || (!stmt.Analyze && hasPlan(stmt.Stmt))
	case *ast.Pragma:
		name := strings.ToLower(stmt.Name.Name.Name)
		return slices.Contains(harmlessPragmas, name) || (!stmt.HasValue && !slices.Contains(actingPragmas, name))
	}
	return false
}

func hasPlan(stmt ast.Stmt) bool {
	switch stmt.(type) {
	case *ast.Select, *ast.Insert, *ast.Update, *ast.Delete:
		return true
	}
	return false
}
