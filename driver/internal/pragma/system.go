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
func (System) Host(env *statement.Env) exec.Host { return sourceOf(env) }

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
		p, ok := function(table.Name)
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

// function returns the PRAGMA behind a function's name.
func function(name string) (pragma, bool) {
	name, prefixed := strings.CutPrefix(name, "pragma_")
	p, ok := lookup(name)
	return p, prefixed && ok && p.columns != ""
}

// VirtualRows implements exec.Host.
func (s *source) VirtualRows(name string, args []value.Value) (rows, error) {
	switch name {
	case "sqlite_master", "sqlite_schema":
		return s.master(), nil
	case "sqlite_temp_master", "sqlite_temp_schema":
		return nil, nil
	case "aplus_indexes":
		return s.indexes(), nil
	}
	p, ok := function(name)
	switch {
	case !ok:
		return nil, fault.Errorf("no such table: %s", name)
	case len(args) > 1 && !args[1].IsNull() && !catalog.SameName(args[1].AsText(), "main"):
		return nil, fault.Errorf("unknown database %s", args[1].Literal())
	case len(args) > 0 && !args[0].IsNull():
		return p.report(s, args[0].AsText())
	}
	return p.report(s, "")
}

// master lists the schema. There are no pages, so rootpage merely numbers what SQLite would give one.
func (s *source) master() (list rows) {
	add := func(e catalog.Entry, table string) {
		page := 0
		if e.Kind == catalog.TableKind || e.Kind == catalog.IndexKind {
			page = len(list) + 2
		}
		list = append(list, row{text(e.Kind.String()), text(e.Name), text(table), number(page), textOrNull(e.SQL)})
	}
	for _, object := range s.Catalog.Objects() {
		switch object := object.(type) {
		case *catalog.Index:
			add(object.Entry, object.Table)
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
	return list
}

func (s *source) indexes() (list rows) {
	for _, index := range s.Store.Report() {
		list = append(list, row{
			text(index.Name), text(index.Kind), text(index.Table), value.NewInt(index.Entries), value.NewInt(index.Bytes),
		})
	}
	return list
}
