package driver

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"io/fs"
	"os"
	"sync"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/internal/session"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

func init() { sql.Register("aplus", Driver{}) }

// Driver is the driver registered as "aplus". Wrappers may register it under other names.
type Driver struct{}

// OpenConnector is NewConnector, for database/sql.
func (Driver) OpenConnector(name string) (driver.Connector, error) {
	c, err := NewConnector(name)
	if err != nil {
		return nil, err
	}
	return c, nil
}

// Open returns a connection that belongs to no Connector, so ":memory:" is a database of its own.
func (Driver) Open(name string) (driver.Conn, error) {
	c, err := NewConnector(name)
	if err != nil {
		return nil, err
	}
	opened, err := c.Connect(context.Background())
	if err != nil {
		_ = c.Close() // a PRAGMA may have failed after the database was opened
		return nil, err
	}
	return opened, c.Close()
}

// Connector makes connections to one database, for sql.OpenDB. It opens the database at the first
// of them, and keeps it open until it and all its connections are closed. It is safe for concurrent use.
type Connector struct {
	config dsn.Config
	own    registry

	mu       sync.Mutex // guards the rest
	engine   *engine.Engine
	onCommit func([]Change) // optional
	closed   bool
}

// NewConnector checks a data source name and returns its Connector.
func NewConnector(name string) (*Connector, error) {
	config, err := dsn.Parse(name)
	if err != nil {
		return nil, export(err, "")
	}
	return &Connector{config: config}, nil
}

// Connect returns a new connection, which has run the PRAGMAs of the data source name.
func (c *Connector) Connect(ctx context.Context) (driver.Conn, error) {
	opened, err := c.open(ctx)
	if err != nil {
		return nil, err
	}
	if err := opened.configure(ctx, c.config.Pragmas); err != nil {
		_ = opened.Close() // the first error says more
		return nil, err
	}
	return opened, nil
}

// open returns a new connection, and opens the database for it if need be.
func (c *Connector) open(ctx context.Context) (*conn, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	config := c.config
	config.Library = c.own.over(registered.over(nil))
	if opened, err := c.connect(nil, config); opened != nil || err != nil {
		return opened, err
	}
	if err := createLike(&c.config); err != nil {
		return nil, export(vfs.OpenError(err), "")
	}
	// Opening may wait for another process. Each caller does that by itself, and so for no longer than its own context.
	e, err := engine.Open(ctx, &config)
	if err != nil {
		return nil, export(err, "")
	}
	defer func() { _ = e.Release(c.config.Mode) }() // it has written nothing
	return c.connect(e, config)
}

// createLike makes a missing database file with the access rights of the file that the key modeof names.
func createLike(config *dsn.Config) error {
	if config.ModeOf == "" || config.Memory || config.Mode != dsn.Create {
		return nil
	}
	if _, err := os.Stat(config.ModeOf); err != nil {
		return err
	}
	path, err := config.Files.Resolve(config.Path)
	if err != nil {
		return err
	}
	file, err := config.Files.Create(path, config.ModeOf)
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	if err != nil {
		return err
	}
	return file.Close()
}

// connect returns a connection to the connector's database. If that is not open yet, it is e, unless that is nil too.
func (c *Connector) connect(e *engine.Engine, config dsn.Config) (*conn, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		return nil, export(fault.New(fault.Misuse, "the database is closed"), "")
	}
	if c.engine == nil && e == nil {
		return nil, nil
	}
	if c.engine == nil {
		e.Retain(c.config.Mode)
		c.engine = e
	}
	s := session.New(c.engine, config)
	if c.onCommit != nil {
		watch(s, c.onCommit)
	}
	return &conn{session: s, times: &c.config.Times}, nil
}

// Driver returns the driver.
func (c *Connector) Driver() driver.Driver { return Driver{} }

// Close lets go of the database. sql.DB.Close calls it.
func (c *Connector) Close() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	opened := c.engine
	c.engine, c.closed = nil, true
	if opened == nil {
		return nil
	}
	return export(opened.Release(c.config.Mode), "")
}
