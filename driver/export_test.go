package driver

import "github.com/aplusdb/aplus/graphcore/persist/vfs"

// UseFiles makes the connector keep its database in a file system of the test's.
func (c *Connector) UseFiles(files vfs.FS) { c.config.Files = files }
