package remote

import (
	"context"
	"errors"
	"net"
	"net/url"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/nats-io/nats.go"
)

// A dialer opens the sockets of one NATS connection, which uses one at a time.
//
// It knows whether the secret may be sent on the current socket. The URL does not show that: a name may resolve
// to any address, the server decides on TLS, and a reconnection may go to any server that another has advertised.
type dialer struct {
	ctx     context.Context
	release func() // closes the socket, and opens no more
	named   []*url.URL

	mu      sync.Mutex
	socket  *socket
	failure error // of the last attempt
	exposed bool  // a connection was unencrypted, so an attacker may have added to the advertised servers
}

// newDialer returns a dialer that stops one heartbeatInterval after ctx ends, which leaves time for a last message.
// nats.go holds its lock while it connects or writes, so only closing the socket unblocks its callers.
func newDialer(ctx context.Context, named []*url.URL) *dialer {
	life, end := context.WithCancel(context.WithoutCancel(ctx))
	unwatch := context.AfterFunc(ctx, func() { time.AfterFunc(heartbeatInterval, end) })
	return &dialer{ctx: life, named: named, release: func() { unwatch(); end() }}
}

// isLoopback is a variable so that tests can have a server on loopback pass for a distant one.
var isLoopback = func(peer net.Addr) bool {
	tcp, ok := peer.(*net.TCPAddr)
	return ok && tcp.IP.IsLoopback()
}

// Dial implements nats.CustomDialer.
func (d *dialer) Dial(network, address string) (net.Conn, error) {
	conn, err := (&net.Dialer{Timeout: leaseTimeout}).DialContext(d.ctx, network, address)
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.socket, d.failure = nil, err; err != nil {
		return nil, err
	}
	host, _, _ := net.SplitHostPort(address)
	d.socket = &socket{
		Conn:    conn,
		named:   slices.ContainsFunc(d.named, func(u *url.URL) bool { return u.Hostname() == host }),
		unwatch: context.AfterFunc(d.ctx, func() { conn.Close() }),
	}
	return d.socket, nil
}

// private reports whether the last socket used TLS or loopback.
func (d *dialer) private() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.socket.private()
}

// secretIfPrivate returns the secret if it may be sent on the current socket, and "" if not.
// nats.go asks once for each socket, after any TLS handshake has verified the server.
func (d *dialer) secretIfPrivate(secret string) string {
	d.mu.Lock()
	defer d.mu.Unlock()
	if !d.socket.private() {
		d.exposed = true
	} else if d.socket.named || !d.exposed {
		return secret
	}
	return ""
}

// cause replaces nats.go's "no servers available" with the reason.
func (d *dialer) cause(err error) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if failure, ok := errors.AsType[*net.OpError](d.failure); ok && errors.Is(err, nats.ErrNoServers) {
		return failure.Err
	}
	return err
}

// A socket is a TCP connection that records whether TLS runs over it.
type socket struct {
	net.Conn
	named   bool // by the user, and not by another server
	unwatch func() bool
	first   sync.Once
	tls     atomic.Bool
}

// tlsHandshake is the first byte that a TLS client sends. NATS and HTTP both start with a letter.
const tlsHandshake = 0x16

func (s *socket) Write(p []byte) (int, error) {
	s.first.Do(func() { s.tls.Store(len(p) > 0 && p[0] == tlsHandshake) })
	n, err := s.Conn.Write(p)
	if errors.Is(err, syscall.EPIPE) || errors.Is(err, syscall.ECONNRESET) {
		// The server has closed the connection, perhaps after sending an error. Hide this, so that the reader reports that error.
		return len(p), nil
	}
	return n, err
}

func (s *socket) Close() error {
	s.unwatch()
	return s.Conn.Close()
}

func (s *socket) private() bool {
	return s != nil && (s.tls.Load() || isLoopback(s.RemoteAddr()))
}
