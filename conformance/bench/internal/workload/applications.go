package workload

import (
	"embed"
	"strconv"
	"strings"
)

// Application is a schema with its data and indexes, and queries such as its program would run. They are in SQLite's
// dialect. A lookup takes a number below the application's size.
type Application struct {
	Name    string
	Queries []Query
	script  string
}

//go:embed applications
var applications embed.FS

// Applications returns a shop, an issue tracker and a package registry.
func Applications() (list []Application) {
	read := func(name string) string {
		text, _ := applications.ReadFile("applications/" + name + ".sql") // it is embedded
		return string(text)
	}
	for _, name := range []string{"shop", "tracker", "packages"} {
		script, _, _ := strings.Cut(read(name), "-- name:")
		list = append(list, Application{name, parse(read(name)), read("dice") + script + "DROP TABLE dice; ANALYZE"})
	}
	return list
}

// Script returns the statements that load the application with so many customers, users or packages.
func (a Application) Script(size int) string {
	return strings.ReplaceAll(a.script, "{n}", strconv.Itoa(size))
}
