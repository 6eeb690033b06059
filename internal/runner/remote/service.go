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

// The ways in which a shift ends when nothing is wrong with the worker.
var (
	errCoordinatorGone = errors.New("the last one has gone")
	errSilence         = errors.New("the last one fell silent")
	errDismissed       = errors.New("the last one has let this worker go")
)

// A service is the worker's side of a shift.
type service struct {
	*worker
	session, shift string
	end            context.CancelCauseFunc
	ready          chan struct{} // closed once it takes orders
	tasks          sync.WaitGroup
	runs           atomic.Int64

	mu      sync.Mutex
	holding map[orderID]bool
}

func newService(w *worker, session string) *service {
	return &service{worker: w, session: session, shift: rand.Text(), ready: make(chan struct{}), holding: make(map[orderID]bool)}
}

// serve returns why the shift ended, once all of its runs have stopped.
func (s *service) serve(outer context.Context) error {
	ctx, end := context.WithCancelCause(outer)
	defer end(nil)
	s.end = end
	farewells, err := s.wire.conn.Subscribe(s.wire.farewells(s.session), func(msg *nats.Msg) {
		if _, err := unseal[farewell](s.keys, msg.Subject, msg.Data); err == nil {
			end(errCoordinatorGone)
		}
	})
	if err != nil {
		return err
	}
	defer farewells.Unsubscribe()
	defer os.RemoveAll(s.folder())

	end(s.keepAlive(ctx))
	s.tasks.Wait()
	cause := context.Cause(ctx)
	if cause != errCoordinatorGone {
		// This spares the coordinator a wait, and shows its user what went wrong here.
		p := pulse{Shift: s.shift, Leaving: "it left"}
		if outer.Err() == nil && cause != errSilence {
			p.Leaving = fmt.Sprintf("it left: %.500s", cause)
		}
		ctx, cancel := s.wire.attempt(context.WithoutCancel(ctx), heartbeat)
		defer cancel()
		ask[terms](ctx, s.wire, s.wire.pulses(s.session), p)
	}
	s.log("%s finished %s", s.Name, figure.Count(int(s.runs.Load()), "run"))
	return cause
}

func (s *service) folder() string { return filepath.Join(s.dir, s.shift) }

// keepAlive sends pulses until the shift is over, and starts on the work when the terms have come.
// No pulse waits for the last one's answer, so one that is lost costs nothing.
func (s *service) keepAlive(ctx context.Context) error {
	answers := make(chan terms)
	silence, next := time.NewTimer(patience), time.NewTimer(0)
	interval, ready, started := heartbeat/20, s.ready, false
	for {
		select {
		case <-next.C:
			p := s.pulse(ready == nil)
			s.tasks.Go(func() { s.send(ctx, p, answers) })
			next.Reset(interval)
			interval = min(interval*3/2, heartbeat) // quick at first, since the terms come only as an answer
		case <-ready:
			ready = nil
			next.Reset(0)
		case t := <-answers:
			silence.Reset(patience)
			switch {
			case t.Refusal != "":
				return misfit{fmt.Errorf("the last one cannot use this worker: %s", t.Refusal)}
			case t.Over:
				return errDismissed
			case t.Solver != "" && !started:
				started, interval = true, heartbeat
				s.tasks.Go(func() { s.end(s.takeOrders(ctx, t)) })
			}
		case <-silence.C:
			if denial := s.wire.denial(); denial != nil {
				return denial
			}
			return errSilence
		case <-ctx.Done():
			return nil
		}
	}
}

func (s *service) pulse(ready bool) pulse {
	s.mu.Lock()
	defer s.mu.Unlock()
	return pulse{
		Shift: s.shift, Process: s.process, Name: s.Name, Slots: s.Jobs, Platform: build.Host(),
		Ready: ready, Holding: slices.Collect(maps.Keys(s.holding)),
	}
}

// send sends one pulse, and passes on any answer.
func (s *service) send(ctx context.Context, p pulse, answers chan<- terms) {
	try, cancel := s.wire.attempt(ctx, patience)
	defer cancel()
	t, err := ask[terms](try, s.wire, s.wire.pulses(s.session), p)
	if err == nil {
		select {
		case answers <- t:
		case <-ctx.Done():
		}
	} else if errors.Is(err, nats.ErrNoResponders) {
		// The coordinator may only be on its way to another node. If a new one answers, it is not.
		if offer, err := s.call(ctx); err == nil && offer.Session != s.session {
			s.end(errCoordinatorGone)
		}
	}
}

// hold notes that the worker has an order, until release is called.
func (s *service) hold(id orderID) (release func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.holding[id] = true
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.holding, id)
	}
}
