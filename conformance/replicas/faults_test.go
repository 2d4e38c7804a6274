package replicas

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/rpc"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/aplusdb/aplus/conformance/replicas/internal/cluster"
	"github.com/aplusdb/aplus/driver/replica"
)

var (
	faultCount = flag.Int("faults", 14, "how many faults TestFaults causes; each kind comes once before any comes again")
	faultSeed  = flag.Uint64("seed", 1, "the seed for their order and their victims")
)

// TestFaults has clients swap and read registers on three nodes and three servers, while things break. The seed fixes
// the faults, but not where in the clients' work they fall.
func TestFaults(t *testing.T) {
	inBothModes(t, 3, func(w *world) {
		w.config.Timeout, w.config.Retention = time.Second, 4*time.Second
		s := newStorm(w)
		ctx, stop := context.WithCancel(context.Background())
		var clients sync.WaitGroup
		defer clients.Wait()
		defer stop()
		for client := range 3 {
			clients.Go(func() { s.swapAndRead(ctx, client) })
		}
		clients.Go(func() { s.watchReplicas(ctx) })

		counts := map[string]int{}
		var deck []int
		for i := range *faultCount {
			if len(deck) == 0 {
				deck = s.random.Perm(len(faults))
			}
			f := faults[deck[0]]
			deck = deck[1:]
			counts[f.name]++
			s.doing = fmt.Sprintf("fault %d (%s)", i+1, f.name)
			f.cause(s)
			if i == 100 {
				s.commit(addBlobs(1000, 100_000))
				s.commit("DELETE FROM item")
			}
			if s.random.IntN(3) > 0 { // or else the next fault falls on the recovery from this one
				s.awaitProgress()
			}
		}
		s.awaitProgress()
		stop()
		clients.Wait()
		w.Logf("%d faults: %v", *faultCount, counts)
		s.judge()
	})
}

var faults = []struct {
	name  string
	cause func(*storm)
}{
	{"stop a server", (*storm).stopServer},
	{"restart all servers", (*storm).restartServers},
	{"kill the primary", func(s *storm) { s.restart(s.leader()) }},
	{"kill a replica", func(s *storm) { s.restart(s.someReplica()) }},
	{"lose a replica's file", func(s *storm) { s.startAnew(s.someReplica()) }},
	{"fail over from a dead primary", func(s *storm) { s.failOver(func(old *member) { old.stop() }) }},
	{"fail over from a live primary", func(s *storm) { s.failOver(func(*member) {}) }},
	{"fail over from a primary that is cut off", func(s *storm) { s.failOver(func(old *member) { old.proxy.Cut() }) }},
	{"cut the primary off", func(s *storm) { s.disturb(s.leader(), (*cluster.Proxy).Cut) }},
	{"cut a replica off", func(s *storm) { s.disturb(s.someReplica(), (*cluster.Proxy).Cut) }},
	{"drop the answers to the primary", func(s *storm) { s.disturb(s.leader(), (*cluster.Proxy).Mute) }},
	{"fill the stream", (*storm).fillStream},
	{"add a damaged message", (*storm).addNoise},
	{"change the schema and vacuum", (*storm).changeSchema},
}

// member is one node of a storm.
type member struct {
	path    string
	proxy   *cluster.Proxy
	process atomic.Pointer[process] // nil unless the node is open
}

func (m *member) stop() {
	if p := m.process.Swap(nil); p != nil {
		p.kill()
	}
}

// reign is the time in which a member is the primary. It ends before the next one is promoted.
type reign struct {
	*member
	ended atomic.Bool
}

// storm is the state of TestFaults. Clients use its members, its reign and what mu guards.
type storm struct {
	*world
	random  *rand.Rand
	members []*member
	reign   atomic.Pointer[reign]
	began   time.Time
	doing   string
	stopped int // a server, or -1
	columns int

	values, acknowledged, replicaReads atomic.Int64

	mu    sync.Mutex
	calls []call
}

