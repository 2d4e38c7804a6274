// Package shell runs SQL and dot commands from an argument, a file or a prompt. It is the shell's inside.
// A Shell belongs to one goroutine.
package shell

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
	"github.com/aplusdb/aplus/cmd/aplus/internal/render"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/textfile"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/token"
)

// Shell is a connection with the settings of its output.
type Shell struct {
	DB       *database.DB
	Out, Err io.Writer // for results, and for all else
	Format   render.Options
	Timer    bool

	out     *bufio.Writer
	file    *os.File // set by .output
	reading int      // the depth of .read
}

// errQuit ends the input early, without a failure.
var errQuit = errors.New("quit")

// input is SQL that is gathered line by line until it ends with a semicolon.
type input struct {
	name    string // of the file; empty for an argument or the prompt
	line    int    // the number of lines so far
	first   int    // the line on which pending starts
	pending strings.Builder
}

// Run runs a script until its first error. name is for messages, and may be empty.
func (s *Shell) Run(ctx context.Context, name string, script io.Reader) error {
	err := s.run(ctx, name, script)
	if errors.Is(err, errQuit) {
		return nil
	}
	return err
}

func (s *Shell) run(ctx context.Context, name string, script io.Reader) error {
	in, lines := &input{name: name}, bufio.NewReaderSize(textfile.Unmarked(script), 64<<10)
	for {
		line, err := lines.ReadString('\n')
		if err != nil && err != io.EOF {
			return err
		}
		if err := s.feed(ctx, in, line); err != nil {
			return err
		}
		if err == io.EOF {
			return s.flush(ctx, in)
		}
	}
}

// feed takes a line with its end, and runs what that completes.
func (s *Shell) feed(ctx context.Context, in *input, line string) error {
	in.line++
	if in.pending.Len() == 0 {
		if trimmed := strings.TrimSpace(line); strings.HasPrefix(trimmed, ".") {
			return in.place(s.command(ctx, trimmed))
		}
		if isBlank(line) {
			return nil
		}
		in.first = in.line
	}
	in.pending.WriteString(line)
	if text := in.pending.String(); strings.Contains(line, ";") && sqlfront.Complete(text) ||
		strings.Contains(line, "*/") && (isBlank(text) || sqlfront.Complete(text)) {
		return s.flush(ctx, in)
	}
	return nil
}

// isBlank reports whether text holds only space and whole comments.
func isBlank(text string) bool {
	scanner := token.NewScanner(text, 0)
	return scanner.Next().Kind == token.EOF && !scanner.InComment()
}

// flush runs the pending statements.
func (s *Shell) flush(ctx context.Context, in *input) error {
	text := in.pending.String()
	in.pending.Reset()
	for _, span := range database.Split(text) {
		if err := s.execute(ctx, text[span[0]:span[1]]); err != nil {
			return in.point(err, text, span[0])
		}
	}
	return nil
}

// result counts the rows that pass to a format.
type result struct {
	render.Format
	begun bool
	rows  int64
}

func (r *result) Columns(names []string) error {
	err := r.Format.Columns(names)
	r.begun = err == nil
	return err
}

func (r *result) Row(row []value.Value) error {
	r.rows++
	return r.Format.Row(row)
}

func (s *Shell) execute(ctx context.Context, statement string) error {
	start := time.Now()
	r, changes, err := s.show(ctx, statement)
	if err != nil || !s.Timer {
		return err
	}
	summary := "ok"
	if r.begun {
		summary = Count(r.rows, "row")
	} else if changes > 0 {
		summary = Count(changes, "row") + " written"
	}
	s.say("(%s, %s)", summary, Elapsed(start))
	return nil
}

// show writes a statement's result. After an error it is left open, so that no program takes it for whole.
func (s *Shell) show(ctx context.Context, statement string) (*result, int64, error) {
	r := &result{Format: render.New(s.output(), s.Format)}
	changes, err := s.DB.Stream(ctx, statement, r)
	if r.begun && (err == nil || s.Format.Mode == "table") {
		err = errors.Join(err, r.End())
	}
	if failure := s.out.Flush(); err == nil {
		err = failure
	}
	return r, changes, err
}

func (s *Shell) output() *bufio.Writer {
	if s.out == nil {
		s.out = bufio.NewWriterSize(s.Out, 32<<10)
	}
	return s.out
}

// say writes a line for the user. There is nowhere to report that this failed.
func (s *Shell) say(format string, args ...any) { _, _ = fmt.Fprintf(s.Err, format+"\n", args...) }

// Close ends any redirection, and says so if it leaves a transaction uncommitted.
func (s *Shell) Close() error {
	if s.DB.Rollback() {
		s.say("The open transaction was rolled back.")
	}
	return s.redirect(context.Background(), "")
}

// Count returns a number with its noun.
func Count(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// Elapsed returns the time since start, to three digits or so.
func Elapsed(start time.Time) string {
	d := time.Since(start)
	if d < time.Second {
		return fmt.Sprintf("%.2f ms", d.Seconds()*1000)
	}
	return fmt.Sprintf("%.2f s", d.Seconds())
}
