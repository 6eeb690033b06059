package remote

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/nats-io/nats.go"

	"quench/internal/filelock"
	"quench/pkg/run"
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
	dir     string // holds the program, and is where it runs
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
		return err
	}
	defer os.RemoveAll(w.dir)
	if w.Name == "" {
		var release func()
		w.Name, release = claimName()
		defer release()
	}
	for waiting := false; ctx.Err() == nil; pause(ctx, retryTime) {
		served, err := w.visit(ctx)
		if _, final := errors.AsType[refusal](err); final {
			return err
		}
		if ctx.Err() == nil && (served || !waiting) {
			log("%s is waiting for a coordinator: %v", w.Name, err)
			waiting = true
		}
	}
	return nil
}

// visit connects, waits for a coordinator, and serves one shift. It says why that ended.
func (w *worker) visit(ctx context.Context) (served bool, err error) {
	visiting, leave := context.WithCancelCause(ctx)
	defer leave(nil)
	conn, err := w.network.dial(w.keys, nats.NoReconnect(), nats.PingInterval(patience),
		nats.ClosedHandler(func(conn *nats.Conn) {
			if !unauthorised(conn.LastError()) { // that was only dial's first try
				leave(errCoordinatorGone)
			}
		}))
	if err != nil {
		return false, err
	}
	defer conn.Close()
	wire, err := newWire(conn, w.keys, w.network.Queue)
	if err != nil {
		return false, err
	}
	offer, err := ask[offer](visiting, wire, wire.calls(), struct{}{}, patience)
	switch {
	case err == errForeign:
		return false, refusal{fmt.Errorf("the coordinator has another secret; set %s to the same text, or use another --queue", run.TokenEnv)}
	case err != nil:
		return false, fmt.Errorf("none answers on %s", w.network.place())
	case offer.Protocol != protocol:
		return false, refusal{fmt.Errorf("the coordinator speaks protocol %d, and this worker %d; install the same quench on both", offer.Protocol, protocol)}
	}
	return true, newService(w, wire, offer.Session).serve(visiting)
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
		lock, err := filelock.Try(filepath.Join(os.TempDir(), fmt.Sprintf("quench-worker-%d-%d.lock", os.Getuid(), n)))
		if err == nil {
			return name, func() { lock.Close() }
		} else if !errors.Is(err, filelock.ErrHeld) {
			return name, func() {} // the coordinator keeps equal names apart
		}
	}
}

func pause(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}