func newStorm(w *world) *storm {
	s := &storm{world: w, random: rand.New(rand.NewPCG(*faultSeed, 0)), began: time.Now(), stopped: -1, doing: "starting"}
	for _, name := range []string{"a", "b", "c"} {
		m := &member{path: w.path(name), proxy: must(cluster.NewProxy(w.servers.Addresses()))(w.T)}
		w.Cleanup(m.proxy.Close)
		w.Cleanup(m.stop)
		s.members = append(s.members, m)
	}
	s.reign.Store(&reign{member: s.members[0]})
	s.restart(s.members[0])
	s.commit(`BEGIN; CREATE TABLE IF NOT EXISTS register (id INTEGER PRIMARY KEY, value INT, swaps INT);
		CREATE TABLE IF NOT EXISTS swap (value INTEGER PRIMARY KEY, old INT);
		CREATE TABLE IF NOT EXISTS item (id INTEGER PRIMARY KEY, name);` +
		upTo(registers) + "INSERT OR IGNORE INTO register SELECT i - 1, 0, 0 FROM n; COMMIT")
	s.settle(s.members[0], 0)
	s.restart(s.members[1])
	s.restart(s.members[2])
	return s
}

// insist repeats a step until it succeeds.
func (s *storm) insist(what string, step func() error) {
	s.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(50 * time.Millisecond) {
		err := step()
		if err == nil {
			return
		}
		if time.Now().After(deadline) {
			s.Fatalf("%s: %s fails: %v", s.doing, what, err)
		}
	}
}

func (s *storm) leader() *member { return s.reign.Load().member }

func (s *storm) someReplica() *member {
	for {
		if m := s.members[s.random.IntN(len(s.members))]; m != s.leader() {
			return m
		}
	}
}

func says(err, target error) bool { return err != nil && strings.Contains(err.Error(), target.Error()) }

// restart kills a node if it runs, and opens its file again.
func (s *storm) restart(m *member) {
	m.stop()
	s.insist("opening "+m.path, func() error {
		p := must(startProcess())(s.T)
		opening := Opening{m.proxy.Addresses(), m.path + "?_txlock=immediate", m == s.leader(), s.config}
		err := p.client.Call("Service.Open", opening, new(bool))
		if err == nil {
			m.process.Store(p)
			return nil
		}
		p.kill()
		// A former primary may have commits that were never sent, or its last one may have left the retention.
		if says(err, replica.ErrDiverged) && m != s.leader() {
			s.removeFiles(m)
		}
		return err
	})
}

func (s *storm) removeFiles(m *member) {
	for _, path := range must(filepath.Glob(m.path + "*"))(s.T) {
		check(s.T, os.Remove(path))
	}
}

func (s *storm) startAnew(m *member) {
	m.stop()
	s.removeFiles(m)
	s.restart(m)
}

// failOver promotes a replica. Clients go on writing to the old primary meanwhile.
func (s *storm) failOver(befall func(old *member)) {
	old, heir := s.reign.Load(), s.someReplica()
	befall(old.member)
	old.ended.Store(true)
	s.insist("promoting", func() error {
		err := heir.process.Load().client.Call("Service.Promote", true, new(bool))
		if err != nil && strings.Contains(err.Error(), "deleting it accepts their loss") {
			s.deleteNoise()
		}
		return err
	})
	old.proxy.Heal()
	if p := old.process.Load(); p != nil {
		s.insist("deposing", func() error {
			_, err := p.query("UPDATE register SET swaps = swaps WHERE id = 0")
			if says(err, replica.ErrDeposed) {
				return nil
			}
			if err == nil && s.config.Synchronous {
				s.Fatalf("%s: the old primary has committed", s.doing)
			}
			return fmt.Errorf("the old primary says %v", err)
		})
	}
	s.reign.Store(&reign{member: heir})
	s.restart(old.member)
}

