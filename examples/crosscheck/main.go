// Crosscheck runs SQL files on aplus and on SQLite, and prints each difference. Without arguments
// it checks a small script of its own. It needs cgo, for SQLite.
//
//	go run ./examples/crosscheck schema.sql queries.sql
package main

import (
	"context"
	_ "embed"
	"fmt"
	"log"
	"os"

	"github.com/aplusdb/aplus/conformance"
)

//go:embed sample.sql
var sample string

func main() {
	log.SetFlags(0)
	if err := run(context.Background(), os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, files []string) error {
	script := sample
	if len(files) > 0 {
		script = ""
	}
	for _, name := range files {
		text, err := os.ReadFile(name)
		if err != nil {
			return err
		}
		script += string(text) + "\n;"
	}

	checker, err := conformance.New(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = checker.Close() }()

	differences, err := checker.Run(ctx, script)
	for _, d := range differences {
		fmt.Println(d)
	}
	switch {
	case err != nil:
		return err
	case len(differences) > 0:
		return fmt.Errorf("statements that differ: %d", len(differences))
	}
	fmt.Println("aplus and SQLite agree on every statement.")
	return nil
}
