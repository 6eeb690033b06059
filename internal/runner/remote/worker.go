package remote

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
	"github.com/nats-io/nats.go"

	"quench/internal/results/result"
	"quench/internal/runner/machine"
	"quench/internal/runner/process"
	"quench/internal/runner/workdir"
)

// WorkerOptions describe a worker.
type WorkerOptions struct {
	// Name is what its runs are recorded under. Runs are compared only under one name.
	// If empty, it is the machine's name, with a number after it for all but the machine's first worker.
	Name string
	Jobs int // how many runs it takes at once
}

type worker struct {
	WorkerOptions
	network Network
	keys    *keys
	log     Logger
	process string
	machine result.Digest
	dir     string // holds a folder for each lease

	transport     *transport                // nil until it has connected
	downloads     map[digest]*partialObject // of the last lease, which the next may need too
	unsuitableFor sessionID                 // the last coordinator that it could not serve
}

// Work serves one coordinator after another, and waits while there is none. It returns nil once ctx
// ends, and an error if it cannot serve: for a wrong secret, say, or a certificate that it does not trust.
func Work(ctx context.Context, n Network, opt WorkerOptions, log Logger) (err error) {
	if err := n.Check(); err != nil {
		return err
	}
	w := &worker{WorkerOptions: opt, network: n, log: log, process: rand.Text(), downloads: make(map[digest]*partialObject)}
	if w.keys, err = deriveKeys(n.Secret); err != nil {
		return err
	}
	if w.dir, err = workdir.Temp("quench-worker-"); err != nil {
		return fmt.Errorf("cannot make a folder for the solver: %w; set TMPDIR to one that can be written to", err)
	}
	defer os.RemoveAll(w.dir)
	if w.machine, err = machine.WorkerID(); err != nil {
		return fmt.Errorf("cannot keep this machine's identity: %w; set TMPDIR to a folder of your own", err)
	}
	if w.Name == "" {
		var release func()
		w.Name, release = claimName()
		defer release()
	}
	defer w.disconnect()
	for logged := ""; ctx.Err() == nil; pause(ctx, retryInterval) {
		served, err := w.serveOnce(ctx)
		switch {
		case ctx.Err() != nil:
		case isPermanent(err):
			return err
		case served || logged == "" || errors.Is(err, nats.ErrAuthorization) && logged != err.Error():
			logged = err.Error()
			log("%s is waiting for a coordinator: %s", w.Name, logged)
		}
	}
	return nil
}

// serveOnce connects, discovers a coordinator, and serves it for one lease. The error says why that ended, and is never nil.
func (w *worker) serveOnce(ctx context.Context) (served bool, err error) {
	// A connection to a cluster is kept while it reconnects, since it knows of servers that the URL may not name.
	// An embedded server is dialled afresh: it may restart with another secret or certificate, and only dial reports that.
	if w.transport == nil || w.transport.conn.IsClosed() || w.network.Cluster == "" && !w.transport.conn.IsConnected() {
		w.disconnect()
		conn, err := w.network.dial(ctx, w.keys)
		if err != nil {
			return false, err
		}
		if w.transport, err = newTransport(conn, w.keys, w.network.Queue); err != nil {
			return false, err
		}
	}
	offer, err := w.discover(ctx)
	switch lastErr := w.transport.conn.LastError(); {
	case err == errWrongSecret:
		return false, permanentError{fmt.Errorf("the coordinator has another secret; set %s to the same text, or use another --queue", process.TokenEnv)}
	case err != nil && w.transport.permissionError() != nil:
		return false, w.transport.permissionError()
	case err != nil && errors.Is(lastErr, nats.ErrAuthorization):
		return false, fmt.Errorf("%s no longer lets this worker in: %w", w.network.serverName(), lastErr)
	case err != nil:
		return false, fmt.Errorf("none answers on %s", w.network.serverName())
	case offer.Protocol != protocol:
		return false, permanentError{mismatch(offer.Protocol, protocol)}
	case offer.Session == w.unsuitableFor:
		return false, errors.New("the one that answers cannot use this worker")
	}
	err = newWorkerLease(w, offer.Session).serve(ctx)
	if _, ok := errors.AsType[unsuitableError](err); ok {
		w.unsuitableFor = offer.Session
	}
	return true, err
}

func (w *worker) discover(ctx context.Context) (offer, error) {
	ctx, cancel := w.transport.attempt(ctx, leaseTimeout)
	defer cancel()
	return request[offer](ctx, w.transport, w.transport.discoverySubject(), discovery{protocol})
}

func (w *worker) disconnect() {
	if w.transport != nil {
		w.transport.conn.Close()
		w.transport = nil
	}
}

// claimName returns a name that no other worker on this machine has, and that this one gets again after a restart.
func claimName() (name string, release func()) {
	host, err := os.Hostname()
	if err != nil {
		host = "worker"
	}
	for n := 1; ; n++ {
		if name = host; n > 1 {
			name = fmt.Sprintf("%s-%d", host, n)
		}
		lock := flock.New(filepath.Join(os.TempDir(), fmt.Sprintf("quench-worker-%d-%d.lock", os.Getuid(), n)))
		if locked, err := lock.TryLock(); locked {
			return name, func() { lock.Close() }
		} else if err != nil {
			return name, func() {} // the coordinator adds a suffix to a name that is taken
		}
	}
}
