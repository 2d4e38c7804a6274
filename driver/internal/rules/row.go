package rules

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Evaluator evaluates a table's expressions on rows. Set Functions before using it.
type Evaluator struct {
	expr.Env
	row expr.Flat
}

// On returns the value of e for a row. A nil e is NULL.
func (v *Evaluator) On(row []value.Value, e *expr.Expr) (value.Value, error) {
	if e == nil {
		return value.Value{}, nil
	}
	v.row, v.Row = row, &v.row
	return v.Eval(e)
}

// Generate computes the generated columns of a row.
func (v *Evaluator) Generate(t *Table, row []value.Value) error {
	for _, g := range t.Generated {
		result, err := v.On(row, g.Expr)
		if err != nil {
			return err
		}
		row[g.Column] = t.Columns[g.Column].Affinity.Apply(result)
	}
	return nil
}

// Broken returns the first of the checks that is false for a row, or nil.
func (v *Evaluator) Broken(checks []Check, row []value.Value) (*Check, error) {
	for i := range checks {
		result, err := v.On(row, checks[i].Expr)
		if err != nil {
			return nil, err
		}
		if !result.IsNull() && !result.IsTrue() {
			return &checks[i], nil
		}
	}
	return nil, nil
}

// Verify returns the error of the first type, NOT NULL or CHECK constraint that a row breaks.
func (v *Evaluator) Verify(t *Table, row []value.Value) error {
	for i := range t.Columns {
		if t.Columns[i].NotNull && row[i].IsNull() {
			return t.NullError(i)
		}
	}
	if err := t.CheckTypes(row); err != nil {
		return err
	}
	check, err := v.Broken(t.Tests, row)
	if check != nil {
		return check.Failure()
	}
	return err
}

// Failure returns the error of a row that breaks the check.
func (c *Check) Failure() error {
	return fault.New(fault.ConstraintCheck, "CHECK constraint failed: %s", c.Name)
}

// NullError returns the error of a NULL in a NOT NULL column.
func (t *Table) NullError(column int) error {
	return fault.New(fault.ConstraintNotNull, "NOT NULL constraint failed: %s.%s", t.Name, t.Columns[column].Name)
}

// CheckTypes holds a row, with affinities applied, to the types of a STRICT table.
func (t *Table) CheckTypes(row []value.Value) error {
	if !t.Strict {
		return nil
	}
	for i := range t.Columns {
		c, kind := &t.Columns[i], row[i].Kind()
		if name := kindTypes[kind]; kind != value.Null && c.Type != "ANY" && !strings.HasPrefix(c.Type, name) {
			return fault.New(fault.ConstraintDataType, "cannot store %s value in %s column %s.%s", name, c.Type, t.Name, c.Name)
		}
	}
	return nil
}

var kindTypes = [...]string{value.Int: "INT", value.Float: "REAL", value.Text: "TEXT", value.Blob: "BLOB"}

// DuplicateError returns the error of a second row with the same key in an index, or for nil the same rowid.
func DuplicateError(t *catalog.Table, index *catalog.Index) error {
	const failed = "UNIQUE constraint failed: "
	switch {
	case index == nil && t.HiddenRowID():
		return fault.New(fault.ConstraintRowID, failed+"%s.rowid", t.Name)
	case index == nil:
		return fault.New(fault.ConstraintPrimaryKey, failed+"%s.%s", t.Name, t.Columns[t.RowID].Name)
	}
	var names []string
	for _, key := range index.Keys {
		if key.Column < 0 {
			return fault.New(fault.ConstraintUnique, failed+"index %s", value.NewText(index.Name).Literal())
		}
		names = append(names, t.Name+"."+t.Columns[key.Column].Name)
	}
	code := fault.ConstraintUnique
	if index.Origin == catalog.FromPrimaryKey {
		code = fault.ConstraintPrimaryKey
	}
	return fault.New(code, failed+"%s", strings.Join(names, ", "))
}
