// Bench measures what replication costs, on a cluster of three servers in this process.
//
//	go -C conformance/replicas run ./bench
package main

import (
	"context"
	"database/sql"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime/pprof"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/aplusdb/aplus/conformance/replicas/internal/cluster"
	"github.com/aplusdb/aplus/driver/replica"
)

var (
	duration = flag.Duration("time", time.Second, "the length of each round")
	rounds   = flag.Int("rounds", 5, "how many rounds each median is taken from")
	// In earnest the servers have disks of their own. On the primary's disk, each of its syncs would flush their writes.
	storeDir = flag.String("store", "/dev/shm", "the `folder` for the servers' data; the temporary one if it is missing")
	profile  = flag.String("cpuprofile", "", "write a profile to this `file`")
)

func main() {
	flag.Parse()
	dir, err := os.MkdirTemp("", "aplus-bench")
	if err == nil {
		err = errors.Join(run(dir), os.RemoveAll(dir))
	}
	if err != nil {
		log.Fatal(err)
	}
}

type bench struct {
	dir       string
	addresses []string
	conns     []*nats.Conn
	databases int
}

func run(dir string) error {
	store, err := os.MkdirTemp(*storeDir, "aplus-bench")
	if err != nil {
		store = dir
	}
	defer os.RemoveAll(store)
	servers, err := cluster.Start(store, 3)
	if err != nil {
		return err
	}
	defer servers.Close()
	b := &bench{dir: dir, addresses: servers.Addresses()}
	for range 2 {
		conn, err := cluster.Connect(b.addresses)
		if err != nil {
			return err
		}
		defer conn.Close()
		b.conns = append(b.conns, conn)
	}
	if *profile != "" {
		file, err := os.Create(*profile)
		if err == nil {
			err = pprof.StartCPUProfile(file)
		}
		if err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}
	fmt.Printf("Each commit inserts one edge. Rates are commits a second, as medians of %d rounds.\n\n", *rounds)
	fmt.Printf("%-12s %12s %12s %6s %12s %6s %12s\n",
		"_synchronous", "unreplicated", "asynchronous", "share", "applied", "times", "synchronous")
	for _, level := range []string{"off", "normal", "full"} {
		if err := b.rates(level); err != nil {
			return err
		}
	}
	return b.lag()
}

const schema = `
CREATE TABLE account (id INTEGER PRIMARY KEY);
CREATE TABLE transfer (
	id INTEGER PRIMARY KEY, src INT REFERENCES account, dst INT REFERENCES account, amount INT, note TEXT);
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 9999) INSERT INTO account SELECT i FROM n;
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 100000)
INSERT INTO transfer SELECT i, i % 10000, i * 7919 % 10000, i % 500, 'opening' FROM n`

// writer makes the commits.
type writer struct {
	insert  *sql.Stmt
	commits int
}

func newWriter(db *sql.DB) (*writer, error) {
	if _, err := db.Exec(schema); err != nil {
		return nil, err
	}
	insert, err := db.Prepare("INSERT INTO transfer (src, dst, amount, note) VALUES (?, ?, ?, 'payment')")
	return &writer{insert: insert}, err
}

func (w *writer) commit() error {
	w.commits++
	_, err := w.insert.Exec(w.commits*31%10000, w.commits*7919%10000, w.commits%500)
	return err
}

// race commits as fast as it can for one round, and returns the rate. The time includes that of finish.
func (w *writer) race(finish func() error) (float64, error) {
	began, before := time.Now(), w.commits
	for time.Since(began) < *duration {
		if err := w.commit(); err != nil {
			return 0, err
		}
	}
	err := finish()
	return float64(w.commits-before) / time.Since(began).Seconds(), err
}

// next returns the settings and the file of a new database.
func (b *bench) next(level string) (replica.Config, string) {
	b.databases++
	name := fmt.Sprintf("db%d", b.databases)
	return replica.Config{Name: name}, filepath.Join(b.dir, name) + "?_synchronous=" + level
}

// rates takes turns between the ways to commit, so that a change in the machine's load falls on all of them.
func (b *bench) rates(level string) error {
	var plain, asynchronous, applied, synchronous []float64
	for range *rounds {
		p, err1 := b.unreplicated(level)
		a, r, err2 := b.replicated(level, false)
		s, _, err3 := b.replicated(level, true)
		if err := errors.Join(err1, err2, err3); err != nil {
			return err
		}
		plain, asynchronous = append(plain, p), append(asynchronous, a)
		applied, synchronous = append(applied, r), append(synchronous, s)
	}
	p, a, r := median(plain), median(asynchronous), median(applied)
	fmt.Printf("%-12s %12.0f %12.0f %5.0f%% %12.0f %6.1f %12.0f\n", level, p, a, 100*a/p, r, r/p, median(synchronous))
	return nil
}

