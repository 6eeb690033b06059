package remote

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// keepTime is how long a cluster keeps a file, and orderTime the orders and consumers of a coordinator that was killed.
	keepTime  = 24 * time.Hour
	orderTime = 10 * time.Minute
	// replicas is the fewest that outlast the loss of a node. Two would stop if either did.
	replicas = 3
)

// The codes of nats-server's errors.json that package jetstream has no names for.
const (
	codeNoLeader      jetstream.ErrorCode = 10008
	codeStreamOffline jetstream.ErrorCode = 10118
)

// makeStores makes sure of the work queue and the object store, and reports whether both are replicated.
func (w *wire) makeStores(ctx context.Context) (replicated bool, err error) {
	queue, err := w.makeStream(ctx, w.store(), func(ctx context.Context, storage jetstream.StorageType, replicas int) error {
		_, err := w.js.CreateStream(ctx, jetstream.StreamConfig{
			Name: w.store(), Subjects: []string{w.orders("*")},
			Retention: jetstream.WorkQueuePolicy, MaxAge: orderTime, Storage: storage, Replicas: replicas,
		})
		return err
	})
	if err != nil {
		return false, err
	}
	objects, err := w.makeStream(ctx, w.objectStream(), func(ctx context.Context, storage jetstream.StorageType, replicas int) error {
		_, err := w.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: w.store(), TTL: keepTime, Storage: storage, Replicas: replicas})
		return err
	})
	return min(queue, objects) >= replicas, err
}

// A creator makes a stream of one kind.
type creator func(ctx context.Context, storage jetstream.StorageType, replicas int) error

// makeStream makes a stream, or adds to the replicas of one that has too few. It returns how many there are.
func (w *wire) makeStream(ctx context.Context, name string, create creator) (copies int, err error) {
	err = w.persist(ctx, func(ctx context.Context) error {
		stream, err := w.js.Stream(ctx, name)
		switch {
		case errors.Is(err, jetstream.ErrStreamNotFound):
			copies, err = createSturdiest(ctx, create)
			return err
		case errors.Is(err, nats.ErrNoResponders) && w.conn.ConnectedClusterName() == "" && w.conn.IsConnected(),
			errors.Is(err, jetstream.ErrJetStreamNotEnabled), errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount):
			return refusal{errors.New("it is not turned on for this account; add it to the server's settings")}
		case err != nil:
			return err
		}
		config := stream.CachedInfo().Config
		if copies = config.Replicas; copies < replicas && w.conn.ConnectedClusterName() != "" {
			config.Replicas = replicas
			if _, err := w.js.UpdateStream(ctx, config); err == nil {
				copies = replicas
			}
		}
		return nil
	})
	return copies, err
}

// createSturdiest tries each kind of stream in turn, since a server does not say which it has room and peers for.
func createSturdiest(ctx context.Context, create creator) (copies int, err error) {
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
	return 0, refusal{onFile}
}

// rejected reports whether err is the server's considered answer, and not a passing trouble.
func rejected(err error) bool {
	answer, ok := errors.AsType[*jetstream.APIError](err)
	return ok && answer.ErrorCode != codeNoLeader && answer.ErrorCode != codeStreamOffline &&
		answer.ErrorCode != jetstream.JSErrCodeStreamNameInUse // an earlier try has arrived after all
}
