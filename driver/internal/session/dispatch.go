package session

import (
	"github.com/aplusdb/aplus/driver/internal/advise"
	"github.com/aplusdb/aplus/driver/internal/ddl"
	"github.com/aplusdb/aplus/driver/internal/dml"
	"github.com/aplusdb/aplus/driver/internal/explain"
	"github.com/aplusdb/aplus/driver/internal/pragma"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/driver/internal/transfer"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// accessOf returns what a statement needs before it is planned.
func accessOf(stmt ast.Stmt) statement.Access {
	switch stmt := stmt.(type) {
	case *ast.Begin, *ast.Commit, *ast.Rollback, *ast.Savepoint, *ast.Release, *ast.Attach, *ast.Detach:
		return statement.Control
	case *ast.Select, *ast.Advise:
		return statement.Read
	case *ast.Pragma:
		return pragma.Access(stmt)
	case *ast.Copy:
		if stmt.To {
			return statement.Read
		}
	case *ast.Vacuum:
		if stmt.Into != nil {
			return statement.Read
		}
	case *ast.Explain:
		if stmt.Analyze && accessOf(stmt.Stmt) == statement.Write {
			return statement.Write
		}
		return statement.Read
	}
	return statement.Write
}

// dispatch plans any statement but those of access Control.
func dispatch(c *statement.Compiler, stmt ast.Stmt) (*statement.Plan, error) {
	switch stmt := stmt.(type) {
	case *ast.Select:
		return c.PlanSelect(stmt)
	case *ast.Insert, *ast.Update, *ast.Delete:
		return dml.Plan(c, stmt)
	case *ast.Pragma:
		return pragma.Plan(c, stmt)
	case *ast.Explain:
		return explain.Plan(stmt, func() (*statement.Plan, error) { return dispatch(c, stmt.Stmt) })
	case *ast.Copy:
		return transfer.Plan(c, stmt)
	case *ast.Advise:
		return advise.Plan(c, stmt)
	}
	return ddl.Plan(c, stmt)
}

// needsTemp reports whether the database temp must exist for a statement to be planned.
func needsTemp(stmt ast.Stmt) bool {
	switch stmt := stmt.(type) {
	case *ast.Pragma:
		return catalog.SameName(stmt.Name.Schema.Name, bind.Temp)
	case *ast.Vacuum:
		return catalog.SameName(stmt.Schema.Name, bind.Temp)
	case *ast.Explain:
		return needsTemp(stmt.Stmt)
	}
	return ddl.NeedsTemp(stmt)
}
