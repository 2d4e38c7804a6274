// Package transfer plans and runs COPY. It is the engine's inside, not an offered API.
//
// COPY FROM parses on a second goroutine, which has ended when the statement does. COPY TO replaces
// a file only once all rows are written. A plan belongs to one session.
package transfer

import (
	"errors"
	"strings"

	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/delimited"
	"github.com/aplusdb/aplus/internal/textfile"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
)

// Plan plans COPY.
func Plan(c *statement.Compiler, stmt *ast.Copy) (*statement.Plan, error) {
	if err := delimited.CheckDelimiter(stmt.Delimiter); err != nil {
		return nil, fault.At(stmt.Pos(), "%v", err)
	}
	if stmt.Null != nil {
		null := *stmt.Null
		if strings.ContainsAny(null, "\"\r\n") || strings.TrimSpace(null) != null ||
			strings.Contains(null, outputDelimiter(stmt, "")) {
			return nil, fault.At(stmt.Pos(), "the NULL of COPY holds the delimiter, a quote, a line end or outer spaces")
		}
	}
	if stmt.To {
		return planTo(c, stmt)
	}
	return planFrom(c, stmt)
}

// givenDelimiter reads '\t' as a tab, since SQL has no escapes.
func givenDelimiter(stmt *ast.Copy) string {
	if stmt.Delimiter == `\t` {
		return "\t"
	}
	return stmt.Delimiter
}

// fileName returns the statement's file, if it may have one.
func fileName(env *statement.Env, stmt *ast.Copy) (string, error) {
	if !env.Config.FileAccess {
		return "", fault.New(fault.Auth,
			"not authorized: COPY reads and writes files, which needs _file_access=on in the data source name")
	}
	name, _ := bind.Immediate(stmt.File, env.Args)
	if name.Kind() != value.Text || name.Str() == "" {
		return "", fault.At(stmt.File.Pos(), "COPY needs the name of a file")
	}
	return name.Str(), nil
}

// failure gives an error of a file its code, and words it for COPY.
func failure(code fault.Code, err error) error {
	if problem, ok := errors.AsType[*textfile.Problem](err); ok {
		return fault.Errorf("%s", problem.ForCopy())
	}
	if _, ok := errors.AsType[*fault.Error](err); ok || err == nil {
		return err
	}
	return &fault.Error{Code: code, Message: err.Error(), Cause: err}
}