func median(figures []float64) float64 { return slices.Sorted(slices.Values(figures))[len(figures)/2] }

func (b *bench) unreplicated(level string) (float64, error) {
	_, name := b.next(level)
	db, err := sql.Open("aplus", name)
	if err != nil {
		return 0, err
	}
	defer db.Close()
	w, err := newWriter(db)
	if err != nil {
		return 0, err
	}
	return w.race(func() error { return nil })
}

// pair is a primary with the schema, and a replica that has caught up with it.
type pair struct {
	primary, replica *replica.Node
	*writer
	reopen func() (*replica.Node, error) // the replica
	remove func()                        // closes the primary, and frees the servers' space
}

func (b *bench) newPair(level string, synchronous bool) (p pair, err error) {
	ctx := context.Background()
	config, name := b.next(level)
	_, copyName := b.next(level)
	config.Synchronous = synchronous
	p.reopen = func() (*replica.Node, error) { return replica.OpenReplica(ctx, b.conns[1], copyName, config) }
	p.remove = func() {
		_ = p.primary.Close()
		if js, err := jetstream.New(b.conns[0]); err == nil {
			_ = js.DeleteStream(ctx, "APLUS_"+config.Name)
			_ = js.DeleteObjectStore(ctx, "APLUS_"+config.Name)
		}
	}
	p.primary, err = replica.OpenPrimary(ctx, b.conns[0], name, config)
	if err == nil {
		p.writer, err = newWriter(p.primary.DB())
	}
	if err == nil {
		err = p.stored()
	}
	if err == nil {
		p.replica, err = p.reopen()
	}
	return p, err
}

func (p *pair) stored() error { return p.primary.WaitFor(context.Background(), p.primary.Position()) }

// replicated returns the rate of a primary, up to when JetStream has its last commit, and then the rate at which a
// replica that was stopped meanwhile opens, fetches and applies those commits.
func (b *bench) replicated(level string, synchronous bool) (committed, applied float64, err error) {
	p, err := b.newPair(level, synchronous)
	if err != nil {
		return 0, 0, err
	}
	defer p.remove()
	if err := p.replica.Close(); err != nil {
		return 0, 0, err
	}
	committed, err = p.race(p.stored)
	if err != nil {
		return 0, 0, err
	}
	began := time.Now()
	p.replica, err = p.reopen()
	if err != nil {
		return 0, 0, err
	}
	applied = float64(p.commits) / time.Since(began).Seconds()
	if p.replica.Position() != p.primary.Position() {
		err = errors.New("the replica has not caught up")
	}
	return committed, applied, errors.Join(err, p.replica.Close())
}

// lag measures, for each commit of a steady primary, the time from its return until a replica's readers see it.
func (b *bench) lag() error {
	const rate = 5000
	p, err := b.newPair("normal", false)
	if err != nil {
		return err
	}
	defer p.remove()
	defer p.replica.Close()
	count := int(rate * duration.Seconds() * float64(*rounds))
	committed, seen := make([]time.Time, count), make([]time.Time, count)
	watched, base := make(chan error, 1), p.primary.Position()
	go func() { watched <- watch(p.replica, base, seen) }()
	began := time.Now()
	for i := range committed {
		time.Sleep(time.Until(began.Add(time.Duration(i) * time.Second / rate)))
		if err := p.commit(); err != nil {
			return err
		}
		committed[i] = time.Now()
	}
	reached := float64(count) / time.Since(began).Seconds()
	if err := <-watched; err != nil {
		return err
	}
	lags := make([]float64, count)
	for i := range lags {
		lags[i] = seen[i].Sub(committed[i]).Seconds() * 1000
	}
	slices.Sort(lags)
	fmt.Printf("\nLag at %.0f commits a second (normal): median %.1f ms, 99th percentile %.1f ms\n",
		reached, lags[count/2], lags[count*99/100])
	return nil
}

// watch notes when a replica reaches each position behind base.
func watch(node *replica.Node, base uint64, seen []time.Time) error {
	for i := range seen {
		if err := node.WaitFor(context.Background(), base+uint64(i)+1); err != nil {
			return err
		}
		seen[i] = time.Now()
	}
	return nil
}
