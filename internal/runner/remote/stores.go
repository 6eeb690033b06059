package remote

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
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
	// firstSize is the size of each store in an account that demands one. It holds some 500 jobs, and the object store grows.
	firstSize = 2 << 20
)

// The codes of nats-server's errors.json that package jetstream has no names for.
const (
	codeNoLeader      jetstream.ErrorCode = 10008
	codeStreamOffline jetstream.ErrorCode = 10118
	codeSizeRequired  jetstream.ErrorCode = 10113
	codeStoreFailed   jetstream.ErrorCode = 10077
)

// codesOfFullness say that the account, the server, its memory or its disk has no room, or that a stream may not be so large.
var codesOfFullness = []jetstream.ErrorCode{10002, 10023, 10028, 10047, 10122}

var errStorageFull = errors.New("JetStream's storage is full")

// isFull reports whether the server has refused a request for want of room.
func isFull(err error) bool {
	answer, ok := errors.AsType[*jetstream.APIError](err)
	return ok && (slices.Contains(codesOfFullness, answer.ErrorCode) ||
		answer.ErrorCode == codeStoreFailed && (strings.Contains(answer.Description, "maximum bytes") || strings.Contains(answer.Description, "no space")))
}

func storageFull(cause error) error {
	return permanentError{fmt.Errorf("%w (%w); delete streams, or raise the limit of the account or the server", errStorageFull, cause)}
}

// makeRoom raises the size of the object store, if it has one, to take a file. An account is charged for the whole size.
func (t *transport) makeRoom(ctx context.Context, size int) error {
	const overhead = 512 // of a stored message, at most
	return t.retry(ctx, func(ctx context.Context) error {
		stream, err := t.js.Stream(ctx, t.objectStream())
		if err != nil {
			return err
		}
		info := stream.CachedInfo()
		needed := int64(info.State.Bytes) + int64(size+(size/t.chunkSize()+4)*overhead)
		if config := info.Config; config.MaxBytes > 0 && config.MaxBytes < needed {
			config.MaxBytes = needed
			_, err = t.js.UpdateStream(ctx, config)
		}
		return err
	})
}

// purgeObjects empties the object store.
func (t *transport) purgeObjects(ctx context.Context) error {
	return t.retry(ctx, func(ctx context.Context) error {
		stream, err := t.js.Stream(ctx, t.objectStream())
		if err != nil {
			return err
		}
		return stream.Purge(ctx)
	})
}

// makeStores creates the work queue and the object store unless they exist, and reports whether both are replicated.
func (t *transport) makeStores(ctx context.Context) (replicated bool, err error) {
	queue, err := t.makeStream(ctx, t.store(), func(ctx context.Context, storage jetstream.StorageType, replicas int, size int64) error {
		_, err := t.js.CreateStream(ctx, jetstream.StreamConfig{
			Name: t.store(), Subjects: []string{t.jobSubject("*")},
			Retention: jetstream.WorkQueuePolicy, MaxAge: jobTTL, Storage: storage, Replicas: replicas, MaxBytes: size,
		})
		return err
	})
	if err != nil {
		return false, err
	}
	objects, err := t.makeStream(ctx, t.objectStream(), func(ctx context.Context, storage jetstream.StorageType, replicas int, size int64) error {
		_, err := t.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: t.store(), TTL: objectTTL, Storage: storage, Replicas: replicas, MaxBytes: size})
		return err
	})
	return min(queue, objects) >= replicas, err
}

// A creator makes a stream of one kind. A size of 0 is no limit.
type creator func(ctx context.Context, storage jetstream.StorageType, replicas int, size int64) error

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
			err = create(ctx, storage, copies, 0)
			if answer, ok := errors.AsType[*jetstream.APIError](err); ok && answer.ErrorCode == codeSizeRequired {
				err = create(ctx, storage, copies, firstSize)
			}
			if !rejected(err) {
				return copies, err
			}
			if storage == jetstream.FileStorage {
				onFile = err
			}
		}
	}
	if isFull(onFile) {
		return 0, storageFull(onFile)
	}
	return 0, permanentError{onFile}
}

// rejected reports whether the server has definitely refused a request, so that a retry would fail too.
func rejected(err error) bool {
	answer, ok := errors.AsType[*jetstream.APIError](err)
	return ok && answer.ErrorCode != codeNoLeader && answer.ErrorCode != codeStreamOffline &&
		answer.ErrorCode != jetstream.JSErrCodeStreamNameInUse // an earlier try has arrived after all
}
