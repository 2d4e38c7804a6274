package section

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/aplusdb/aplus/conformance/bench/internal/report"
	"github.com/aplusdb/aplus/conformance/bench/internal/target"
	"github.com/aplusdb/aplus/conformance/bench/internal/workload"
)

// variant is a way to force another plan on a query.
type variant struct {
	name string
	off  string // switches
	sql  string
}

var (
	edgeSource = regexp.MustCompile(`Transfer (\w+)`)
	estimates  = regexp.MustCompile(` \(estimated rows.*`)
)

func variants(q workload.Query) []variant {
	list := []variant{{name: "NOT INDEXED", sql: edgeSource.ReplaceAllString(q.SQL, "$0 NOT INDEXED")}}
	for _, off := range []string{"intersect", "multi_extend", "factorize", "list_search", "graph_joins"} {
		list = append(list, variant{"without " + off, off, q.SQL})
	}
	// A view on the first or the last edge gives plans from both ends of the pattern.
	edges := edgeSource.FindAllStringSubmatchIndex(q.SQL, -1)
	for _, view := range workload.Views {
		for _, at := range [][]int{edges[0], edges[len(edges)-1]} {
			hint := " INDEXED BY " + view.Name
			list = append(list, variant{name: q.SQL[at[2]:at[3]] + hint, sql: q.SQL[:at[1]] + hint + q.SQL[at[1]:]})
		}
	}
	return list
}

func plans(ctx context.Context, c *Config) (string, error) {
	table := &report.Table{Title: "The chosen plan against others",
		Note: "With the views. Other plans are forced by a switch or a hint, and stopped at twice the chosen plan's time.",
		Head: []string{"Query", "Chosen", "Other plans", "Best of them", "Its time", "Chosen ÷ best of all"}}
	queries := c.chosen(slices.Concat(workload.Named("triangle", "path3", "typed_path", "star_sums"), workload.Tuned))
	err := c.withTransfers(ctx, func(t *target.Target) error {
		_, err := create(ctx, t, workload.Views...)
		for i := 0; err == nil && i < len(queries); i++ {
			err = comparePlans(ctx, c, t, queries[i], table)
		}
		return err
	})
	return table.String(), err
}

func comparePlans(ctx context.Context, c *Config, t *target.Target, q workload.Query, table *report.Table) error {
	seen := map[string]bool{}
	chosen, _, err := variant{sql: q.SQL}.time(ctx, t, seen, c.effort())
	if err != nil {
		return err
	}
	// The allowance is for planning, which a first run includes.
	effort := target.Effort{Repeat: c.Repeat / 3, Limit: 2*chosen.Time + 30*time.Millisecond}
	best, bestName := target.Timing{Time: effort.Limit, Stopped: true}, ""
	for _, v := range variants(q) {
		m, fresh, err := v.time(ctx, t, seen, effort)
		if fresh && err == nil {
			err = m.Check(chosen)
		}
		if err != nil {
			return fmt.Errorf("%s, %s: %w", q.Name, v.name, err)
		}
		if fresh && m.Time < best.Time {
			best, bestName = m, v.name
		}
	}
	table.Add(q.Name, show(chosen), strconv.Itoa(len(seen)-1), bestName, show(best),
		report.Ratio{Value: max(1, speedup(chosen, best).Value)}.String())
	return nil
}

// time measures a variant if it has a plan that was not seen yet, and reports whether it has.
func (v variant) time(
	ctx context.Context, t *target.Target, seen map[string]bool, e target.Effort,
) (m target.Timing, fresh bool, err error) {
	if err := t.Exec(ctx, "PRAGMA optimizations_off = '"+v.off+"'"); err != nil {
		return m, false, err
	}
	plan, err := explain(ctx, t, "EXPLAIN "+v.sql)
	if err != nil && strings.Contains(err.Error(), "no query solution") {
		return m, false, nil
	}
	plan = estimates.ReplaceAllString(plan, "")
	if err != nil || seen[plan] {
		return m, false, err
	}
	seen[plan] = true
	m, err = t.Time(ctx, workload.Query{Name: v.name, SQL: v.sql}, e)
	return m, true, err
}
