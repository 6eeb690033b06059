package remote

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/nats-io/nats.go/jetstream"

	"quench/internal/runner/dispatch"
)

// takeOrders gets the worker ready, and then runs each order as it comes.
// The coordinator never has more of them out than the worker has slots.
func (s *service) takeOrders(ctx context.Context, t terms) error {
	bench, err := s.install(ctx, t)
	if err != nil {
		return err
	}
	var queue jetstream.Consumer
	if err := s.wire.persist(ctx, func(ctx context.Context) (err error) {
		queue, err = s.wire.js.Consumer(ctx, s.wire.store(), s.shift)
		return err
	}); err != nil {
		return fmt.Errorf("cannot open the work queue: %w", err)
	}
	s.log("%s joined %s, %d at once", s.Name, s.network.place(), s.Jobs)
	close(s.ready)

	taken := make(map[orderID]bool) // an order may be queued twice, and delivered twice
	inputs := recent{limit: s.Jobs + 1}
	for ctx.Err() == nil {
		s.pull(ctx, queue, func(o order) {
			if taken[o.ID] {
				return
			}
			taken[o.ID] = true
			release := s.hold(o.ID)
			input := inputs.get(o.Input.Digest, func() ([]byte, error) { return s.collect(ctx, o.ID, o.Input) })
			s.tasks.Go(func() {
				defer release()
				if err := s.carryOut(ctx, bench, o, input); err != nil {
					s.end(err)
				}
			})
		})
	}
	return nil
}

// pull hands over the orders that come within a short while. A request for them is lost with the node that
// held it, and nobody says so; hence many short ones. If they all fail, the coordinator ends the shift.
func (s *service) pull(ctx context.Context, queue jetstream.Consumer, take func(order)) {
	batch, err := queue.Fetch(max(s.Jobs, 100), jetstream.FetchMaxWait(2*heartbeat))
	for err == nil {
		select {
		case msg, ok := <-batch.Messages():
			if !ok {
				if err = batch.Error(); err == nil {
					return
				}
				break
			}
			msg.Ack() // if this is lost, the order comes again
			if o, err := unseal[order](s.keys, s.wire.orders(s.shift), msg.Data()); err == nil {
				take(o)
			}
		case <-ctx.Done():
			return
		}
	}
	pause(ctx, retryTime)
}

// carryOut runs an order and reports how it went.
func (s *service) carryOut(ctx context.Context, bench *bench, o order, input func() ([]byte, error)) error {
	in, err := input()
	if err != nil {
		return err
	}
	encoded, err := s.collect(ctx, o.ID, o.Brief)
	if err != nil {
		return err
	}
	job, err := decode[dispatch.Job](encoded)
	if err != nil {
		return err
	}
	job.Test = in
	exit, err := bench.solve(ctx, job)
	if ctx.Err() != nil {
		return nil
	} else if err != nil {
		return err
	}
	s.runs.Add(1)
	if encoded, err = encode(exit); err != nil {
		return err
	}
	return s.wire.inPieces(ctx, len(encoded), func(ctx context.Context, from, to int) error {
		_, err := ask[receipt](ctx, s.wire, s.wire.reports(s.session), report{o.ID, from, len(encoded), encoded[from:to]})
		return err
	})
}

// collect returns the bytes of one of an order's parcels.
func (s *service) collect(ctx context.Context, id orderID, p parcel) ([]byte, error) {
	if p.Digest == "" {
		return p.Data, nil
	}
	data := make([]byte, p.Size)
	err := s.wire.inPieces(ctx, p.Size, func(ctx context.Context, from, to int) error {
		piece, err := ask[[]byte](ctx, s.wire, s.wire.claims(s.session), claim{id, p.Digest, from, to - from})
		copy(data[from:to], piece)
		return err
	})
	if err == nil && digestOf(data) != p.Digest {
		err = errors.New("the coordinator has withdrawn a test")
	}
	return data, err
}

// recent holds the last few inputs, since a study runs one test many times on one worker.
type recent struct {
	limit  int
	inputs []input // the newest last
}

type input struct {
	digest digest
	get    func() ([]byte, error)
}

// get returns a function that gives an input, and calls fetch only if no recent order had it.
func (r *recent) get(d digest, fetch func() ([]byte, error)) func() ([]byte, error) {
	if d == "" {
		return fetch
	}
	in := input{d, sync.OnceValues(fetch)}
	if i := slices.IndexFunc(r.inputs, func(in input) bool { return in.digest == d }); i >= 0 {
		in = r.inputs[i]
		r.inputs = slices.Delete(r.inputs, i, i+1)
	}
	r.inputs = append(slices.Delete(r.inputs, 0, max(len(r.inputs)+1-r.limit, 0)), in)
	return in.get
}