// stopServer leaves one stopped until the next such fault, so that others meet a cluster of two.
func (s *storm) stopServer() {
	if s.stopped >= 0 {
		check(s.T, s.servers.Restart(s.stopped))
	}
	s.stopped = s.random.IntN(3)
	s.servers.Stop(s.stopped)
}

func (s *storm) restartServers() {
	s.servers.Close()
	for i := range 3 {
		check(s.T, s.servers.Restart(i))
	}
	s.stopped = -1
}

// disturb lasts for up to twice the timeout, so that some commits are resolved and others are not.
func (s *storm) disturb(m *member, how func(*cluster.Proxy)) {
	how(m.proxy)
	time.Sleep(time.Duration(s.random.Int64N(int64(2 * s.config.Timeout))))
	m.proxy.Heal()
}

// withStream insists on some work with the stream.
func (s *storm) withStream(what string, work func(context.Context, jetstream.Stream) error) {
	s.insist(what, func() error {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		stream, err := s.jetStream().Stream(ctx, "APLUS_"+s.config.Name)
		if err != nil {
			return err
		}
		return work(ctx, stream)
	})
}

func (s *storm) fillStream() {
	limit := func(room int64) {
		s.withStream("limiting the stream", func(ctx context.Context, stream jetstream.Stream) error {
			config := stream.CachedInfo().Config
			config.MaxBytes = -1
			if room > 0 {
				config.MaxBytes = int64(stream.CachedInfo().State.Bytes) + room
			}
			_, err := s.jetStream().UpdateStream(ctx, config)
			return err
		})
	}
	limit(20_000)
	time.Sleep(time.Second)
	limit(0)
}

const noise = "noise"

func (s *storm) addNoise() {
	s.withStream("adding noise", func(ctx context.Context, _ jetstream.Stream) error {
		_, err := s.jetStream().Publish(ctx, "aplus.shop.log.commit", []byte(noise))
		return err
	})
}

// deleteNoise does what the error of a promotion advises.
func (s *storm) deleteNoise() {
	s.withStream("deleting noise", func(ctx context.Context, stream jetstream.Stream) error {
		state := stream.CachedInfo().State
		for index := state.LastSeq; index >= state.FirstSeq && index+10 > state.LastSeq; index-- {
			if m, err := stream.GetMsg(ctx, index); err == nil && string(m.Data) == noise {
				return stream.DeleteMsg(ctx, index)
			}
		}
		return nil
	})
}

func (s *storm) changeSchema() {
	s.columns++
	s.commit(fmt.Sprintf("CREATE TABLE IF NOT EXISTS copy%d AS SELECT * FROM register", s.columns))
	s.commit(fmt.Sprintf("DROP INDEX IF EXISTS by_old; CREATE INDEX by_old ON swap (old + %d)", s.columns))
	s.commit("DELETE FROM item; " + addBlobs(20, 50_000))
	s.commit("VACUUM")
}

// commit runs a script that does no harm if it is repeated.
func (s *storm) commit(script string) {
	s.insist(script, func() error {
		_, err := s.leader().process.Load().query(script)
		return err
	})
}

// awaitProgress waits until clients have got some commits through, and the stream takes them.
func (s *storm) awaitProgress() {
	target := s.acknowledged.Load() + 10
	s.insist("committing", func() error {
		if s.acknowledged.Load() >= target {
			return nil
		}
		_, err := s.leader().process.Load().query("UPDATE register SET swaps = swaps WHERE id = 0")
		return errors.Join(errors.New("too few commits"), err)
	})
}

