// Package replica gives an aplus database replicas, failover and restore to a point in time, on NATS JetStream.
// docs/replicas.md is the manual.
//
// A primary (OpenPrimary, or Replicate beside a writer in another process) sends its commits to a stream, and snapshots
// to an object store. A replica (OpenReplica) applies them to a file of its own, and Node.Promote makes it the primary.
// Restore writes the database as it was at some point to a new file. All of them use the caller's NATS connection, which
// should reconnect without end (nats.MaxReconnects(-1)), and none closes it.
//
// The stream holds one history, since each message is stored only if the stream's last one is that which its sender
// knows. A file takes a commit only if it has the one before. A position is the number of a commit in that history.
//
// A Node is safe for concurrent use.
package replica
