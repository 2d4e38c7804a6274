package explorer

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// plan is how a statement runs.
type plan struct {
	Analyzed bool      `json:"analyzed"` // it was run, so the operators have their actual figures
	Steps    []step    `json:"steps"`    // the tree, each operator before its inputs
	Views    []viewUse `json:"views"`
}

// step is one operator.
type step struct {
	Depth     int     `json:"depth"`
	Operator  string  `json:"operator"`
	Detail    string  `json:"detail"`
	Estimated string  `json:"estimated"` // rows, or "" if unknown
	Actual    string  `json:"actual"`
	Millis    float64 `json:"millis"`

	passedOver map[string]string // the reason, by view
}

// viewUse says why a plan does or does not read a materialized view.
type viewUse struct {
	Name   string `json:"name"`
	Used   bool   `json:"used"`
	Reason string `json:"reason"`
	SQL    string `json:"sql"`
}

// plan explains the last statement of a script. It runs a query for the actual figures, but never a write.
func (e *Explorer) plan(ctx context.Context, in script) (out plan, err error) {
	statements, err := parse(in.SQL)
	if err != nil {
		return out, err
	}
	stmt, prefix := statements[len(statements)-1], "EXPLAIN "
	if !hasPlan(stmt.Stmt) {
		return out, errors.New("only SELECT, INSERT, UPDATE and DELETE have a plan")
	}
	if _, isQuery := stmt.Stmt.(*ast.Select); isQuery {
		out.Analyzed, prefix = true, "EXPLAIN ANALYZE "
	}
	out.Steps, err = e.explain(ctx, prefix+stmt.Source.Text)
	if err != nil {
		return out, failIn(in.SQL, stmt, prefix, err)
	}
	schema, err := e.db.Catalog()
	if err != nil {
		return out, err
	}
	for _, view := range schema.Views() {
		if view.Def.Materialized {
			out.Views = append(out.Views, out.use(view))
		}
	}
	return out, nil
}

func (e *Explorer) explain(ctx context.Context, statement string) (steps []step, err error) {
	err = e.db.Each(ctx, statement, func(row []value.Value) error {
		steps = append(steps, parseStep(row[0].Str()))
		return nil
	})
	return steps, err
}

// figures matches the parentheses at the end of a line of EXPLAIN: the estimate, the rows, the time and the notes.
var figures = regexp.MustCompile(
	` \((?:estimated rows ([\d.e+]+)(?:, actual rows (\d+))?|actual rows (\d+))(?:, (\d[\d.hms]*[nµm]?s))?(, .*)?\)$`)

func parseStep(line string) step {
	const levelWidth = 3
	text := strings.TrimLeft(line, "├└│─ ")
	s := step{Depth: utf8.RuneCountInString(line[:len(line)-len(text)]) / levelWidth, passedOver: map[string]string{}}
	if found := figures.FindStringSubmatch(text); found != nil {
		text = strings.TrimSuffix(text, found[0])
		s.Estimated, s.Actual = found[1], found[2]+found[3]
		spent, _ := time.ParseDuration(found[4]) // no time is 0
		s.Millis = millis(spent)
		for i, note := range strings.Split(found[5], ", view ") {
			if name, reason, ok := strings.Cut(note, " was passed over: "); ok && i > 0 {
				s.passedOver[name] = reason
			} else {
				text += note
			}
		}
	}
	s.Operator, s.Detail, _ = strings.Cut(shown(text), " ")
	return s
}

// reads reports whether the operator reads an index.
func (s step) reads(index string) bool {
	for _, rest := range strings.Split(s.Detail, " using ")[1:] {
		after, found := strings.CutPrefix(rest, shown(index))
		if found && (after == "" || strings.ContainsAny(after[:1], " ,;)]")) {
			return true
		}
	}
	return false
}

func (p *plan) use(view *catalog.View) viewUse {
	use := viewUse{Name: shown(view.Name), SQL: view.SQL, Reason: "no join of this statement has its tables"}
	if !p.Analyzed {
		use.Reason = "the planner gives its reasons only for a query that it runs"
	}
	for _, s := range p.Steps {
		if reason, ok := s.passedOver[view.Name]; ok {
			use.Reason = shown(reason)
		}
	}
	if slices.ContainsFunc(p.Steps, func(s step) bool { return s.reads(view.Name) }) {
		use.Used = true
		use.Reason = "the statement has its joins and implies its conditions, " +
			"and no other plan that is allowed is estimated to cost less"
	}
	return use
}
