package sqlfront_test

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/token"
)

// enumNames makes the trees in testdata readable.
var enumNames = map[string]string{
	"NullsOrder":      "Default First Last",
	"Materialization": "Any Materialized NotMaterialized",
	"JoinKind":        "Comma Inner Cross Left Right Full",
	"FrameUnit":       "Range Rows Groups",
	"BoundKind":       "UnboundedPreceding Preceding CurrentRow Following UnboundedFollowing",
	"Exclusion":       "NoOthers CurrentRow Group Ties",
	"ConflictAction":  "Default Rollback Abort Fail Ignore Replace",
	"ConstraintKind":  "PrimaryKey Unique Check ForeignKey NotNull Nullable Default Collation Generated",
	"IndexMethod":     "Ordered MinMax Bitmap",
	"ListDirection":   "Default Forward Backward Both",
	"ObjectKind":      "Table Index View MaterializedView PropertyGraph Trigger",
	"AlterAction":     "RenameTable RenameColumn AddColumn DropColumn",
	"TxMode":          "Deferred Immediate Exclusive",
	"Selector":        "All Shortest ShortestGroups Cheapest",
	"LabelOp":         "Name Any Not And Or",
	"PathMode":        "Walk Trail Acyclic Simple",
	"EdgeDirection":   "Right Left Either",
}

// dump writes a tree on one line, without positions and zero fields. Operators
// come out as SQL with every operation in parentheses.
func dump(node any) string {
	if s, ok := dumpLeaf(node); ok {
		return s
	}
	if s, ok := dumpOperation(node); ok {
		return s
	}
	switch v := reflect.ValueOf(node); v.Kind() {
	case reflect.Pointer:
		if v.Elem().Kind() != reflect.Struct {
			return dump(v.Elem().Interface())
		}
		return v.Elem().Type().Name() + dump(v.Elem().Interface())
	case reflect.Slice:
		return "[" + dumpItems(node) + "]"
	case reflect.Struct:
		return "{" + strings.Join(dumpFields(v), " ") + "}"
	case reflect.String:
		return fmt.Sprintf("%q", node)
	default:
		if names, ok := enumNames[v.Type().Name()]; ok {
			return strings.Fields(names)[v.Uint()]
		}
		return fmt.Sprint(node)
	}
}

func dumpItems(slice any) string {
	var items []string
	for _, item := range reflect.ValueOf(slice).Seq2() {
		items = append(items, dump(item.Interface()))
	}
	return strings.Join(items, ", ")
}

func dumpFields(v reflect.Value) (fields []string) {
	for field, value := range v.Fields() {
		switch {
		case field.Name == "At", field.Name == "Span", value.IsZero() && field.Name != "Kind":
		case field.Anonymous:
			fields = append(fields, dumpFields(value)...)
		case value.Kind() == reflect.Bool:
			fields = append(fields, field.Name)
		default:
			fields = append(fields, field.Name+":"+dump(value.Interface()))
		}
	}
	return fields
}

func dumpLeaf(node any) (string, bool) {
	switch n := node.(type) {
	case ast.Ident:
		if n.DoubleQuoted {
			return token.QuoteName(n.Name), true
		} else if n.Quoted {
			return "[" + n.Name + "]", true
		}
		return n.Name, true
	case ast.ObjectName:
		return strings.TrimLeft(dump(n.Schema)+"."+dump(n.Name), "."), true
	case *ast.ColumnRef:
		return strings.TrimLeft(dump(n.Schema)+"."+dump(n.Table)+"."+dump(n.Column), "."), true
	case ast.Source:
		return dump(n.Text), true
	case *ast.Param:
		return fmt.Sprintf("%s#%d", n.Name, n.Slot), true
	case *ast.Literal:
		return [...]string{"NULL", n.Text, n.Text, token.QuoteString(n.Text), fmt.Sprintf("x'%x'", n.Text)}[n.Kind], true
	}
	return "", false
}

func dumpOperation(node any) (string, bool) {
	not := map[bool]string{true: "NOT "}
	switch n := node.(type) {
	case *ast.Unary:
		return fmt.Sprintf("(%s %s)", n.Op, dump(n.X)), true
	case *ast.Binary:
		return fmt.Sprintf("(%s %s %s)", dump(n.Left), n.Op, dump(n.Right)), true
	case *ast.Collate:
		return fmt.Sprintf("(%s COLLATE %s)", dump(n.X), dump(n.Name)), true
	case *ast.Between:
		return fmt.Sprintf("(%s %sBETWEEN %s AND %s)", dump(n.X), not[n.Not], dump(n.Low), dump(n.High)), true
	case *ast.Like:
		escape := ""
		if n.Escape != nil {
			escape = " ESCAPE " + dump(n.Escape)
		}
		return fmt.Sprintf("(%s %s%s %s%s)", dump(n.X), not[n.Not], n.Op, dump(n.Pattern), escape), true
	case *ast.In:
		set := "(" + dumpItems(n.List) + ")"
		if n.Select != nil {
			set = dump(n.Select)
		}
		return fmt.Sprintf("(%s %sIN %s)", dump(n.X), not[n.Not], set), true
	}
	return "", false
}
