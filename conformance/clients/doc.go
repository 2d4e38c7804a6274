// Package clients tests aplus under real GORM, goose, ent, bun and golang-migrate, and under code in sqlc's style.
// It is a module of its own, so that their dependencies stay out of the driver's. It holds only tests.
package clients
