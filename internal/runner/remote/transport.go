package remote

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

var errWrongSecret = errors.New("a message was sealed with another secret")

// A transport sends and receives the encrypted messages of one queue.
type transport struct {
	conn   *nats.Conn
	js     jetstream.JetStream
	keys   *keys
	queue  string
	window *window

	mu           sync.Mutex
	connected    context.Context // ends when the connection is next lost
	onDisconnect context.CancelFunc
}

func newTransport(conn *nats.Conn, k *keys, queue string) (*transport, error) {
	js, err := jetstream.New(conn)
	t := &transport{conn: conn, js: js, keys: k, queue: queue, window: newWindow()}
	t.connected, t.onDisconnect = context.WithCancel(context.Background())
	conn.SetDisconnectErrHandler(func(*nats.Conn, error) {
		t.mu.Lock()
		defer t.mu.Unlock()
		t.onDisconnect()
		t.connected, t.onDisconnect = context.WithCancel(context.Background())
	})
	return t, err
}

// A topic is a kind of message between a coordinator and its workers.
type topic string

const (
	heartbeats   topic = "heartbeat"
	blobRequests topic = "blob"
	resultChunks topic = "result"
	shutdowns    topic = "shutdown"
)

func (t *transport) subject(topic topic, id sessionID) string {
	return fmt.Sprintf("quench.%s.%s.%s", t.queue, topic, id)
}

// These two must not change: workers of every protocol discover on the first, and a cluster's existing streams store the second.
func (t *transport) discoverySubject() string { return "quench." + t.queue + ".call" }
func (t *transport) jobSubject(id leaseID) string {
	return "quench." + t.queue + ".order." + string(id)
}

// store names both the stream and the object store.
func (t *transport) store() string { return "quench-" + t.queue }

// seal encodes and encrypts v. The subject is authenticated too, so the message cannot be replayed on another.
func seal[T any](k *keys, subject string, v T) (*nats.Msg, error) {
	plain, err := encode(v)
	return &nats.Msg{Subject: subject, Data: k.cipher.Seal(nil, nil, plain, []byte(subject))}, err
}

// unseal reads a message that seal made.
func unseal[T any](k *keys, subject string, sealed []byte) (v T, err error) {
	plain, err := k.cipher.Open(nil, nil, sealed, []byte(subject))
	if err != nil {
		return v, errWrongSecret
	}
	return decode[T](plain)
}

// request sends a request once, and reads its answer.
func request[Answer, Request any](ctx context.Context, t *transport, subject string, body Request) (answer Answer, err error) {
	msg, err := seal(t.keys, subject, body)
	if err != nil {
		return answer, err
	}
	if msg, err = t.conn.RequestMsgWithContext(ctx, msg); err != nil {
		return answer, err
	}
	return unseal[Answer](t.keys, msg.Subject, msg.Data)
}

// respond answers the requests on a subject, one at a time, so handle must not block.
// A request that was sealed with another secret gets a zero answer. Its sender cannot decrypt that, and so learns that the secrets differ.
func respond[Request, Answer any](t *transport, subject string, handle func(Request) Answer) (*nats.Subscription, error) {
	return t.conn.Subscribe(subject, func(msg *nats.Msg) {
		var answer Answer
		if body, err := unseal[Request](t.keys, msg.Subject, msg.Data); err == nil {
			answer = handle(body)
		} else if err != errWrongSecret {
			return
		}
		if reply, err := seal(t.keys, msg.Reply, answer); err == nil && msg.Reply != "" {
			t.conn.PublishMsg(reply) // if this is lost, the sender asks again
		}
	})
}

// attempt returns the context for one try of a step. It ends after limit, or when the connection is lost.
func (t *transport) attempt(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	t.mu.Lock()
	defer t.mu.Unlock()
	ctx, cancel := context.WithTimeout(ctx, limit)
	unwatch := context.AfterFunc(t.connected, cancel)
	return ctx, func() { unwatch(); cancel() }
}

// retry repeats a step until it succeeds, returns a permanentError, or has failed for maxOutage.
// A try that timed out may still have taken effect, so the step must be idempotent.
func (t *transport) retry(ctx context.Context, step func(context.Context) error) error {
	limit := leaseTimeout / 2
	for began := time.Now(); ctx.Err() == nil; pause(ctx, retryInterval) {
		try, cancel := t.attempt(ctx, limit)
		err := step(try)
		if errors.Is(try.Err(), context.DeadlineExceeded) {
			limit += heartbeatInterval // the link may be slow rather than lossy
		}
		cancel()
		if err == nil || isPermanent(err) {
			return err
		}
		if isFull(err) {
			return storageFull(err)
		}
		if denied := t.permissionError(); denied != nil {
			return denied
		}
		if time.Since(began) > maxOutage {
			return fmt.Errorf("no success in %v: %w", maxOutage, err)
		}
	}
	return context.Cause(ctx)
}

// permissionError returns a permanentError if the server has forbidden a subject. A request on such a subject only times out.
func (t *transport) permissionError() error {
	if err := t.conn.LastError(); errors.Is(err, nats.ErrPermissionViolation) {
		return permanentError{fmt.Errorf("%w; the cluster's user needs quench.>, _INBOX.>, $JS.> and $O.>", err)}
	}
	return nil
}

func pause(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}
