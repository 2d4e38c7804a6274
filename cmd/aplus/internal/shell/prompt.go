package shell

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"

	"github.com/peterh/liner"

	"github.com/aplusdb/aplus/cmd/aplus/internal/render"
	"github.com/aplusdb/aplus/sqlfront/token"
)

// Prompt reads from the terminal until the user leaves. Errors of statements are shown, not returned.
func (s *Shell) Prompt() error {
	editor := liner.NewLiner()
	editor.SetCtrlCAborts(true)
	editor.SetMultiLineMode(true)
	editor.SetTabCompletionStyle(liner.TabPrints)
	editor.SetWordCompleter(s.complete)
	history := historyFile()
	s.loadHistory(editor, history)

	// Between statements, and where the editor does not read it as a key, Ctrl-C must not end the shell.
	ignored := make(chan os.Signal, 1)
	signal.Notify(ignored, os.Interrupt)
	defer signal.Stop(ignored)

	err := s.converse(editor, func(entry string) {
		if entry != "" {
			editor.AppendHistory(entry)
			history = s.saveHistory(editor, history)
		}
	})
	return errors.Join(err, editor.Close())
}

func (s *Shell) converse(editor *liner.State, remember func(string)) error {
	for in, typed := new(input), ""; ; {
		prompt := "  ...> "
		if in.pending.Len() == 0 {
			prompt, in.line, typed = "aplus> ", 0, ""
		}
		line, err := editor.Prompt(prompt)
		switch {
		case errors.Is(err, liner.ErrPromptAborted):
			in.pending.Reset()
			continue
		case errors.Is(err, io.EOF):
			s.say("")
			if in.pending.Len() > 0 {
				s.say("The unfinished statement was not run.")
			}
			return nil
		case err != nil:
			return err
		}
		if word := strings.ToLower(strings.Trim(line, " ;")); typed == "" &&
			slices.Contains([]string{"help", "quit", "exit"}, word) {
			line = "." + word
		}
		typed += line + "\n"
		ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
		err = s.feed(ctx, in, line+"\n")
		stop()
		if in.pending.Len() == 0 {
			remember(oneLine(typed))
		}
		if errors.Is(err, errQuit) {
			return nil
		} else if err != nil {
			s.say("%s", Describe(err))
		}
	}
}

// oneLine returns an entry for the history that means the same as the lines, or "" if there is none.
func oneLine(lines string) string {
	lines = strings.TrimSpace(lines)
	if !strings.Contains(lines, "\n") {
		return lines
	}
	var b strings.Builder
	scanner, end := token.NewScanner(lines, 0), 0
	for t := scanner.Next(); t.Kind != token.EOF; t = scanner.Next() {
		if strings.Contains(t.Text, "\n") {
			return ""
		}
		if t.Pos > end && end > 0 {
			b.WriteByte(' ')
		}
		b.WriteString(t.Text)
		end = t.End()
	}
	return b.String()
}

// historyFile returns "" if there is to be none.
func historyFile() string {
	if name, set := os.LookupEnv("APLUS_HISTORY"); set {
		return name
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return ""
	}
	return filepath.Join(home, ".aplus_history")
}

func (s *Shell) loadHistory(editor *liner.State, name string) {
	text, err := os.ReadFile(name)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		s.say("The history was not read: %v", err)
	}
	for line := range strings.Lines(string(text)) {
		editor.AppendHistory(render.Visible(strings.TrimRight(line, "\r\n"), ""))
	}
}

// saveHistory returns the name to save under next time, which is "" after a failure.
func (s *Shell) saveHistory(editor *liner.State, name string) string {
	if name == "" {
		return ""
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err == nil {
		_, err = editor.WriteHistory(file)
		err = errors.Join(err, file.Close())
	}
	if err != nil {
		s.say("The history is not being saved: %v", err)
		return ""
	}
	return name
}
