package replicas

import (
	"context"
	"errors"
	"io"
	"net/rpc"
	"os"
	"os/exec"
	"testing"

	"github.com/aplusdb/aplus/conformance/replicas/internal/cluster"
	"github.com/aplusdb/aplus/driver/replica"
)

// This file runs a node in a process of its own, so that it can be killed. That is the test's binary again, which
// takes calls on its standard input and output.

const asNode = "APLUS_TEST_NODE"

func TestMain(m *testing.M) {
	if os.Getenv(asNode) == "" {
		os.Exit(m.Run())
	}
	if err := rpc.Register(new(Service)); err != nil {
		panic(err)
	}
	rpc.ServeConn(pipe{os.Stdin, os.Stdout})
}

type pipe struct {
	io.Reader
	io.WriteCloser
}

// Service is the node of such a process. Open comes before all other calls.
type Service struct{ node *replica.Node }

// Opening says how to open a node.
type Opening struct {
	Addresses []string
	Path      string
	Primary   bool
	Config    replica.Config
}

// Open opens the node.
func (s *Service) Open(o Opening, _ *bool) error {
	conn, err := cluster.Connect(o.Addresses)
	if err != nil {
		return err
	}
	open := replica.OpenReplica
	if o.Primary {
		open = replica.OpenPrimary
	}
	s.node, err = open(context.Background(), conn, o.Path, o.Config)
	return err
}

// Promote promotes it.
func (s *Service) Promote(bool, *bool) error { return s.node.Promote(context.Background()) }

// Query returns the rows of some SQL.
func (s *Service) Query(query string, rows *[]string) (err error) {
	*rows, err = rowsOf(s.node.DB(), query)
	return err
}

// Swapping puts a value, which no other swap has, into a register.
type Swapping struct{ Register, Value int }

// Swap returns the value that the register had. It notes the swap in the same transaction.
func (s *Service) Swap(w Swapping, old *int) error {
	tx, err := s.node.DB().Begin()
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	if err := tx.QueryRow("SELECT value FROM register WHERE id = ?", w.Register).Scan(old); err != nil {
		return err
	}
	_, err = tx.Exec("UPDATE register SET value = ?, swaps = swaps + 1 WHERE id = ?", w.Value, w.Register)
	if err == nil {
		_, err = tx.Exec("INSERT INTO swap (value, old) VALUES (?, ?)", w.Value, *old)
	}
	if err != nil {
		return err
	}
	return tx.Commit()
}

// Settled is a node's content once it has reached a position.
type Settled struct {
	Position    uint64
	Fingerprint string
}

// Settle waits for a position, or with 0 for the node's own.
func (s *Service) Settle(position uint64, result *Settled) (err error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	if err := s.node.WaitFor(ctx, max(position, s.node.Position())); err != nil {
		return errors.Join(err, s.node.Status().Err)
	}
	result.Position = s.node.Position()
	result.Fingerprint, err = fingerprint(s.node.DB())
	return err
}

// process is the test's side of one. It is safe for concurrent use.
type process struct {
	command *exec.Cmd
	client  *rpc.Client
}

func startProcess() (*process, error) {
	command := exec.Command(os.Args[0])
	command.Env, command.Stderr = append(os.Environ(), asNode+"=1"), os.Stderr
	in, err1 := command.StdinPipe()
	out, err2 := command.StdoutPipe()
	if err := errors.Join(err1, err2, command.Start()); err != nil {
		return nil, err
	}
	return &process{command, rpc.NewClient(pipe{out, in})}, nil
}

func (p *process) query(query string) (rows []string, err error) {
	err = p.client.Call("Service.Query", query, &rows)
	return rows, err
}

func (p *process) kill() {
	_ = p.command.Process.Kill()
	_ = p.command.Wait()
}
