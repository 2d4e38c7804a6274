package replica

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/aplusdb/aplus/driver/replica/internal/stream"
)

// Config says which stream a database uses, and how. Only Name is required. A replica uses the primary's settings
// once it is promoted.
type Config struct {
	// Name is the database's name in JetStream: 1 to 64 letters, digits, - or _.
	Name string
	// Synchronous makes a commit return only once JetStream has stored it. Nobody sees the commit before then.
	Synchronous bool
	// Retention is how far back Restore can go at least. It is 24 hours if zero.
	Retention time.Duration
	// Timeout is how long JetStream may fail before a call that needs it gives up. It is 15 seconds if zero, which
	// outlasts the election of a leader.
	Timeout time.Duration
	// Copies is the number of servers that keep a new stream. If zero, it is 3 in a cluster and otherwise 1.
	Copies int
	// Progress, if set, is called five times a second, from one goroutine, until Close or Restore returns.
	Progress func(Status)
}

func (c Config) withDefaults() (Config, error) {
	const mostCopies = 5 // JetStream's limit
	switch {
	case c.Retention < 0 || c.Timeout < 0:
		return c, errors.New("the retention and the timeout cannot be negative")
	case c.Copies < 0 || c.Copies > mostCopies:
		return c, fmt.Errorf("JetStream keeps 1 to %d copies, not %d", mostCopies, c.Copies)
	}
	c.Retention = cmp.Or(c.Retention, 24*time.Hour)
	c.Timeout = cmp.Or(c.Timeout, 15*time.Second)
	return c, nil
}

// These are targets for errors.Is. The first three end a Node's work, and a primary then refuses all writes.
var (
	// ErrDeposed says that another copy of the database is the primary.
	ErrDeposed = errors.New("this database is not the primary")
	// ErrOtherDatabase says that the name belongs to another database.
	ErrOtherDatabase = errors.New("the name belongs to another database")
	// ErrDiverged says that the file's history is not the stream's, or cannot be shown to be. The file is left as it is.
	ErrDiverged = errors.New("the file and the stream have different histories")
	// ErrUnknownOutcome says that a synchronous commit may or may not take effect. The primary finds out before it
	// takes the next write.
	ErrUnknownOutcome = errors.New("the outcome of the commit is unknown")
)

// errClosed is the failure of whatever needs a Node that is closed.
var errClosed = errors.New("the replicated database is closed")

// fatal reports whether trying again cannot help.
func fatal(err error) bool {
	for _, target := range []error{ErrDeposed, ErrOtherDatabase, ErrDiverged, stream.ErrNewer, errClosed} {
		if errors.Is(err, target) {
			return true
		}
	}
	return false
}
