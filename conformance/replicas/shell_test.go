package replicas

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

const password = "s3cr/t@word"

// shell runs the program aplus in a test's folder.
type shell struct {
	*world
	url string
}

func newShell(t *testing.T) *shell {
	w := newWorld(t, 1, func(o *server.Options) { o.Username, o.Password = "ann", password })
	build := exec.Command("go", "build", "-o", w.path("aplus"), "./cmd/aplus")
	build.Dir, build.Stderr = "../..", t.Output()
	check(t, build.Run())
	return &shell{w, "nats://ann:" + password + "@" + w.servers.Addresses()[0] + "/shop"}
}

// running is a command that has been started.
type running struct {
	*shell
	command *exec.Cmd
	log     string // the file with its output
}

func (s *shell) start(args ...string) running {
	log := must(os.CreateTemp(s.dir, "log"))(s.T)
	defer log.Close()
	command := exec.CommandContext(s.ctx(), s.path("aplus"), args...)
	command.Dir, command.Stdout, command.Stderr = s.dir, log, log
	check(s.T, command.Start())
	return running{s, command, log.Name()}
}

func (r running) output() string { return string(must(os.ReadFile(r.log))(r.T)) }

func (r running) awaitOutput(words string) running {
	r.Helper()
	eventually(r.T, fmt.Sprintf("%v says %q", r.command.Args[1], words), func() bool {
		return strings.Contains(r.output(), words)
	})
	return r
}

// ends requires an exit status, and some words and no password in the output.
func (r running) ends(status int, words string) {
	r.Helper()
	_ = r.command.Wait() // the status says more
	output, got := r.output(), r.command.ProcessState.ExitCode()
	if got != status || !strings.Contains(output, words) || strings.Contains(output, "s3cr") {
		r.Fatalf("%v ends with %v, want %d and %q:\n%s", r.command.Args, r.command.ProcessState, status, words, output)
	}
}

func (r running) interrupt() {
	r.Helper()
	check(r.T, r.command.Process.Signal(os.Interrupt))
	r.ends(0, "stopped at position")
}

func (r running) kill() {
	check(r.T, r.command.Process.Kill())
	r.ends(-1, "")
}

func TestTheShellsFourCommands(t *testing.T) {
	s := newShell(t)
	s.start("a.db", createItems+";"+addItem("tea")).ends(0, "")
	replicate := s.start("replicate", "a.db", s.url).awaitOutput("replicating a.db as shop from position 2")
	follow := s.start("follow", "b.db", s.url).awaitOutput("following shop into b.db from position 2")
	s.start("replicate", "a.db", s.url).ends(1, "being replicated already")

	// This process is the application, which knows nothing of the stream.
	application, reader := s.open("a.db?_sync=off"), s.open("b.db?mode=ro")
	position := func() string { return must(rowsOf(application, "PRAGMA commit_position"))(t)[0] }
	converge := func() {
		t.Helper()
		eventually(t, "the replica catches up", func() bool {
			return must(rowsOf(reader, "PRAGMA commit_position"))(t)[0] == position()
		})
		if got, want := must(fingerprint(reader))(t), must(fingerprint(application))(t); got != want {
			t.Fatalf("the replica has\n%s\nand the primary\n%s", got, want)
		}
	}
	s.exec(application, everyKindOfCommit...)
	converge()

	// Each commit made while nobody replicates can be restored later, whatever checkpoints have come since.
	replicate.kill()
	follow.kill()
	for range 100 {
		s.exec(application, addBlobs(1, 40_000))
	}
	s.exec(application, addBlobs(50, 100_000), "CREATE INDEX by_length ON item (length(name))")
	before, beforeTime := position(), time.Now()
	s.exec(application, "DELETE FROM item", "PRAGMA wal_checkpoint")
	replicate, follow = s.start("replicate", "a.db", s.url), s.start("follow", "b.db", s.url)
	converge()
	follow.awaitOutput(fmt.Sprintf("position %[1]s, stream %[1]s", position()))

	s.start("restore", "1.db", s.url, "--position", before).ends(0, "restored shop to 1.db at position "+before)
	s.start("restore", "2.db", s.url, "--at", beforeTime.Format(time.RFC3339Nano)).ends(0, "at position "+before)
	s.start("restore", "3.db", s.url).ends(0, "at position "+position())
	s.expect(s.open("2.db"), "151", "SELECT count(*) FROM item")
	s.expect(s.open("3.db"), "0", "SELECT count(*) FROM item")
	s.start("restore", "3.db", s.url).ends(1, "3.db exists already")

	s.start("promote", "b.db", s.url).ends(1, "stop the aplus follow")
	follow.interrupt()
	follow.awaitOutput("stopped at position " + position())
	s.start("b.db", addItem("rice")).ends(1, "it is a replica")
	s.start("promote", "b.db", s.url).ends(0, "b.db is the primary of shop from position "+position())
	replicate.ends(1, "this database is not the primary: another copy has taken over")
	s.start("b.db", addItem("rice")).ends(0, "")
	s.start("replicate", "b.db", s.url).awaitOutput("replicating").interrupt()
	s.start("restore", "4.db", s.url).ends(0, "")
	s.expect(s.open("4.db"), "rice", listItems)

	// An application that has yet to write has an empty file.
	check(t, os.WriteFile(s.path("empty.db"), nil, 0o600))
	waiting := s.start("replicate", "empty.db", s.url+"2").awaitOutput("the database is empty")
	s.start("empty.db", createItems).ends(0, "")
	waiting.awaitOutput("replicating").interrupt()

	s.start("follow", "c.db", strings.Replace(s.url, "word", "s3cr", 1)).ends(1, "Authorization Violation")
	s.start("follow", "c.db", s.url+"3").ends(1, "no database of that name: shop3")
	s.start("replicate", "missing.db", s.url).ends(1, "no such file")
	s.start("promote", "missing.db", s.url).ends(1, "no such file")
}
