// Bench times aplus beside DuckDB and SQLite on generated graphs, compares their rows, and repeats the
// experiments of the papers that aplus is built on. It prints Markdown, and fails if any rows differ.
//
// In this directory:
//
//	go run . -chart chart.svg                   # everything; give it a quiet machine
//	go run . -scale 0.1 -sections papers,plans  # some sections, on a tenth of the data
//	go run . -sections profile -only 'triangle|flow' -views -repeat 2s -cpuprofile cpu.out
//	go run . -sections profile -schema emails -only rumour
//
// The sections are:
//
//	peers    all queries on aplus, without and with views, and on the peers
//	papers   each kind of index: speed-up, memory and build time
//	dense    the views again, on a graph whose lists are five times as long
//	memory   bytes an edge, and bytes of views
//	upkeep   single-edge inserts without and with views
//	advice   the views that ADVISE gives, against written ones
//	cores    one core against two
//	changes  queries on a graph with writes that are not merged yet
//	writer   lookups beside a writer that never pauses
//	plans    the chosen plan against other plans of the same query
//	everyday a schema without keys or indexes, beside the peers: with sparse 64-bit IDs, and with e-mail addresses
//	files    the size of a file, and lookups on it that are cold and warm, beside the peers
//	programs the small writes of an ordinary program to a file, beside SQLite
//	applications  thirty queries of a shop, an issue tracker and a package registry, beside SQLite
//	growth   time and memory at ten times the size; only if asked for
//	profile  aplus alone, with EXPLAIN ANALYZE and a CPU profile; only if asked for
//
// All other databases are in memory. All are reached through database/sql. A time is the median of the runs
// after a first one; a query that takes over twice -repeat runs once. A lookup is prepared, unless its key
// is written into its text, and its time is the mean over random keys.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/aplusdb/aplus/conformance/bench/internal/dataset"
	"github.com/aplusdb/aplus/conformance/bench/internal/section"
	"github.com/aplusdb/aplus/conformance/bench/internal/target"
)

func main() {
	if err := run(context.Background(), os.Args[1:], os.Stdout); err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, out io.Writer) error {
	config, sections, err := parse(args)
	if err != nil {
		return err
	}
	graph, start := dataset.Transfers(config.Scale), time.Now()
	if _, err := fmt.Fprintf(out, "%d accounts and %d transfers; %s, %s/%s, %d cores.\n\n",
		graph.Vertices.Count, graph.Edges.Count, runtime.Version(), runtime.GOOS, runtime.GOARCH,
		runtime.GOMAXPROCS(0)); err != nil {
		return err
	}
	// A section that fails does not cost the others their run.
	var failures []error
	for _, s := range sections {
		text, err := s.Run(ctx, config)
		if err == nil {
			_, err = io.WriteString(out, text)
		}
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", s.Name, err))
		}
	}
	_, err = fmt.Fprintf(out, "The run took %s.\n", time.Since(start).Round(time.Second))
	return errors.Join(append(failures, err)...)
}

func parse(args []string) (*section.Config, []section.Section, error) {
	c, flags := new(section.Config), flag.NewFlagSet("bench", flag.ContinueOnError)
	chosen := flags.String("sections", strings.Join(namesOf(section.Usual), ","),
		"the sections to run; there are also growth and profile")
	only := flags.String("only", "", "run only the queries whose names match this `regexp`")
	peers := flags.String("peers", target.DuckDB+","+target.SQLite, "the peers, or none if empty")
	flags.Float64Var(&c.Scale, "scale", 1, "the size of the graphs; 1 is 200,000 accounts and 3 million transfers")
	flags.DurationVar(&c.PeerLimit, "limit", 2*time.Second, "stop a peer's query after this long")
	flags.DurationVar(&c.Repeat, "repeat", 250*time.Millisecond, "repeat a query for this long")
	flags.StringVar(&c.Chart, "chart", "chart.svg",
		"the `file` that the peers section draws its chart in, or none if empty")
	flags.StringVar(&c.Schema, "schema", section.Transfers, "the profile section's schema: transfers, ids or emails")
	flags.BoolVar(&c.Views, "views", false, "in the profile section, create the views first")
	flags.StringVar(&c.CPUProfile, "cpuprofile", "", "in the profile section, write a CPU profile to this `file`")
	err := flags.Parse(args)
	if err != nil {
		return nil, nil, err
	}
	if flags.NArg() > 0 {
		return nil, nil, fmt.Errorf("unexpected argument %q", flags.Arg(0))
	}
	if !(c.Scale > 0 && c.Scale <= 1000) || c.PeerLimit <= 0 {
		return nil, nil, errors.New("-scale must be above 0 and at most 1000, and -limit above 0")
	}
	c.Only, err = regexp.Compile(*only)
	if err != nil {
		return nil, nil, fmt.Errorf("-only: %w", err)
	}
	c.Peers, err = subset(*peers, []string{target.DuckDB, target.SQLite})
	if err != nil {
		return nil, nil, fmt.Errorf("-peers: %w", err)
	}
	names, err := subset(*chosen, namesOf(section.All))
	if err != nil {
		return nil, nil, fmt.Errorf("-sections: %w", err)
	}
	if !slices.Contains([]string{section.Transfers, section.IDs, section.Emails}, c.Schema) {
		return nil, nil, fmt.Errorf("-schema: %q is not transfers, ids or emails", c.Schema)
	}
	if c.Views && c.Schema != section.Transfers {
		return nil, nil, errors.New("-views needs -schema transfers")
	}
	if (c.Views || c.CPUProfile != "" || c.Schema != section.Transfers) && !slices.Contains(names, "profile") {
		return nil, nil, errors.New("-schema, -views and -cpuprofile need -sections profile")
	}
	return c, slices.DeleteFunc(slices.Clone(section.All), func(s section.Section) bool {
		return !slices.Contains(names, s.Name)
	}), nil
}

func namesOf(sections []section.Section) (names []string) {
	for _, s := range sections {
		names = append(names, s.Name)
	}
	return names
}

// subset returns those of the known names that a list with commas holds.
func subset(list string, known []string) ([]string, error) {
	names := strings.FieldsFunc(list, func(r rune) bool { return r == ',' })
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("%q is not one of %s", name, strings.Join(known, ", "))
		}
	}
	return slices.DeleteFunc(slices.Clone(known), func(name string) bool { return !slices.Contains(names, name) }), nil
}
