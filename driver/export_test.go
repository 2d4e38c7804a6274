package driver

import "github.com/aplusdb/aplus/graphcore/persist/vfs"

// UseFiles makes the connector keep its database in a file system of the test's.
func (c *Connector) UseFiles(files vfs.FS) { c.config.Files = files }

// CheckpointAt makes a checkpoint due whenever the log has more than some bytes.
func (c *Connector) CheckpointAt(bytes int64) { c.config.LogLimit = bytes }

// AwaitCompaction waits for the work in the background.
func (c *Connector) AwaitCompaction() {
	if c.engine != nil {
		c.engine.AwaitCompaction()
	}
}

// TimeTrialsBy makes ADVISE take the time of each run from a function of its plan and estimated cost.
func (c *Connector) TimeTrialsBy(clock func(plan string, cost float64) float64) {
	c.config.TrialClock = clock
}
