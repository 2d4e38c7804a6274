// Package cluster runs NATS servers with JetStream in this process, on loopback ports that it picks, and proxies that
// break the connections to them.
//
// A Cluster belongs to one goroutine at a time. A Proxy is safe for concurrent use.
package cluster

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

const host = "127.0.0.1"

// Cluster is some servers. A single one runs without clustering.
type Cluster struct {
	options []*server.Options
	servers []*server.Server // nil where one is stopped
}

// Start runs some servers that keep their data below a folder, and waits until they can make streams. Each change is
// applied to the options of each server.
func Start(dir string, size int, changes ...func(*server.Options)) (*Cluster, error) {
	ports, err := freePorts(2 * size)
	if err != nil {
		return nil, err
	}
	var routes []string
	for _, port := range ports[size:] {
		routes = append(routes, fmt.Sprintf("nats://%s:%d", host, port))
	}
	c := &Cluster{servers: make([]*server.Server, size)}
	for i := range size {
		name := fmt.Sprintf("n%d", i+1)
		o := &server.Options{
			ServerName: name, Host: host, Port: ports[i], NoSigs: true,
			JetStream: true, StoreDir: filepath.Join(dir, name),
		}
		if size > 1 {
			// Clients must not learn the servers' own addresses, or they would go around a proxy.
			o.Cluster = server.ClusterOpts{Name: "aplus", Host: host, Port: ports[size+i], NoAdvertise: true}
			o.Routes = server.RoutesFromStr(strings.Join(routes, ","))
		}
		for _, change := range changes {
			change(o)
		}
		c.options = append(c.options, o)
	}
	for i := 0; i < size && err == nil; i++ {
		err = c.Restart(i)
	}
	if err == nil {
		err = c.awaitLeader()
	}
	if err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

// freePorts picks from below the range of outgoing connections, so that none takes the port of a server that is stopped.
func freePorts(n int) (ports []int, err error) {
	const least, most, tries = 12000, 32000, 1000
	for range tries {
		port := least + rand.IntN(most-least)
		listener, err := net.Listen("tcp", fmt.Sprintf("%s:%d", host, port))
		if err != nil {
			continue
		}
		defer listener.Close()
		ports = append(ports, port)
		if len(ports) == n {
			return ports, nil
		}
	}
	return nil, errors.New("there are no free ports")
}

const patience = time.Minute

func (c *Cluster) awaitLeader() error {
	complete := func(s *server.Server) bool {
		return s.JetStreamIsLeader() && len(s.JetStreamClusterPeers()) == len(c.servers)
	}
	for deadline := time.Now().Add(patience); len(c.servers) > 1 && !slices.ContainsFunc(c.servers, complete); {
		if time.Now().After(deadline) {
			return errors.New("the servers have elected no leader")
		}
		time.Sleep(20 * time.Millisecond)
	}
	return nil
}

// Stop ends a server, unless it is stopped.
func (c *Cluster) Stop(i int) {
	if s := c.servers[i]; s != nil {
		s.Shutdown()
		s.WaitForShutdown()
		c.servers[i] = nil
	}
}

// Restart starts a server that is stopped, with its data and its ports.
func (c *Cluster) Restart(i int) error {
	s, err := server.NewServer(c.options[i].Clone())
	if err != nil {
		return err
	}
	s.Start()
	c.servers[i] = s
	if !s.ReadyForConnections(patience) {
		return fmt.Errorf("server %d has not started", i+1)
	}
	return nil
}

// Close stops all servers.
func (c *Cluster) Close() {
	for i := range c.servers {
		c.Stop(i)
	}
}

// Addresses returns HOST:PORT of each server.
func (c *Cluster) Addresses() (addresses []string) {
	for _, o := range c.options {
		addresses = append(addresses, fmt.Sprintf("%s:%d", o.Host, o.Port))
	}
	return addresses
}

// Connect returns a connection to any of some addresses, which reconnects quickly and without end.
func Connect(addresses []string) (*nats.Conn, error) {
	return nats.Connect(strings.Join(addresses, ","),
		nats.MaxReconnects(-1), nats.RetryOnFailedConnect(true),
		nats.ReconnectWait(50*time.Millisecond), nats.ReconnectJitter(10*time.Millisecond, 0),
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}))
}
