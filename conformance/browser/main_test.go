package browser

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

var (
	aplus   string          // the path of the command
	browser context.Context // all tests share one
)

func TestMain(m *testing.M) {
	flag.Parse()
	status, err := runAll(m)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		status = 1
	}
	os.Exit(status)
}

func runAll(m *testing.M) (status int, err error) {
	folder, err := os.MkdirTemp("", "aplus-browser")
	if err != nil {
		return 0, err
	}
	defer os.RemoveAll(folder)
	aplus = filepath.Join(folder, "aplus")
	build := exec.Command("go", "build", "-o", aplus, "./cmd/aplus")
	build.Dir, build.Stderr = "../..", os.Stderr
	if err := build.Run(); err != nil {
		return 0, err
	}
	options, err := chromiumOptions()
	if err != nil {
		return 0, err
	}
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	defer stop()
	browser, stop = chromedp.NewContext(allocator)
	defer stop()
	if err := chromedp.Do(browser); err != nil {
		return 0, err
	}
	return m.Run(), nil
}

func chromiumOptions() ([]chromedp.ExecAllocatorOption, error) {
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		options := []chromedp.ExecAllocatorOption{chromedp.ExecPath(path), chromedp.Flag("no-sandbox", os.Geteuid() == 0)}
		for _, name := range []string{"headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
			"disable-background-networking", "disable-component-update", "disable-dev-shm-usage"} {
			options = append(options, chromedp.Flag(name, true))
		}
		return options, nil
	}
	return nil, errors.New("the browser tests need chromium on the PATH")
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// shell runs SQL on a database, and returns the result as CSV without a header.
func shell(t *testing.T, db, sql string) string {
	t.Helper()
	command := exec.Command(aplus, "-csv", "-no-header", db)
	command.Stdin, command.Stderr = strings.NewReader(sql), t.Output()
	out, err := command.Output()
	must(t, err)
	return strings.TrimSpace(string(out))
}

// create returns the path of a new database.
func create(t *testing.T, sql string) string {
	t.Helper()
	db := filepath.Join(t.TempDir(), "test.db")
	shell(t, db, sql)
	return db
}

// serve starts aplus ui, and returns the address that it prints. When the test ends, Ctrl-C must stop it cleanly.
func serve(t *testing.T, args ...string) string {
	t.Helper()
	command := exec.Command(aplus, append([]string{"ui"}, args...)...)
	var messages strings.Builder
	command.Stderr = &messages
	out, err := command.StdoutPipe()
	must(t, err)
	must(t, command.Start())
	t.Cleanup(func() {
		if err := errors.Join(command.Process.Signal(os.Interrupt), command.Wait()); err != nil {
			t.Errorf("aplus ui: %v: %s", err, &messages)
		}
	})
	address, err := bufio.NewReader(out).ReadString('\n')
	must(t, err)
	return strings.TrimSpace(address)
}
