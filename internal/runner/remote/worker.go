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

	"quench/internal/runner/process"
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
	dir     string // holds a folder for each shift

	wire      *wire                // nil until it has connected
	downloads map[digest]*download // of the last shift, which the next may need too
	shunned   string               // the session of the last coordinator to which it was of no use
}

// Work serves one coordinator after another, and waits while there is none. It returns nil once ctx
// ends, and an error if it cannot serve: for a wrong secret, say, or a certificate that it does not trust.
func Work(ctx context.Context, n Network, opt WorkerOptions, log Logger) (err error) {
	if err := n.Check(); err != nil {
		return err
	}
	w := &worker{WorkerOptions: opt, network: n, log: log, process: rand.Text()}
	if w.keys, err = deriveKeys(n.Secret); err != nil {
		return err
	}
	if w.dir, err = os.MkdirTemp("", "quench-worker-"); err != nil {
		return fmt.Errorf("cannot make a folder for the solver: %w; set TMPDIR to one that can be written to", err)
	}
	defer os.RemoveAll(w.dir)
	if w.Name == "" {
		var release func()
		w.Name, release = claimName()
		defer release()
	}
	defer w.hangUp()
	for told := ""; ctx.Err() == nil; pause(ctx, retryTime) {
		served, err := w.visit(ctx)
		switch {
		case ctx.Err() != nil:
		case isRefusal(err):
			return err
		case served || told == "" || errors.Is(err, nats.ErrAuthorization) && told != err.Error():
			told = err.Error()
			log("%s is waiting for a coordinator: %s", w.Name, told)
		}
	}
	return nil
}

// visit connects, calls for a coordinator, and serves one shift. It says why that ended.
func (w *worker) visit(ctx context.Context) (served bool, err error) {
	// A cluster's connection is kept while it mends, since it knows of servers that the URL may not name.
	// A coordinator's own server may come back with another secret or certificate, which only dial tells of.
	if w.wire == nil || w.wire.conn.IsClosed() || w.network.Cluster == "" && !w.wire.conn.IsConnected() {
		w.hangUp()
		conn, err := w.network.dial(ctx, w.keys, w.log)
		if err != nil {
			return false, err
		}
		if w.wire, err = newWire(conn, w.keys, w.network.Queue); err != nil {
			return false, err
		}
	}
	offer, err := w.call(ctx)
	switch trouble := w.wire.conn.LastError(); {
	case err == errForeign:
		return false, refusal{fmt.Errorf("the coordinator has another secret; set %s to the same text, or use another --queue", process.TokenEnv)}
	case err != nil && w.wire.denial() != nil:
		return false, w.wire.denial()
	case err != nil && errors.Is(trouble, nats.ErrAuthorization):
		return false, fmt.Errorf("%s no longer lets this worker in: %w", w.network.place(), trouble)
	case err != nil:
		return false, fmt.Errorf("none answers on %s", w.network.place())
	case offer.Protocol != protocol:
		return false, refusal{mismatch(offer.Protocol, protocol)}
	case offer.Session == w.shunned:
		return false, errors.New("the one that answers cannot use this worker")
	}
	if err = newService(w, offer.Session).serve(ctx); isMisfit(err) {
		w.shunned = offer.Session
	}
	return true, err
}

func (w *worker) call(ctx context.Context) (offer, error) {
	ctx, cancel := w.wire.attempt(ctx, patience)
	defer cancel()
	return ask[offer](ctx, w.wire, w.wire.calls(), call{protocol})
}

func (w *worker) hangUp() {
	if w.wire != nil {
		w.wire.conn.Close()
		w.wire = nil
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
			return name, func() {} // the coordinator keeps equal names apart
		}
	}
}
