//go:build unix

package remote

import (
	"bytes"
	"net"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// A proxy is a link on loopback that can be slow, be cut, and be listened to.
type proxy struct {
	net.Listener
	rate   int          // bytes a second each way; 0 is no limit
	quota  atomic.Int64 // bytes after which each connection is cut; 0 is no limit
	target atomic.Value // HOST:PORT

	mu    sync.Mutex
	conns []net.Conn
	heard []byte // from clients
	told  []byte // to clients
}

func startProxy(t *testing.T, target string, rate int) *proxy {
	p := &proxy{Listener: must(net.Listen("tcp", "127.0.0.1:0")), rate: rate}
	p.target.Store(target)
	t.Cleanup(func() { p.Close(); p.cut() })
	go func() {
		for {
			client, err := p.Accept()
			if err != nil {
				return
			}
			server, err := net.Dial("tcp", p.target.Load().(string))
			if err != nil {
				client.Close()
				continue
			}
			p.mu.Lock()
			p.conns = append(p.conns, client, server)
			p.mu.Unlock()
			go p.pump(client, server, func(data []byte) { p.heard = append(p.heard, data...) })
			go p.pump(server, client, func(data []byte) { p.told = append(p.told, data...) })
		}
	}()
	return p
}

func (p *proxy) address() string { return p.Addr().String() }

func (p *proxy) pump(from, to net.Conn, note func([]byte)) {
	defer from.Close()
	defer to.Close()
	buffer := make([]byte, 16<<10)
	for sent := int64(0); p.quota.Load() == 0 || sent < p.quota.Load(); {
		n, err := from.Read(buffer)
		if err != nil {
			return
		}
		if p.rate > 0 {
			time.Sleep(time.Duration(n) * time.Second / time.Duration(p.rate))
		}
		p.mu.Lock()
		note(buffer[:n])
		p.mu.Unlock()
		to.Write(buffer[:n])
		sent += int64(n)
	}
}

func (p *proxy) cut() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, conn := range p.conns {
		conn.Close()
	}
	p.conns = nil
}

func (p *proxy) overheard(text string) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return bytes.Contains(p.heard, []byte(text)) || bytes.Contains(p.told, []byte(text))
}

func (p *proxy) delivered() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return len(p.told)
}

// distant holds the addresses on loopback that are to pass for other machines'.
var distant sync.Map

func isNear(isLoopback func(net.Addr) bool) func(net.Addr) bool {
	return func(peer net.Addr) bool {
		_, far := distant.Load(peer.String())
		return !far && isLoopback(peer)
	}
}

// startDistant returns a proxy that passes for another machine.
func startDistant(t *testing.T, target string) *proxy {
	p := startProxy(t, target, 0)
	distant.Store(p.address(), true)
	t.Cleanup(func() { distant.Delete(p.address()) })
	return p
}
