package main

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/aplusdb/aplus/driver/replica"
)

// statusLines shows how replication goes: a line when something has changed, and on a terminal a bar for a snapshot.
// It is safe for concurrent use.
type statusLines struct {
	out  io.Writer
	verb string

	mu   sync.Mutex // guards the rest
	bar  progress
	last string // the last line on the status
	at   time.Time
}

// statusInterval keeps a busy database from filling a log.
const statusInterval = 2 * time.Second

func (l *statusLines) show(s replica.Status) {
	l.mu.Lock()
	defer l.mu.Unlock()
	line := fmt.Sprintf("position %d, stream %d", s.Position, s.Stored)
	switch {
	case s.Size > 0 && l.bar.out != nil:
		l.bar.show("snapshot", s.Copied, s.Size)
		return
	case s.Size > 0:
		line += fmt.Sprintf("; snapshot: %d%% of %.1f MB", 100*s.Copied/s.Size, float64(s.Size)/1e6)
	case s.Err != nil:
		line += "; waiting: " + s.Err.Error()
	}
	l.bar.clear()
	if line != l.last && time.Since(l.at) >= statusInterval {
		l.last, l.at = line, time.Now()
		l.print(line)
	}
}

func (l *statusLines) say(format string, args ...any) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.bar.clear()
	l.print(fmt.Sprintf(format, args...))
}

// print ignores an error, since failing to show progress is no failure of replication.
func (l *statusLines) print(line string) { _, _ = fmt.Fprintf(l.out, "%s: %s\n", l.verb, line) }

func (l *statusLines) end() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.bar.clear()
}