func (s *storm) swapAndRead(ctx context.Context, client int) {
	random := rand.New(rand.NewPCG(*faultSeed, uint64(1+client)))
	for ctx.Err() == nil {
		time.Sleep(time.Duration(random.IntN(10_000)) * time.Microsecond)
		reign := s.reign.Load()
		p := reign.process.Load()
		if p == nil {
			continue
		}
		c := call{Swapping: Swapping{Register: random.IntN(registers)}, client: client, began: int64(time.Since(s.began))}
		if random.IntN(3) == 0 {
			rows, err := p.query(fmt.Sprint("SELECT value FROM register WHERE id = ", c.Register))
			// A read needs no message, so a primary that is being deposed may give an old value.
			if err != nil || reign.ended.Load() {
				continue
			}
			c.got, _ = strconv.Atoi(rows[0])
		} else {
			c.Value = int(s.values.Add(1))
			c.outcome = outcomeOf(p.client.Call("Service.Swap", c.Swapping, &c.got))
		}
		c.end = int64(time.Since(s.began))
		if c.Value != 0 && c.outcome == succeeded {
			s.acknowledged.Add(1)
		}
		s.mu.Lock()
		s.calls = append(s.calls, c)
		s.mu.Unlock()
	}
}

func outcomeOf(err error) outcome {
	_, answered := errors.AsType[rpc.ServerError](err)
	switch {
	case err == nil:
		return succeeded
	case answered && !says(err, replica.ErrUnknownOutcome):
		return failed
	}
	return unknown
}

// watchReplicas requires that readers on all nodes see whole commits, and never go back.
func (s *storm) watchReplicas(ctx context.Context) {
	const query = "SELECT (SELECT count(*) FROM swap), (SELECT sum(swaps) FROM register)"
	seen := map[*process]int{}
	for ; ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
		for _, m := range s.members {
			p := m.process.Load()
			if p == nil {
				continue
			}
			rows, err := p.query(query)
			if outcomeOf(err) == unknown {
				continue
			}
			var noted, counted int
			if err == nil {
				_, err = fmt.Sscan(rows[0], &noted, &counted)
			}
			if err != nil || noted != counted || noted < seen[p] {
				s.Errorf("%s shows %v after %d swaps: %v", m.path, rows, seen[p], err)
				return
			}
			seen[p] = noted
			s.replicaReads.Add(1)
		}
	}
}

func (s *storm) settle(m *member, position uint64) (result Settled) {
	if err := m.process.Load().client.Call("Service.Settle", position, &result); err != nil {
		s.Fatalf("%s does not reach position %d: %v", m.path, position, err)
	}
	return result
}

func (s *storm) judge() {
	s.doing = "judging"
	s.commit(addItem("last")) // which settles any commit with an unknown outcome
	want := s.settle(s.leader(), 0)
	for _, m := range s.members {
		if got := s.settle(m, want.Position); got != want {
			s.Errorf("%s has %+v, and the primary %+v", m.path, got, want)
		}
	}
	s.insist("restoring", func() error {
		_, err := s.restore("restored", replica.Point{})
		return err
	})
	if got := must(fingerprint(s.open("restored")))(s.T); got != want.Fingerprint {
		s.Errorf("a restore has %s, and the primary %s", got, want.Fingerprint)
	}
	s.Logf("at position %d the replicas and a restore equal the primary and pass integrity_check; "+
		"%d reads saw whole commits", want.Position, s.replicaReads.Load())
	if !s.config.Synchronous {
		return // a failover may lose its last commits
	}

	stored, outcomes := map[int]int{}, map[outcome]int{}
	for _, row := range must(s.leader().process.Load().query("SELECT value, old FROM swap"))(s.T) {
		var value, old int
		must(fmt.Sscan(row, &value, &old))(s.T)
		stored[value] = old
	}
	check(s.T, checkHistory(s.calls, stored))
	for _, c := range s.calls {
		outcomes[c.outcome]++
	}
	s.Logf("linearizable, and no acknowledged commit is lost: %d calls, of which %d commits were acknowledged, "+
		"%d failed and %d had an unknown outcome",
		len(s.calls), s.acknowledged.Load(), outcomes[failed], outcomes[unknown])
}
