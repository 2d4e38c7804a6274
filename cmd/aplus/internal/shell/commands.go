package shell

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/cmd/aplus/internal/render"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/token"
)

// maxReading stops a script that reads itself.
const maxReading = 32

// command is a dot command. It takes at most one argument, which is the rest of its line.
type command struct {
	name, argument, help string
	run                  func(ctx context.Context, argument string) error
}

func (s *Shell) commands() []command {
	return []command{
		{".tables", "[PATTERN]", "List the tables and views", s.tables},
		{".schema", "[PATTERN]", "Show the statements that define them", s.schema},
		{".indexes", "[PATTERN]", "List their indexes, with kinds and sizes", s.indexes},
		{".graph", "", "Draw the schema's graph as Graphviz DOT", s.graph},
		{".mode", "[table|csv|json|dot]", "Choose the format; dot draws rows as edges", s.mode},
		{".header", "on|off", "Show the names of the columns", toggle(func(on bool) { s.Format.NoHeader = !on })},
		{".guard", "on|off", "Keep spreadsheets from running CSV as formulas", toggle(func(on bool) { s.Format.Guard = on })},
		{".timer", "on|off", "Show each statement's rows and time", toggle(func(on bool) { s.Timer = on })},
		{".output", "[FILE]", "Send results to a file, or back to the screen", s.redirect},
		{".read", "FILE", "Run a script", s.read},
		{".help", "", "Show this list", s.help},
		{".quit", "", "Leave; so do .exit and Ctrl-D", func(context.Context, string) error { return errQuit }},
	}
}

// otherNames are those that users of SQLite's shell type.
var otherNames = map[string]string{
	".exit": ".quit", ".q": ".quit", ".headers": ".header", ".indices": ".indexes", ".table": ".tables",
}

func (s *Shell) command(ctx context.Context, line string) error {
	line = strings.TrimSuffix(line, ";")
	name := strings.Fields(line)[0]
	argument := strings.TrimSpace(line[len(name):])
	if t := token.NewScanner(argument, 0).Next(); t.Text == argument {
		argument = t.Unquoted()
	}
	commands := s.commands()
	i := slices.IndexFunc(commands, func(c command) bool { return c.name == name || c.name == otherNames[name] })
	switch {
	case name == ".import" || name == ".export" || name == ".dump":
		return fmt.Errorf("%s is a command of its own here: see aplus help %s", name, name[1:])
	case i < 0:
		return fmt.Errorf("unknown command %s: .help lists them", name)
	}
	c := commands[i]
	if required := c.argument != "" && c.argument[0] != '['; c.argument == "" && argument != "" ||
		required && argument == "" {
		return fmt.Errorf("usage: %s %s", c.name, c.argument)
	}
	return c.run(ctx, argument)
}

func toggle(set func(bool)) func(context.Context, string) error {
	return func(_ context.Context, word string) error {
		word = strings.ToLower(word)
		if word != "on" && word != "off" {
			return fmt.Errorf("%q is neither on nor off", word)
		}
		set(word == "on")
		return nil
	}
}

// matching returns a condition on a row of sqlite_master or aplus_indexes.
func matching(pattern string) string {
	if pattern == "" {
		return `name NOT LIKE 'sqlite\_sequence' ESCAPE '\'`
	}
	return fmt.Sprintf("(name LIKE %s OR tbl_name LIKE %[1]s)", token.QuoteString(pattern))
}

// list shows a query about the schema, as a table if results are being drawn.
func (s *Shell) list(ctx context.Context, query string) error {
	if s.Format.Mode == "dot" {
		s.Format.Mode = "table"
		defer func() { s.Format.Mode = "dot" }()
	}
	_, _, err := s.show(ctx, query)
	return err
}

func (s *Shell) tables(ctx context.Context, pattern string) error {
	return s.list(ctx, `SELECT name, iif(sql LIKE 'CREATE MATERIALIZED %', 'materialized view', type) AS type FROM sqlite_master
		WHERE type IN ('table', 'view') AND `+matching(pattern)+" ORDER BY name COLLATE NOCASE")
}

func (s *Shell) indexes(ctx context.Context, pattern string) error {
	return s.list(ctx, "SELECT * FROM aplus_indexes WHERE "+matching(pattern))
}

func (s *Shell) schema(ctx context.Context, pattern string) error {
	out, found := s.output(), pattern == ""
	err := s.DB.Each(ctx, "SELECT sql FROM sqlite_master WHERE sql IS NOT NULL AND "+matching(pattern),
		func(row []value.Value) error {
			found = true
			_, err := fmt.Fprintf(out, "%s;\n", row[0].Str())
			return err
		})
	if err == nil && !found {
		return fmt.Errorf("nothing is named %s", pattern)
	}
	return errors.Join(err, out.Flush())
}

func (s *Shell) graph(context.Context, string) error {
	schema, err := s.DB.Catalog()
	if err == nil {
		err = render.Schema(s.output(), schema)
	}
	return errors.Join(err, s.output().Flush())
}

func (s *Shell) mode(_ context.Context, mode string) error {
	mode = strings.ToLower(mode)
	switch {
	case mode == "":
		s.say("The mode is %s.", s.Format.Mode)
	case slices.Contains(render.Modes, mode):
		s.Format.Mode = mode
	default:
		return fmt.Errorf("unknown mode %s: the modes are %s", mode, strings.Join(render.Modes, ", "))
	}
	return nil
}

func (s *Shell) redirect(_ context.Context, name string) (err error) {
	if s.file != nil {
		err = s.file.Close()
	}
	s.file, s.out = nil, nil
	if name == "" || name == "stdout" || err != nil {
		return err
	}
	if s.DB.IsAt(name) {
		return fmt.Errorf("%s is the database", name)
	}
	s.file, err = os.Create(name)
	if err == nil {
		s.out = bufio.NewWriter(s.file)
	}
	return err
}

func (s *Shell) read(ctx context.Context, name string) error {
	if s.reading == maxReading {
		return fmt.Errorf(".read is nested more than %d deep", maxReading)
	}
	file, err := os.Open(name)
	if err != nil {
		return err
	}
	s.reading++
	defer func() { s.reading-- }()
	return errors.Join(s.run(ctx, name, file), file.Close())
}

func (s *Shell) help(context.Context, string) error {
	var b strings.Builder
	for _, c := range s.commands() {
		fmt.Fprintf(&b, "%-28s %s\n", c.name+" "+c.argument, c.help)
	}
	b.WriteString("\nSQL ends with a semicolon, and may span lines. A PATTERN is one of LIKE.\n" +
		"Tab completes names. Ctrl-C cancels a query or a line. Ctrl-R searches the history.\n" +
		"To load a file, leave and run: aplus import DB TABLE FILE\n" +
		"To write Parquet, GraphML or a workbook: aplus export DB TABLE FILE\n")
	_, err := fmt.Fprint(s.Out, b.String())
	return err
}
