package bulk

import (
	"context"
	"database/sql"
	"errors"
	"strings"

	"github.com/aplusdb/aplus/sqlfront/token"
)

// Execer is a *sql.DB, *sql.Conn or *sql.Tx.
type Execer interface {
	ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
}

type pipeKey struct{}

// PipeOf returns the pipe that Load has given a COPY statement in place of a file, or nil.
// It travels in the context, which passes through a *sql.Tx and through wrappers of the driver.
func PipeOf(ctx context.Context) *Pipe {
	p, _ := ctx.Value(pipeKey{}).(*Pipe)
	return p
}

var errAbandoned = errors.New("the load was abandoned")

// Load inserts what send sends, as one statement, and returns the number of rows. No columns means all.
// send runs on the caller's goroutine. If both it and the statement fail, the earlier row's error wins.
func Load(
	ctx context.Context, db Execer, table string, columns []string, p *Pipe, send func() error,
) (rows int64, err error) {
	text := "COPY " + token.QuoteName(table)
	if len(columns) > 0 {
		text += " (" + QuoteNames(columns) + ")"
	}
	go func() {
		defer p.Stop()
		var result sql.Result
		result, err = db.ExecContext(context.WithValue(ctx, pipeKey{}, p), text+" FROM ''")
		if err == nil {
			rows, err = result.RowsAffected()
		}
	}()
	failure := errAbandoned // stays if send panics
	defer func() {
		if failure == nil {
			p.Finish(nil)
		} else {
			p.Finish(errAbandoned)
		}
		<-p.stopped
		if errors.Is(err, errAbandoned) {
			err = failure
		}
	}()
	failure = send()
	return
}

// QuoteNames returns names as a list in SQL.
func QuoteNames(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = token.QuoteNameIfNeeded(name)
	}
	return strings.Join(quoted, ", ")
}
