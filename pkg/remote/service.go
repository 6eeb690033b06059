package remote

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"quench/pkg/run"
)

var errCoordinatorGone = errors.New("the last one has gone")

// A service is the worker's side of a shift.
type service struct {
	*worker
	wire           *wire
	session, shift string
	ready          chan struct{} // closed once it takes orders
	tasks          sync.WaitGroup
	runs           atomic.Int64
}

func newService(w *worker, wire *wire, session string) *service {
	return &service{worker: w, wire: wire, session: session, shift: rand.Text(), ready: make(chan struct{})}
}

// serve returns why the shift ended, once all of its runs have stopped.
func (s *service) serve(ctx context.Context) error {
	ctx, end := context.WithCancelCause(ctx)
	p := pulse{Shift: s.shift, Process: s.process, Name: s.Name, Slots: s.Jobs, Platform: run.Host()}
	end(s.keepAlive(ctx, &p, func(t terms) {
		s.tasks.Go(func() { end(s.takeOrders(ctx, end, t)) })
	}))
	s.tasks.Wait()
	p.Leaving = true
	ask[terms](context.WithoutCancel(ctx), s.wire, s.wire.pulses(s.session), p, heartbeat) // spares the coordinator a wait
	s.log("%s finished %d runs", s.Name, s.runs.Load())
	return context.Cause(ctx)
}

// keepAlive sends pulses until the shift is over, and calls start when the terms have come.
func (s *service) keepAlive(ctx context.Context, p *pulse, start func(terms)) error {
	wait, ready, started := heartbeat/20, s.ready, false
	for ctx.Err() == nil {
		t, err := ask[terms](ctx, s.wire, s.wire.pulses(s.session), *p, patience)
		switch {
		case err != nil:
			return errCoordinatorGone
		case t.Refusal != "":
			return refusal{fmt.Errorf("the coordinator cannot use this worker: %s", t.Refusal)}
		case t.Over:
			return errors.New("the last one has let this worker go")
		case t.Program != "" && !started:
			start(t)
			wait, started = heartbeat, true
		}
		select {
		case <-ready:
			p.Ready, ready = true, nil
		case <-time.After(wait):
		case <-ctx.Done():
		}
	}
	return nil
}

// takeOrders fetches the program, and then runs each order as it comes.
// The coordinator never has more of them out than the worker has slots.
func (s *service) takeOrders(ctx context.Context, end context.CancelCauseFunc, t terms) error {
	program, err := s.fetch(ctx, t.Program)
	if err != nil {
		return err
	}
	consumer, err := s.wire.js.Consumer(ctx, s.wire.store(), s.shift)
	if err != nil {
		return err
	}
	queue, err := consumer.Messages()
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, queue.Stop)()
	s.log("%s joined %s, %d at once", s.Name, s.network.place(), s.Jobs)
	close(s.ready)

	solver := &run.Local{Program: program, Dir: s.dir, Limit: t.Limit}
	taken := make(map[int]bool) // a queue may deliver an order twice
	for {
		msg, err := queue.Next()
		if err != nil {
			return errCoordinatorGone
		}
		if err := msg.Ack(); err != nil {
			return err
		}
		o, err := unseal[order](ctx, s.wire, &nats.Msg{Subject: s.wire.orders(s.shift), Header: msg.Headers(), Data: msg.Data()})
		switch {
		case err == errForeign || err == nil && taken[o.ID]:
			continue
		case err != nil:
			return err
		}
		taken[o.ID] = true
		s.tasks.Go(func() {
			if err := s.carryOut(ctx, solver, o); err != nil {
				end(err)
			}
		})
	}
}

func (s *service) carryOut(ctx context.Context, solver *run.Local, o order) error {
	exit, err := solver.Solve(ctx, o.Input, o.Env)
	if ctx.Err() != nil {
		return nil
	} else if err != nil {
		return refusal{err}
	}
	s.runs.Add(1)
	_, err = ask[struct{}](ctx, s.wire, s.wire.reports(s.session), report{o.ID, exit}, transferTime)
	return err
}

// fetch gets a program from the object store, and checks that it is the one that the coordinator named.
func (s *service) fetch(ctx context.Context, hash string) (run.Program, error) {
	ctx, cancel := context.WithTimeout(ctx, transferTime)
	defer cancel()
	objects, err := s.wire.js.ObjectStore(ctx, s.wire.store())
	if err != nil {
		return run.Program{}, err
	}
	data, err := objects.GetBytes(ctx, hash)
	if err != nil {
		return run.Program{}, err
	}
	if fmt.Sprintf("%x", sha256.Sum256(data)) != hash {
		return run.Program{}, refusal{errors.New("the program in the object store is not the one that the coordinator put there; find out who else can write to it")}
	}
	program := run.Program{Path: filepath.Join(s.dir, "solver"), Hash: hash}
	if runtime.GOOS == "windows" {
		program.Path += ".exe"
	}
	os.Remove(program.Path) // macOS kills a program whose file was written over
	if err := os.WriteFile(program.Path, data, 0o700); err != nil {
		return run.Program{}, refusal{err}
	}
	return program, nil
}
