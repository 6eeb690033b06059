package remote

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"quench/internal/runner/dispatch"
	"quench/internal/runner/tester"
)

// maxInline is the most that travels within an order. A worker's orders may all go out at once, and no window holds them back.
const maxInline = 2 << 10

// A shift is the coordinator's side of one worker's service, as a dispatch.Worker.
type shift struct {
	coordinator *Coordinator
	first       pulse
	name        string
	terms       terms // guarded by the coordinator's mu
	silence     *time.Timer
	markReady   func()
	ctx         context.Context // ends with the shift
	end         context.CancelCauseFunc
}

// begin starts the shift that a pulse asks for. The caller holds c.mu.
func (c *Coordinator) begin(p pulse) *shift {
	taken := map[string]bool{dispatch.LocalName: true, "": true}
	for _, other := range c.shifts {
		if other.first.Process == p.Process {
			other.end(errors.New("it reconnected"))
		}
		taken[other.name] = taken[other.name] || !other.Gone()
	}
	s := &shift{coordinator: c, first: p, name: p.Name}
	for n := 2; taken[s.name]; n++ {
		s.name = fmt.Sprintf("%s~%d", p.Name, n)
	}
	s.ctx, s.end = context.WithCancelCause(c.ctx)
	s.silence = time.AfterFunc(patience, func() { s.end(errors.New("it fell silent")) })
	ready := make(chan struct{})
	s.markReady = sync.OnceFunc(func() { close(ready) })
	c.shifts[p.Shift] = s
	c.tasks.Go(func() { s.oversee(ready) })
	return s
}

// oversee takes a shift from its first pulse to its end.
func (s *shift) oversee(ready <-chan struct{}) {
	c := s.coordinator
	if err := s.equip(); err != nil {
		s.end(err)
	}
	select {
	case <-ready:
		c.log("worker %s joined: %s, %d at once", s.name, s.first.Platform, s.first.Slots)
		select {
		case c.joining <- s:
		case <-s.ctx.Done():
		}
	case <-s.ctx.Done():
	}
	<-s.ctx.Done()
	s.silence.Stop()
	if c.ctx.Err() == nil {
		c.log("worker %s is gone: %v", s.name, context.Cause(s.ctx))
	}
	if c.server == nil || c.ctx.Err() == nil {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(s.ctx), heartbeat)
		defer cancel()
		c.wire.js.DeleteConsumer(ctx, c.wire.store(), s.first.Shift) // if this fails, it expires
	}
}

// equip provides the worker's files and its part of the work queue, and sets the terms that say so.
// Trouble with the stores is no fault of the worker's, which will call again.
func (s *shift) equip() error {
	c := s.coordinator
	t, err := c.provide(s.first.Platform)
	if err == nil {
		err = c.wire.persist(s.ctx, func(ctx context.Context) error {
			_, err := c.wire.js.CreateConsumer(ctx, c.wire.store(), jetstream.ConsumerConfig{
				Name: s.first.Shift, FilterSubject: c.wire.orders(s.first.Shift),
				AckPolicy: jetstream.AckExplicitPolicy, AckWait: patience / 2, InactiveThreshold: orderTime,
			})
			return err
		})
	}
	if err != nil && t.Refusal == "" {
		return fmt.Errorf("JetStream did not take its files or its queue: %w", err)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.ctx.Err() == nil { // or a build that was cut short would pass for a refusal
		s.terms = t
	}
	return err
}

func (s *shift) Name() string { return s.name }
func (s *shift) Slots() int   { return s.first.Slots }
func (s *shift) Gone() bool   { return s.ctx.Err() != nil }

// Solve sets no time limit of its own. The worker bounds the run and each piece of a transfer,
// and a limit on the whole would only be wrong for some link.
func (s *shift) Solve(ctx context.Context, job dispatch.Job) (tester.Outcome, error) {
	c := s.coordinator
	input := job.Test
	job.Test = nil
	encoded, err := encode(job)
	if err != nil {
		return tester.Outcome{}, err
	}
	unconfirmed, confirm := context.WithCancel(s.ctx)
	defer confirm()
	e := c.ledger.add(input, encoded, min(maxInline, c.wire.pieceSize()/2), confirm)
	defer c.ledger.remove(e)
	go s.deliver(unconfirmed, e.order)

	select {
	case <-e.done:
		exit, err := decode[tester.Outcome](e.report)
		if err == nil {
			return exit, nil
		}
		s.end(fmt.Errorf("its report cannot be read: %w", err))
	case <-s.ctx.Done():
	case <-ctx.Done():
	}
	if ctx.Err() != nil {
		return tester.Outcome{}, ctx.Err()
	}
	return tester.Outcome{}, dispatch.ErrLost
}

// deliver queues an order until the worker is known to have it, which ends ctx.
// The queue's word is not enough, since a node that fails may take with it what it has acknowledged.
func (s *shift) deliver(ctx context.Context, o order) {
	w := s.coordinator.wire
	msg, err := seal(w.keys, w.orders(s.first.Shift), o)
	for began := time.Now(); err == nil && ctx.Err() == nil; {
		if time.Since(began) > outageTime {
			err = errors.New("the work queue does not deliver them")
		} else if err = w.deposit(ctx, msg); err == nil {
			pause(ctx, patience)
		}
	}
	if ctx.Err() == nil {
		s.end(fmt.Errorf("its orders do not reach it: %w", err))
	}
}
