package remote

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// objectTTL is how long a cluster keeps a file, and jobTTL the jobs and consumers of a coordinator that was killed.
	objectTTL = 24 * time.Hour
	jobTTL    = 10 * time.Minute
	// replicas is the fewest that keep a quorum when one node is lost.
	replicas = 3
)

// The codes of nats-server's errors.json that package jetstream has no names for.
const (
	codeNoLeader      jetstream.ErrorCode = 10008
	codeStreamOffline jetstream.ErrorCode = 10118
)

// makeStores creates the work queue and the object store unless they exist, and reports whether both are replicated.
func (t *transport) makeStores(ctx context.Context) (replicated bool, err error) {
	queue, err := t.makeStream(ctx, t.store(), func(ctx context.Context, storage jetstream.StorageType, replicas int) error {
		_, err := t.js.CreateStream(ctx, jetstream.StreamConfig{
			Name: t.store(), Subjects: []string{t.jobSubject("*")},
			Retention: jetstream.WorkQueuePolicy, MaxAge: jobTTL, Storage: storage, Replicas: replicas,
		})
		return err
	})
	if err != nil {
		return false, err
	}
	objects, err := t.makeStream(ctx, t.objectStream(), func(ctx context.Context, storage jetstream.StorageType, replicas int) error {
		_, err := t.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: t.store(), TTL: objectTTL, Storage: storage, Replicas: replicas})
		return err
	})
	return min(queue, objects) >= replicas, err
}

// A creator makes a stream of one kind.
type creator func(ctx context.Context, storage jetstream.StorageType, replicas int) error

// makeStream makes a stream, or adds to the replicas of one that has too few. It returns how many there are.
func (t *transport) makeStream(ctx context.Context, name string, create creator) (copies int, err error) {
	err = t.retry(ctx, func(ctx context.Context) error {
		stream, err := t.js.Stream(ctx, name)
		switch {
		case errors.Is(err, jetstream.ErrStreamNotFound):
			copies, err = createMostDurable(ctx, create)
			return err
		case errors.Is(err, nats.ErrNoResponders) && t.conn.ConnectedClusterName() == "" && t.conn.IsConnected(),
			errors.Is(err, jetstream.ErrJetStreamNotEnabled), errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount):
			return permanentError{errors.New("it is not turned on for this account; add it to the server's settings")}
		case err != nil:
			return err
		}
		config := stream.CachedInfo().Config
		if copies = config.Replicas; copies < replicas && t.conn.ConnectedClusterName() != "" {
			config.Replicas = replicas
			if _, err := t.js.UpdateStream(ctx, config); err == nil {
				copies = replicas
			}
		}
		return nil
	})
	return copies, err
}

// createMostDurable tries each kind of stream, the most durable first, since a server does not say which it has room and peers for.
func createMostDurable(ctx context.Context, create creator) (copies int, err error) {
	var onFile error
	for _, copies := range []int{replicas, 1} {
		for _, storage := range []jetstream.StorageType{jetstream.FileStorage, jetstream.MemoryStorage} {
			if err = create(ctx, storage, copies); !rejected(err) {
				return copies, err
			}
			if storage == jetstream.FileStorage {
				onFile = err
			}
		}
	}
	return 0, permanentError{onFile}
}

// rejected reports whether the server has definitely refused a request, so that a retry would fail too.
func rejected(err error) bool {
	answer, ok := errors.AsType[*jetstream.APIError](err)
	return ok && answer.ErrorCode != codeNoLeader && answer.ErrorCode != codeStreamOffline &&
		answer.ErrorCode != jetstream.JSErrCodeStreamNameInUse // an earlier try has arrived after all
}
