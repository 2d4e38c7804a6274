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
)

// accessOf returns what a statement needs before it is planned.
func accessOf(stmt ast.Stmt) statement.Access {
	switch stmt := stmt.(type) {
	case *ast.Begin, *ast.Commit, *ast.Rollback, *ast.Savepoint, *ast.Release:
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
	case *ast.Insert:
		return dml.Insert(c, stmt)
	case *ast.Update:
		return dml.Update(c, stmt)
	case *ast.Delete:
		return dml.Delete(c, stmt)
	case *ast.Pragma:
		return pragma.Plan(stmt)
	case *ast.Explain:
		return explain.Plan(stmt, func() (*statement.Plan, error) { return dispatch(c, stmt.Stmt) })
	case *ast.Copy:
		return transfer.Plan(c, stmt)
	case *ast.Advise:
		return advise.Plan(c, stmt)
	}
	return ddl.Plan(c, stmt)
}
