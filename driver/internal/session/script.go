package session

import (
	"github.com/aplusdb/aplus/driver/internal/advise"
	"github.com/aplusdb/aplus/driver/internal/params"
	"github.com/aplusdb/aplus/driver/internal/plancache"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/driver/internal/workload"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/shape"
	"github.com/aplusdb/aplus/translate/sharing"
)

// maxCachedText keeps scripts and long lists of values, which seldom come again, out of the caches.
const maxCachedText = 16 << 10

// Script is a text of any number of statements. One statement alone keeps its tree and its plan.
// Several are parsed one by one as they run, since each may depend on those before it.
type Script struct {
	SQL  string
	only *prepared
}

// prepared is a parsed statement, with its plan once it has one. The tree may be shared, and the rest is the session's.
type prepared struct {
	*plancache.Statement
	params    params.List
	access    statement.Access
	needsTemp bool
	plan      *statement.Plan
	basis     *statement.Basis // what plan was made for

	// These are set if the statement stands for many texts.
	template *plancache.Template
	guard    *sharing.Guard // says which of them plan may serve
	refusals int            // since plan was made

	recorded bool // its runs are counted for ADVISE
	tally    workload.Tally
}

func newPrepared(parsed *plancache.Statement) *prepared {
	return &prepared{
		Statement: parsed,
		params:    params.NewList(parsed.Params),
		access:    accessOf(parsed.Stmt),
		needsTemp: needsTemp(parsed.Stmt),
		recorded:  advise.Recorded(parsed.Stmt),
	}
}

// cache holds the session's side of what the database's plancache.Cache holds: the state of runs, and plans of writes.
type cache struct {
	scripts   plancache.Clock[string, *Script]
	templates plancache.Clock[*plancache.Template, *prepared]

	// text is the script that a template is running for, and shape is that of the text that was last looked for.
	text  *Script
	shape shape.Shape
}

// Arguments returns the number of arguments that the script takes, or -1 if it is not one statement.
func (s *Script) Arguments() int {
	if s.only == nil {
		return -1
	}
	return s.only.params.Arguments()
}

// Script returns the script of a text, already parsed if any connection has it in its cache.
func (s *Session) Script(sql string) *Script {
	if script := s.cache.scripts.Get(sql); script != nil {
		return script
	}
	script := &Script{SQL: sql}
	if !s.caches(script) {
		return script
	}
	if parsed := s.shared().Statement(sql); parsed != nil {
		script.only = newPrepared(parsed)
		s.cache.scripts.Put(sql, script, s.config.PlanCacheSize)
	}
	return script
}

func (s *Session) shared() *plancache.Cache { return &s.conn.Main.Tx.Engine().Plans }

func (s *Session) caches(script *Script) bool {
	return s.config.PlanCacheSize > 0 && len(script.SQL) <= maxCachedText
}

// parse reads the next statement of a script, and remembers it if it is the only one.
func (s *Session) parse(script *Script, parser *sqlfront.Script, first bool) (*prepared, error) {
	parsed, err := parser.Next()
	if err != nil {
		return nil, err
	}
	p := newPrepared(&plancache.Statement{Statement: parsed})
	if !first || parser.More() {
		return p, nil
	}
	script.only = p
	if s.caches(script) {
		s.cache.scripts.Put(script.SQL, script, s.config.PlanCacheSize)
		s.cache.shape.Read(script.SQL)
		s.shared().Add(script.SQL, &s.cache.shape, p.Statement, s.config.PlanCacheSize)
	}
	return p, nil
}
