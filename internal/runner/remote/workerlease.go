package remote

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"quench/internal/runner/build"
	"quench/internal/text/figure"
)

// The ways in which a lease ends when nothing is wrong with the worker.
var (
	errCoordinatorGone = errors.New("the last one has gone")
	errLeaseExpired    = errors.New("the last one stopped answering")
	errLeaseRevoked    = errors.New("the last one has ended this worker's lease")
)

// A workerLease is the worker's side of a lease.
type workerLease struct {
	*worker
	session sessionID
	id      leaseID
	end     context.CancelCauseFunc
	ready   chan struct{} // closed once it takes jobs
	tasks   sync.WaitGroup
	runs    atomic.Int64

	mu      sync.Mutex
	running map[jobID]bool
}

func newWorkerLease(w *worker, session sessionID) *workerLease {
	return &workerLease{worker: w, session: session, id: leaseID(rand.Text()), ready: make(chan struct{}), running: make(map[jobID]bool)}
}

// serve holds the lease until it ends. It returns why, once all of its runs have stopped.
func (l *workerLease) serve(outer context.Context) error {
	ctx, end := context.WithCancelCause(outer)
	defer end(nil)
	l.end = end
	subscription, err := respond(l.transport, l.transport.subject(shutdowns, l.session), func(shutdown) ack {
		end(errCoordinatorGone)
		return ack{}
	})
	if err != nil {
		return err
	}
	defer subscription.Unsubscribe()
	defer os.RemoveAll(l.folder())

	end(l.keepAlive(ctx))
	l.tasks.Wait()
	cause := context.Cause(ctx)
	if cause != errCoordinatorGone {
		// A last heartbeat ends the lease at once, and tells the coordinator's user what went wrong here.
		h := heartbeat{Lease: l.id, Leaving: "it left"}
		if outer.Err() == nil && cause != errLeaseExpired {
			h.Leaving = fmt.Sprintf("it left: %.500s", cause)
		}
		ctx, cancel := l.transport.attempt(context.WithoutCancel(ctx), heartbeatInterval)
		defer cancel()
		request[grant](ctx, l.transport, l.transport.subject(heartbeats, l.session), h)
	}
	l.log("%s finished %s", l.Name, figure.Count(int(l.runs.Load()), "run"))
	return cause
}

func (l *workerLease) folder() string { return filepath.Join(l.dir, string(l.id)) }

// keepAlive sends heartbeats until the lease ends, and starts runJobs once the grant names a solver.
// Heartbeats do not wait for each other's answers, so a lost one delays nothing.
func (l *workerLease) keepAlive(ctx context.Context) error {
	answers := make(chan grant)
	expiry, next := time.NewTimer(leaseTimeout), time.NewTimer(0)
	interval, ready, started := heartbeatInterval/20, l.ready, false
	for {
		select {
		case <-next.C:
			h := l.heartbeat(ready == nil)
			l.tasks.Go(func() { l.send(ctx, h, answers) })
			next.Reset(interval)
			interval = min(interval*3/2, heartbeatInterval) // quick at first, since the grant comes only as an answer
		case <-ready:
			ready = nil
			next.Reset(0)
		case g := <-answers:
			expiry.Reset(leaseTimeout)
			switch {
			case g.Rejection != "":
				return unsuitableError{fmt.Errorf("the last one cannot use this worker: %s", g.Rejection)}
			case g.Ended:
				return errLeaseRevoked
			case g.Solver != "" && !started:
				started, interval = true, heartbeatInterval
				l.tasks.Go(func() { l.end(l.runJobs(ctx, g)) })
			}
		case <-expiry.C:
			if denied := l.transport.permissionError(); denied != nil {
				return denied
			}
			return errLeaseExpired
		case <-ctx.Done():
			return nil
		}
	}
}

func (l *workerLease) heartbeat(ready bool) heartbeat {
	l.mu.Lock()
	defer l.mu.Unlock()
	return heartbeat{
		Lease: l.id, Process: l.process, Name: l.Name, Machine: l.machine, Slots: l.Jobs, Platform: build.Host(),
		Ready: ready, Running: slices.Collect(maps.Keys(l.running)),
	}
}

// send sends one heartbeat, and passes on any answer.
func (l *workerLease) send(ctx context.Context, h heartbeat, answers chan<- grant) {
	try, cancel := l.transport.attempt(ctx, leaseTimeout)
	defer cancel()
	g, err := request[grant](try, l.transport, l.transport.subject(heartbeats, l.session), h)
	if err == nil {
		select {
		case answers <- g:
		case <-ctx.Done():
		}
	} else if errors.Is(err, nats.ErrNoResponders) {
		// The coordinator may just be reconnecting to another node. It has gone only if a different session answers.
		if offer, err := l.discover(ctx); err == nil && offer.Session != l.session {
			l.end(errCoordinatorGone)
		}
	}
}

// markRunning lists a job in the heartbeats, until release is called.
func (l *workerLease) markRunning(id jobID) (release func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.running[id] = true
	return func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		delete(l.running, id)
	}
}
