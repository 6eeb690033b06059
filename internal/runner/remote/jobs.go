package remote

import (
	"context"
	"errors"
	"fmt"
	"sync"

	lru "github.com/hashicorp/golang-lru/v2"
	"github.com/nats-io/nats.go/jetstream"

	"quench/internal/runner/dispatch"
)

// A lazyBlob fetches a blob on its first call, and returns the same bytes on later ones.
type lazyBlob func() ([]byte, error)

// runJobs installs the artifacts, and then runs each job as it arrives.
// The coordinator never has more jobs pending than the worker has slots.
func (l *workerLease) runJobs(ctx context.Context, g grant) error {
	local, err := l.install(ctx, g)
	if err != nil {
		return err
	}
	var queue jetstream.Consumer
	if err := l.transport.retry(ctx, func(ctx context.Context) (err error) {
		queue, err = l.transport.js.Consumer(ctx, l.transport.store(), string(l.id))
		return err
	}); err != nil {
		return fmt.Errorf("cannot open the work queue: %w", err)
	}
	tests, err := lru.New[digest, lazyBlob](l.Jobs + 1) // a study runs one test many times on one worker
	if err != nil {
		return err
	}
	l.log("%s joined %s, %d at once", l.Name, l.network.serverName(), l.Jobs)
	close(l.ready)

	seen := make(map[jobID]bool) // a job may be queued twice, and delivered twice
	for ctx.Err() == nil {
		l.pull(ctx, queue, func(m jobMessage) {
			if seen[m.ID] {
				return
			}
			seen[m.ID] = true
			test, cached := tests.Get(m.Test.Digest)
			if !cached {
				test = sync.OnceValues(func() ([]byte, error) { return l.fetchBlob(ctx, m.ID, m.Test) })
			}
			if m.Test.Digest != "" {
				tests.Add(m.Test.Digest, test)
			}
			release := l.markRunning(m.ID)
			l.tasks.Go(func() {
				defer release()
				if err := l.execute(ctx, local, m, test); err != nil {
					l.end(err)
				}
			})
		})
	}
	return nil
}

// pull passes on the jobs that arrive within a short time. Pull requests are short because one is lost
// without notice if its node fails. If they keep failing, the coordinator ends the lease.
func (l *workerLease) pull(ctx context.Context, queue jetstream.Consumer, take func(jobMessage)) {
	batch, err := queue.Fetch(max(l.Jobs, 100), jetstream.FetchMaxWait(2*heartbeatInterval))
	for err == nil {
		select {
		case msg, ok := <-batch.Messages():
			if !ok {
				if err = batch.Error(); err == nil {
					return
				}
				break
			}
			msg.Ack() // if this is lost, the job is delivered again
			if m, err := unseal[jobMessage](l.keys, l.transport.jobSubject(l.id), msg.Data()); err == nil {
				take(m)
			}
		case <-ctx.Done():
			return
		}
	}
	pause(ctx, retryInterval)
}

// execute fetches a job's blobs, runs it, and sends its result.
func (l *workerLease) execute(ctx context.Context, local *dispatch.Local, m jobMessage, test lazyBlob) error {
	header, err := l.fetchBlob(ctx, m.ID, m.Header)
	if err != nil {
		return err
	}
	job, err := decode[dispatch.Job](header)
	if err != nil {
		return err
	}
	if job.Test, err = test(); err != nil {
		return err
	}
	outcome, err := l.solve(ctx, local, job)
	if ctx.Err() != nil {
		return nil
	} else if err != nil {
		return err
	}
	l.runs.Add(1)
	result, err := encode(outcome)
	if err != nil {
		return err
	}
	return l.transport.inChunks(ctx, len(result), func(ctx context.Context, from, to int) error {
		_, err := request[ack](ctx, l.transport, l.transport.subject(resultChunks, l.session), resultChunk{m.ID, from, len(result), result[from:to]})
		return err
	})
}

// fetchBlob returns the bytes of one of a job's blobs.
func (l *workerLease) fetchBlob(ctx context.Context, id jobID, b blob) ([]byte, error) {
	if b.Digest == "" {
		return b.Data, nil
	}
	data := make([]byte, b.Size)
	err := l.transport.inChunks(ctx, b.Size, func(ctx context.Context, from, to int) error {
		chunk, err := request[[]byte](ctx, l.transport, l.transport.subject(blobRequests, l.session), blobRequest{id, b.Digest, from, to - from})
		copy(data[from:to], chunk)
		return err
	})
	if err == nil && digestOf(data) != b.Digest {
		err = errors.New("the coordinator has cancelled a job")
	}
	return data, err
}
