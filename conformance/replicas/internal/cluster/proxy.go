package cluster

import (
	"bytes"
	"net"
	"sync"
)

// Proxy stands between clients and servers, with a port for each server.
type Proxy struct {
	listeners []net.Listener

	mu     sync.Mutex // guards the rest
	open   map[net.Conn]bool
	cut    bool
	muted  bool
	muteAt []byte
	spoil  []byte
}

// NewProxy returns a proxy to some addresses.
func NewProxy(targets []string) (*Proxy, error) {
	p := &Proxy{open: map[net.Conn]bool{}}
	for _, target := range targets {
		listener, err := net.Listen("tcp", host+":0")
		if err != nil {
			p.Close()
			return nil, err
		}
		p.listeners = append(p.listeners, listener)
		go p.accept(listener, target)
	}
	return p, nil
}

// Addresses returns those that clients connect to.
func (p *Proxy) Addresses() (addresses []string) {
	for _, listener := range p.listeners {
		addresses = append(addresses, listener.Addr().String())
	}
	return addresses
}

func (p *Proxy) change(change func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	change()
}

// Cut ends all connections, and refuses new ones until Heal.
func (p *Proxy) Cut() {
	p.change(func() {
		p.cut = true
		p.closeAll()
	})
}

// Mute drops all that the servers send, until Heal. Requests still arrive.
func (p *Proxy) Mute() { p.change(func() { p.muted = true }) }

// MuteAt calls Mute just before a client's request with some bytes is passed on.
func (p *Proxy) MuteAt(marker string) { p.change(func() { p.muteAt = []byte(marker) }) }

// Spoil flips a bit the next time that a client sends some bytes.
func (p *Proxy) Spoil(marker string) { p.change(func() { p.spoil = []byte(marker) }) }

// Heal undoes Cut and Mute. Connections that have lost bytes are ended.
func (p *Proxy) Heal() {
	p.change(func() {
		if p.muted {
			p.closeAll()
		}
		p.cut, p.muted = false, false
	})
}

// Close ends the proxy.
func (p *Proxy) Close() {
	for _, listener := range p.listeners {
		_ = listener.Close()
	}
	p.Cut()
}

func (p *Proxy) closeAll() {
	for conn := range p.open {
		_ = conn.Close()
	}
	clear(p.open)
}

func (p *Proxy) accept(listener net.Listener, target string) {
	for {
		client, err := listener.Accept()
		if err != nil {
			return
		}
		server, err := net.Dial("tcp", target)
		if err != nil {
			_ = client.Close()
			continue
		}
		p.change(func() {
			p.open[client], p.open[server] = true, true
			if p.cut {
				p.closeAll()
			}
		})
		go p.relay(client, server, p.passRequest)
		go p.relay(server, client, p.passReply)
	}
}

// relay copies the bytes that pass lets through, which it calls under the mutex.
func (p *Proxy) relay(from, to net.Conn, pass func([]byte) bool) {
	defer from.Close()
	defer to.Close()
	buffer := make([]byte, 64<<10)
	for {
		n, err := from.Read(buffer)
		passes := false
		p.change(func() { passes = pass(buffer[:n]) })
		if err == nil && passes {
			_, err = to.Write(buffer[:n])
		}
		if err != nil {
			return
		}
	}
}

func (p *Proxy) passRequest(data []byte) bool {
	if p.muteAt != nil && bytes.Contains(data, p.muteAt) {
		p.muted, p.muteAt = true, nil
	}
	if p.spoil != nil && bytes.Contains(data, p.spoil) {
		data[bytes.Index(data, p.spoil)] ^= 1
		p.spoil = nil
	}
	return true
}

func (p *Proxy) passReply([]byte) bool { return !p.muted }
