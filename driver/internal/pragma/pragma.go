// Package pragma runs PRAGMAs, and gives the rows of the tables that describe the database:
// sqlite_master, aplus_indexes and the pragma_* functions. It is the engine's inside, not an offered API.
//
// Everything that returns rows is a report: a function of a source, which is a copy of what
// the session sees at one moment. So any goroutine may ask for one, at any later time.
package pragma

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

type (
	row  = []value.Value
	rows = [][]value.Value
)

// pragma is a report, and perhaps a way to change what it reports.
type pragma struct {
	columns string // separated by spaces
	report  func(s *source, arg string) (rows, error)
	// takesArg says that a value is the report's argument.
	takesArg bool
	// act, if set, is what the statement does before it reports.
	act func(*statement.Env) error

	set func(env *statement.Env, text string) error
	// spreads says that set is for all databases if the statement names none.
	spreads bool
	// stored says that set writes to the database; echoes, that the report follows it.
	stored, echoes bool
}

var pragmas = map[string]pragma{
	"table_info":  {columns: "cid name type notnull dflt_value pk", report: tableInfo, takesArg: true},
	"table_xinfo": {columns: "cid name type notnull dflt_value pk hidden", report: tableXInfo, takesArg: true},
	"table_list":  {columns: "schema name type ncol wr strict", report: tableList, takesArg: true},
	"index_list":  {columns: "seq name unique origin partial", report: indexList, takesArg: true},
	"index_info":  {columns: "seqno cid name", report: indexInfo, takesArg: true},
	"index_xinfo": {columns: "seqno cid name desc coll key", report: indexXInfo, takesArg: true},
	"foreign_key_list": {
		columns: "id seq table from to on_update on_delete match", report: foreignKeyList, takesArg: true,
	},
	"foreign_key_check":    {columns: "table rowid parent fkid", report: foreignKeyCheck, takesArg: true},
	"integrity_check":      {columns: "integrity_check", report: integrityCheck, takesArg: true},
	"quick_check":          {columns: "quick_check", report: quickCheck, takesArg: true},
	"database_list":        {columns: "seq name file", report: databaseList},
	"collation_list":       {columns: "seq name", report: collationList},
	"optimization_list":    {columns: "name enabled", report: optimizationList},
	"compile_options":      {columns: "compile_options", report: compileOptions},
	"encoding":             {columns: "encoding", report: fixed(row{text("UTF-8")}), set: setEncoding},
	"user_version":         header("user_version", func(h *engine.Header) *int32 { return &h.UserVersion }),
	"application_id":       header("application_id", func(h *engine.Header) *int32 { return &h.ApplicationID }),
	"schema_version":       header("schema_version", func(h *engine.Header) *int32 { return &h.SchemaVersion }),
	"wal_checkpoint":       {columns: "busy log checkpointed", report: checkpointReport, takesArg: true, act: checkpoint},
	"page_count":           {columns: "page_count", report: pageCount, takesArg: true},
	"freelist_count":       {columns: "freelist_count", report: fixed(row{number(0)}), takesArg: true},
	"data_version":         {columns: "data_version", report: dataVersion, takesArg: true},
	"commit_position":      {columns: "commit_position", report: commitPosition},
	"function_list":        {columns: "name builtin type enc narg flags", report: functionList},
	"module_list":          {columns: "name", report: moduleList},
	"temp_store_directory": {columns: "temp_store_directory", report: fixed(), set: setTempDirectory},
	// These ask for upkeep that aplus does not need.
	"optimize":           {columns: "optimize", report: fixed(), takesArg: true},
	"shrink_memory":      {report: fixed()},
	"incremental_vacuum": {report: fixed(), takesArg: true},
}

// silent are the PRAGMAs that take any value, and neither do nor return anything. So it is in a build of SQLite without
// its debugging aids and its deprecated parts.
var silent = []string{
	"data_store_directory", "default_cache_size", "legacy_file_format", "parser_trace", "stats",
	"vdbe_addoptrace", "vdbe_debug", "vdbe_listing", "vdbe_trace",
}

// lookup returns the PRAGMA with a name in lower case.
func lookup(name string) (pragma, bool) {
	if name == "pragma_list" {
		return pragma{columns: "name", report: pragmaList}, true
	}
	if setting, ok := dsn.Lookup(name); ok {
		return fromSetting(name, setting), true
	}
	if slices.Contains(silent, name) {
		return pragma{report: fixed(), takesArg: true}, true
	}
	p, ok := pragmas[name]
	return p, ok
}

// Access returns what a PRAGMA needs of the transaction.
func Access(stmt *ast.Pragma) statement.Access {
	name := value.LowerASCII(stmt.Name.Name.Name)
	if _, ok := dsn.Lookup(name); ok && name != "max_page_count" { // that one looks at the size
		return statement.None
	}
	if pragmas[name].stored && stmt.HasValue {
		return statement.Write
	}
	return statement.Read
}

