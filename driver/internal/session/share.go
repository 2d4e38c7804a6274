package session

import (
	"time"

	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/translate/sharing"
)

// reviewEvery is after how many refused texts a generic plan is made and judged again. The data may have changed,
// and one more plan among so many costs little.
const reviewEvery = 64

// slowRun is how long a generic plan may take for a text before that text gets a plan of its own for its next run.
// It is many times what the plan was expected to take, so it catches what samples miss, such as a hub. Tests set it.
var slowRun = 2 * time.Millisecond

// templateFor returns the statement that stands for a script and others like it, or nil.
func (s *Session) templateFor(script *Script) *prepared {
	if !s.caches(script) || !s.alone() {
		return nil
	}
	s.cache.shape.Read(script.SQL)
	template := s.shared().Template(script.SQL, &s.cache.shape, s.config.PlanCacheSize)
	if template == nil {
		return nil
	}
	p := s.cache.templates.Get(template)
	if p == nil {
		p = newPrepared(template.Statement)
		p.template = template
		s.cache.templates.Put(template, p, s.config.PlanCacheSize)
	}
	s.cache.text = script
	return p
}

// startTemplate starts the text that templateFor was last called with: by the generic plan if that suits its literals,
// and otherwise by a plan of its own.
func (s *Session) startTemplate(p *prepared) (Output, error) {
	s.conn.Args = p.template.AppendArguments(s.conn.Args, &s.cache.shape)
	if !s.suits(p) {
		clear(s.conn.Args[p.params.Slots():])
		s.conn.Args = s.conn.Args[:p.params.Slots()]
		own, err := s.parseText()
		if err != nil {
			return Output{}, err
		}
		return s.start(own)
	}
	began := s.conn.Functions().Now
	out, err := s.start(p)
	if time.Since(began) > slowRun {
		_, _ = s.parseText() // it has the template's syntax, so this cannot fail
	}
	return out, err
}

// parseText gives the text that a template is running for a statement of its own, which the caches find first.
func (s *Session) parseText() (*prepared, error) {
	return s.parse(s.cache.text, sqlfront.NewScript(s.cache.text.SQL), true)
}

// suits reports whether a template has a plan that may serve the arguments. An error in planning is left for the text
// itself to meet, which gives it the right position.
func (s *Session) suits(p *prepared) bool {
	if p.refusals >= reviewEvery && s.compile(p) != nil {
		return false
	}
	if s.plan(p) != nil {
		return false
	}
	if p.guard == nil {
		p.refusals++
	}
	return p.guard.Admits(s.conn.Args)
}

// adopt gives p the plan that another connection has made, and reports whether there is one that suits.
func (s *Session) adopt(p *prepared) bool {
	if !s.alone() {
		return false
	}
	shared := p.Plan(s.conn.Main.Setting())
	if shared == nil {
		return false
	}
	plan, basis := statement.Adopt(s.conn.Main, shared)
	if !basis.Holds(&s.conn) {
		return false
	}
	p.plan, p.basis, p.guard = plan, basis, shared.Guard
	return true
}

// compile makes a plan for p, and offers it to the other connections.
func (s *Session) compile(p *prepared) error {
	slots := p.params.Slots() + p.Lifted
	compiler := statement.NewCompiler(s.conn.Main, slots)
	review := sharing.Review{First: p.params.Slots(), End: slots}
	if p.Lifted > 0 {
		compiler.Observe = review.Observe
	}
	plan, err := dispatch(compiler, p.Stmt)
	if err != nil {
		return err
	}
	p.plan, p.basis, p.refusals = plan, compiler.Basis(), 0
	if p.Lifted > 0 {
		compiler.Observe = nil // a plan may keep its compiler, and need not keep the blocks
		p.guard = review.Guard(s.conn.Main.Tx.Store, compiler.Cost())
	}
	if shared := plan.Shared(s.conn.Main); shared != nil {
		shared.Guard = p.guard
		p.Keep(shared)
	}
	return nil
}
