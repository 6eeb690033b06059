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

// maxInline is the largest blob that is sent inside a jobMessage.
// It is small because the congestion window does not limit those messages.
const maxInline = 2 << 10

// A lease is the coordinator's side of one worker's lease. It implements dispatch.Worker.
type lease struct {
	coordinator *Coordinator
	first       heartbeat
	name        string
	grant       grant // guarded by the coordinator's mu
	expiry      *time.Timer
	markReady   func()
	ctx         context.Context // ends with the lease
	end         context.CancelCauseFunc
}

// startLease starts the lease that a first heartbeat asks for, under a name that no other worker has. The caller holds c.mu.
func (c *Coordinator) startLease(h heartbeat) *lease {
	taken := map[string]bool{dispatch.LocalName: true, "": true}
	for _, other := range c.leases {
		if other.first.Process == h.Process {
			other.end(errors.New("it reconnected"))
		}
		taken[other.name] = taken[other.name] || !other.Gone()
	}
	l := &lease{coordinator: c, first: h, name: c.names.assign(h.Name, h.Machine, taken)}
	l.ctx, l.end = context.WithCancelCause(c.ctx)
	l.expiry = time.AfterFunc(leaseTimeout, func() { l.end(fmt.Errorf("no heartbeat for %v", leaseTimeout)) })
	ready := make(chan struct{})
	l.markReady = sync.OnceFunc(func() { close(ready) })
	c.leases[h.Lease] = l
	c.tasks.Go(func() { l.supervise(ready) })
	return l
}

// supervise provisions a lease, announces its worker once that is ready, and cleans up when the lease ends.
func (l *lease) supervise(ready <-chan struct{}) {
	c := l.coordinator
	if err := l.provision(); errors.Is(err, errStorageFull) {
		select {
		case c.joining <- unservable{l, err}:
		case <-l.ctx.Done():
		}
	} else if err != nil {
		l.end(err)
	}
	select {
	case <-ready:
		c.log("worker %s joined: %s, %d at once", l.name, l.first.Platform, l.first.Slots)
		select {
		case c.joining <- l:
		case <-l.ctx.Done():
		}
	case <-l.ctx.Done():
	}
	<-l.ctx.Done()
	l.expiry.Stop()
	if c.ctx.Err() == nil {
		c.log("worker %s is gone: %v", l.name, context.Cause(l.ctx))
	}
	if c.server == nil || c.ctx.Err() == nil {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(l.ctx), heartbeatInterval)
		defer cancel()
		c.transport.js.DeleteConsumer(ctx, c.transport.store(), string(l.first.Lease)) // if this fails, it expires
	}
}

// An unservable is a worker whose files the cluster has no room for. Waiting cannot help, so its first job stops the command.
type unservable struct {
	*lease
	cause error
}

func (u unservable) Solve(context.Context, dispatch.Job) (tester.Outcome, error) {
	return tester.Outcome{}, u.cause
}

// provision uploads the worker's artifacts, creates its consumer of the work queue, and sets the grant.
// A failure of JetStream ends the lease without a rejection, so the worker tries again.
func (l *lease) provision() error {
	c := l.coordinator
	g, err := c.uploadArtifacts(l.first.Platform)
	if err == nil {
		err = c.transport.retry(l.ctx, func(ctx context.Context) error {
			_, err := c.transport.js.CreateConsumer(ctx, c.transport.store(), jetstream.ConsumerConfig{
				Name: string(l.first.Lease), FilterSubject: c.transport.jobSubject(l.first.Lease),
				AckPolicy: jetstream.AckExplicitPolicy, AckWait: leaseTimeout / 2, InactiveThreshold: jobTTL,
			})
			return err
		})
	}
	if err != nil && g.Rejection == "" {
		return fmt.Errorf("JetStream did not take its files or its queue: %w", err)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.ctx.Err() == nil { // a build that Close interrupted is no reason to reject the worker
		l.grant = g
	}
	return err
}

func (l *lease) Name() string { return l.name }
func (l *lease) Slots() int   { return l.first.Slots }
func (l *lease) Gone() bool   { return l.ctx.Err() != nil }

// Solve sends a job and waits for its result, with no timeout of its own. The worker limits the run and each
// chunk of a transfer, and any limit on the total would be too short for some link.
func (l *lease) Solve(ctx context.Context, job dispatch.Job) (tester.Outcome, error) {
	c := l.coordinator
	test := job.Test
	job.Test = nil
	header, err := encode(job)
	if err != nil {
		return tester.Outcome{}, err
	}
	unconfirmed, confirm := context.WithCancel(l.ctx)
	defer confirm()
	pending := c.pending.add(test, header, min(maxInline, c.transport.chunkSize()/2), confirm)
	defer c.pending.remove(pending)
	go l.deliver(unconfirmed, pending.message)

	select {
	case <-pending.done:
		outcome, err := decode[tester.Outcome](pending.result)
		if err == nil {
			return outcome, nil
		}
		l.end(fmt.Errorf("its result cannot be read: %w", err))
	case <-l.ctx.Done():
	case <-ctx.Done():
	}
	if ctx.Err() != nil {
		return tester.Outcome{}, ctx.Err()
	}
	return tester.Outcome{}, dispatch.ErrLost
}

// deliver publishes a job again and again until a heartbeat confirms it, which ends ctx.
// JetStream's acknowledgement is not enough, since a node that fails may lose messages that it has acknowledged.
func (l *lease) deliver(ctx context.Context, job jobMessage) {
	t := l.coordinator.transport
	msg, err := seal(t.keys, t.jobSubject(l.first.Lease), job)
	for began := time.Now(); err == nil && ctx.Err() == nil; {
		if time.Since(began) > maxOutage {
			err = errors.New("the work queue does not deliver them")
		} else if err = t.publish(ctx, msg); err == nil {
			pause(ctx, leaseTimeout)
		}
	}
	if ctx.Err() == nil {
		l.end(fmt.Errorf("its jobs do not reach it: %w", err))
	}
}
