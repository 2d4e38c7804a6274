package pragma

import (
	"strings"

	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// System implements statement.System.
type System struct{}

// Host returns the rows of all tables and functions as of now.
func (System) Host(conn *statement.Connection) exec.Host { return connectionOf(conn) }

// Describe returns the table or function with the name, or nil.
func (System) Describe(name string) *bind.Virtual {
	table := &bind.Virtual{Name: value.LowerASCII(name)}
	add := func(names, declared string) {
		for name := range strings.FieldsSeq(names) {
			table.Columns = append(table.Columns, catalog.Column{
				Name: name, Type: declared, Affinity: value.AffinityOf(declared),
			})
		}
	}
	switch table.Name {
	case "sqlite_master", "sqlite_schema", "sqlite_temp_master", "sqlite_temp_schema":
		add("type name tbl_name", "TEXT")
		add("rootpage", "INT")
		add("sql", "TEXT")
	case "aplus_indexes":
		add("name kind tbl_name", "TEXT")
		add("entries bytes", "INTEGER")
	default:
		p, ok := tableFunction(table.Name)
		if !ok {
			return nil
		}
		add(p.columns, "")
		if p.takesArg {
			table.Hidden = []string{"arg", "schema"}
		}
		if table.Name == "pragma_table_list" { // it has a column named schema
			table.Hidden = table.Hidden[:1]
		}
	}
	return table
}

// tableFunction returns the PRAGMA behind a function's name.
func tableFunction(name string) (pragma, bool) {
	name, prefixed := strings.CutPrefix(name, "pragma_")
	p, ok := lookup(name)
	return p, prefixed && ok && p.columns != ""
}

// VirtualRows implements exec.Host. The name is qualified if the query's is.
func (c *connection) VirtualRows(name string, args []value.Value) (rows, error) {
	var database, arg string
	if dot := strings.LastIndexByte(name, '.'); dot >= 0 {
		database, name = name[:dot], name[dot+1:]
	}
	p, ok := tableFunction(name)
	switch name {
	case "sqlite_master", "sqlite_schema":
		p, ok = pragma{report: master}, true
	case "sqlite_temp_master", "sqlite_temp_schema":
		p, ok, database = pragma{report: master}, true, bind.Temp
	case "aplus_indexes":
		p, ok = pragma{report: indexes}, true
	default:
		database = "" // to SQLite, only the last argument of a function names a database
	}
	if !ok {
		return nil, fault.Errorf("no such table: %s", name)
	}
	if len(args) > 0 && !args[0].IsNull() {
		arg = args[0].AsText()
	}
	if len(args) > 1 && !args[1].IsNull() {
		database = args[1].AsText()
	}
	return p.reportOn(c, database, arg)
}

// master lists the schema. There are no pages, so rootpage merely numbers what SQLite would give one.
func master(s *source, _ string) (list rows, _ error) {
	add := func(e catalog.Entry, table string) {
		page := 0
		if e.Kind == catalog.TableKind && !s.Catalog.IsVirtual(e.Name) || e.Kind == catalog.IndexKind {
			page = len(list) + 2
		}
		list = append(list, row{text(e.Kind.String()), text(e.Name), text(table), number(page), textOrNull(e.SQL)})
	}
	for _, object := range s.Catalog.Objects() {
		switch object := object.(type) {
		case *catalog.Index:
			add(object.Entry, object.Table)
		case *catalog.Trigger:
			add(object.Entry, object.Def.Table.Name.Name)
		case *catalog.Table:
			add(object.Entry, object.Name)
			for _, index := range object.Uniques {
				if !object.WithoutRowID || index.Origin != catalog.FromPrimaryKey {
					add(index.Entry, object.Name)
				}
			}
		default:
			add(object.Stored(), object.Stored().Name)
		}
	}
	return list, nil
}

func indexes(s *source, _ string) (list rows, _ error) {
	for _, index := range s.Store.Report() {
		list = append(list, row{
			text(index.Name), text(index.Kind), text(index.Table), value.NewInt(index.Entries), value.NewInt(index.Bytes),
		})
	}
	return list, nil
}
