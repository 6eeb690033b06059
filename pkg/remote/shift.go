package remote

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"quench/pkg/run"
)

// maxSetbacks is how often in a row a worker may fail to be equipped before it is told to give up.
const maxSetbacks = 10

// A shift is the coordinator's side of one worker's service, as a run.Worker.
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
	taken := map[string]bool{run.LocalName: true, "": true}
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

// equip provides the worker's program and its part of the work queue, and sets the terms that say so.
func (s *shift) equip() error {
	c := s.coordinator
	hash, err := c.provide(s.first.Platform)
	if err == nil {
		_, err = c.wire.js.CreateConsumer(s.ctx, c.wire.store(), jetstream.ConsumerConfig{
			Name: s.first.Shift, FilterSubject: c.wire.orders(s.first.Shift),
			AckPolicy: jetstream.AckExplicitPolicy, AckWait: patience, InactiveThreshold: 2 * transferTime,
		})
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if err == nil {
		s.terms = terms{Program: hash, Limit: c.task.Limit}
		delete(c.setbacks, s.first.Process)
		return nil
	}
	c.setbacks[s.first.Process]++
	if _, final := errors.AsType[refusal](err); final || c.setbacks[s.first.Process] >= maxSetbacks && c.ctx.Err() == nil {
		s.terms.Refusal = err.Error()
	}
	return err
}

func (s *shift) Name() string { return s.name }
func (s *shift) Slots() int   { return s.first.Slots }
func (s *shift) Gone() bool   { return s.ctx.Err() != nil }

func (s *shift) Solve(ctx context.Context, input []byte, env []string) (run.Exit, error) {
	c := s.coordinator
	id, result, forget := c.expect()
	defer forget()
	limited, cancel := context.WithTimeout(s.ctx, 2*c.task.Limit+2*transferTime)
	defer cancel()
	defer context.AfterFunc(ctx, cancel)()

	msg, err := seal(limited, c.wire, c.wire.orders(s.first.Shift), order{id, input, env})
	if err == nil {
		_, err = c.wire.js.PublishMsg(limited, msg)
	}
	if err == nil {
		select {
		case exit := <-result:
			return exit, nil
		case <-limited.Done():
			err = errors.New("a run never came back")
		}
	}
	if ctx.Err() != nil {
		return run.Exit{}, ctx.Err()
	}
	s.end(err)
	return run.Exit{}, run.ErrLost
}