// Plan plans a PRAGMA. One that does not exist is an error.
func Plan(c *statement.Compiler, stmt *ast.Pragma) (*statement.Plan, error) {
	schema, name := stmt.Name.Schema, stmt.Name.Name
	p, ok := lookup(value.LowerASCII(name.Name))
	env, err := c.Env.Qualified(schema)
	switch {
	case err != nil:
		return nil, err
	case !ok:
		return nil, fault.At(name.Span.Start, "no such pragma: %s (PRAGMA pragma_list shows those that exist)", name.Name)
	case stmt.HasValue && !p.takesArg && p.set == nil:
		return nil, fault.At(name.Span.Start, "PRAGMA %s takes no value", name.Name)
	}
	sets, plan := stmt.HasValue && p.set != nil, new(statement.Plan)
	if !sets || p.echoes {
		plan.Columns = statement.Untyped(strings.Fields(p.columns)...)
	}
	if sets && p.stored {
		c.Writing(env)
	}
	plan.Run = func(*statement.Env) (statement.Rows, error) {
		targets := []*statement.Env{env}
		if p.spreads && schema.IsZero() {
			targets = env.Databases
		}
		for i := 0; sets && i < len(targets); i++ {
			if err := p.set(targets[i], stmt.Value); err != nil {
				return nil, fault.At(name.Span.Start, "PRAGMA %s: %v", name.Name, err)
			}
		}
		if sets && !p.echoes {
			return nil, nil
		}
		return p.run(env, schema.Name, stmt.Value)
	}
	return plan, nil
}

func (p *pragma) run(env *statement.Env, database, arg string) (statement.Rows, error) {
	if err := env.Index(); err != nil {
		return nil, err
	}
	if p.act != nil {
		if err := p.act(env); err != nil {
			return nil, err
		}
	}
	list, err := p.reportOn(connectionOf(env.Connection), database, arg)
	if err != nil {
		return nil, err
	}
	return statement.Listed(list)
}

// reportOn makes the report for a database, whose name is empty if the statement gives none.
func (p *pragma) reportOn(c *connection, database, arg string) (rows, error) {
	if !p.takesArg {
		arg = ""
	}
	s, err := c.source(database, arg)
	if err != nil {
		return nil, err
	}
	return p.report(s, arg)
}

func header(name string, field func(*engine.Header) *int32) pragma {
	return pragma{
		columns: name, stored: true,
		report: func(s *source, _ string) (rows, error) { return rows{{number(int(*field(&s.Header)))}}, nil },
		set: func(env *statement.Env, text string) error {
			base, digits := 10, text
			if hex, ok := strings.CutPrefix(value.LowerASCII(text), "0x"); ok {
				base, digits = 16, hex
			}
			if f, err := strconv.ParseFloat(text, 64); err == nil && base == 10 {
				digits = strconv.FormatFloat(math.Trunc(f), 'f', 0, 64)
			}
			n, err := strconv.ParseInt(digits, base, 32)
			if err != nil {
				return fault.Errorf("%q is not an integer of 32 bits", text)
			}
			*field(&env.Tx.Header) = int32(n)
			return nil
		},
	}
}

func setEncoding(_ *statement.Env, name string) error {
	if !catalog.SameName(name, "UTF-8") && !catalog.SameName(name, "UTF8") {
		return fault.Errorf("unsupported encoding: %s", name)
	}
	return nil
}

// setTempDirectory refuses a folder, since a program may count on its data going to no other.
func setTempDirectory(_ *statement.Env, folder string) error {
	if folder != "" {
		return fault.Errorf("aplus takes the folder for temporary files from TMPDIR")
	}
	return nil
}

func pragmaList(*source, string) (list rows, _ error) {
	names := slices.Concat(slices.Collect(maps.Keys(pragmas)), dsn.Names(), silent, []string{"pragma_list"})
	slices.Sort(names)
	for _, name := range names {
		list = append(list, row{text(name)})
	}
	return list, nil
}

func optimizationList(s *source, _ string) (list rows, _ error) {
	for i, name := range exec.SwitchNames() {
		list = append(list, row{text(name), value.NewBool(!s.settings.Off.Has(1 << i))})
	}
	return list, nil
}

func databaseList(s *source, _ string) (list rows, _ error) {
	all := source{connection: s.connection}
	seq := 0
	for _, db := range all.meant() {
		if seq == 1 && db.name != bind.Temp {
			seq++ // that is temp's number, also before it is needed
		}
		list = append(list, row{number(seq), text(db.name), text(db.path)})
		seq++
	}
	return list, nil
}

func checkpoint(env *statement.Env) error {
	switch {
	case env.Tx.Engine().Path() == "":
		return nil
	case env.Mode == dsn.ReadOnly:
		return fault.New(fault.ReadOnly, "attempt to write a readonly database")
	}
	return env.Tx.Checkpoint(env.Ctx)
}

// checkpointReport is SQLite's for a log that is now empty, or for a database without one.
func checkpointReport(s *source, _ string) (rows, error) {
	if s.path == "" {
		return rows{{number(0), number(-1), number(-1)}}, nil
	}
	return rows{{number(0), number(0), number(0)}}, nil
}

func fixed(list ...row) func(*source, string) (rows, error) {
	return func(*source, string) (rows, error) { return list, nil }
}

func number(n int) value.Value { return value.NewInt(int64(n)) }

func text(s string) value.Value { return value.NewText(s) }

func textOrNull(s string) value.Value {
	if s == "" {
		return value.Value{}
	}
	return text(s)
}
