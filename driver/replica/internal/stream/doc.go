// Package stream keeps the history of one database in NATS JetStream: its commits in a stream, and its snapshots in an
// object store. It knows the bytes of the messages, which docs/format.md defines, and nothing of what a commit says.
//
// Every message but a fence is appended on the condition that the stream's last sequence is the one that its sender
// knows, and names the last commit before and after it. So the stream is one history, a reader can enter it anywhere,
// and a gap shows. A snapshot counts only once a message has announced it.
//
// Two kinds of number appear here. A position is the sequence number of a commit, and an index is the sequence number
// that JetStream has given a message.
//
// A Stream and a View are safe for concurrent use. A Reader belongs to one goroutine at a time.
package stream
