package session

import (
	"github.com/aplusdb/aplus/driver/internal/advise"
	"github.com/aplusdb/aplus/driver/internal/params"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/driver/internal/workload"
	"github.com/aplusdb/aplus/sqlfront"
)

// maxCachedText keeps scripts and long lists of values, which seldom come again, out of the cache.
const maxCachedText = 16 << 10

// Script is a text of any number of statements. One statement alone keeps its tree and its plan.
// Several are parsed one by one as they run, since each may depend on those before it.
type Script struct {
	SQL  string
	only *prepared
	used bool // since the cache last looked
}

// prepared is a parsed statement, with its plan once it has one.
type prepared struct {
	*sqlfront.Statement
	params params.List
	access statement.Access
	plan   *statement.Plan
	basis  *statement.Basis // what plan was made for

	recorded bool // its runs are counted for ADVISE
	tally    workload.Tally
}

// Arguments returns the number of arguments that the script takes, or -1 if it is not one statement.
func (s *Script) Arguments() int {
	if s.only == nil {
		return -1
	}
	return s.only.params.Arguments()
}

// Script returns the script of a text, from the cache if it is there.
func (s *Session) Script(sql string) *Script {
	if script := s.cache.scripts[sql]; script != nil {
		script.used = true
		return script
	}
	return &Script{SQL: sql}
}

// parse reads the next statement of a script, and remembers it if it is the only one.
func (s *Session) parse(script *Script, parser *sqlfront.Script, first bool) (*prepared, error) {
	parsed, err := parser.Next()
	if err != nil {
		return nil, err
	}
	p := &prepared{Statement: parsed, params: params.NewList(parsed.Params), access: accessOf(parsed.Stmt), recorded: advise.Recorded(parsed.Stmt)}
	if first && !parser.More() {
		script.only = p
		s.cache.add(script, s.config.PlanCacheSize)
	}
	return p, nil
}

// cache holds scripts by their text, and evicts by the clock algorithm.
type cache struct {
	scripts map[string]*Script
	ring    []*Script
	hand    int
}

func (c *cache) add(script *Script, size int) {
	if size == 0 || len(script.SQL) > maxCachedText {
		return
	}
	if c.scripts == nil {
		c.scripts = map[string]*Script{}
	}
	c.scripts[script.SQL] = script
	if len(c.ring) < size {
		c.ring = append(c.ring, script)
		return
	}
	for ; c.ring[c.hand].used; c.hand = (c.hand + 1) % size {
		c.ring[c.hand].used = false
	}
	delete(c.scripts, c.ring[c.hand].SQL)
	c.ring[c.hand], c.hand = script, (c.hand+1)%size
}
