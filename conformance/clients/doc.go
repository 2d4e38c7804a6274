// Package clients tests aplus under real GORM and goose. It is a module of its own, so that their
// dependencies stay out of the driver's. It holds only tests.
package clients
