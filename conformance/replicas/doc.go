// Package replicas tests driver/replica and the shell's commands against real NATS servers, which run in the process.
// It is a module of its own, so that users of aplus do not depend on the server.
//
// The folder example shows a failover, and bench measures what replication costs.
package replicas
