package remote

import (
	"context"
	"crypto/aes"
	"crypto/cipher"
	"crypto/pbkdf2"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// keys are what the secret turns into. Neither gives away the other, nor the secret.
type keys struct {
	pass   string // lets a client into the embedded server
	cipher cipher.AEAD
}

func deriveKeys(secret string) (*keys, error) {
	key, err := pbkdf2.Key(sha256.New, strings.TrimSpace(secret), []byte("quench workers"), 10_000, 64)
	if err != nil {
		return nil, err
	}
	block, err := aes.NewCipher(key[:32])
	if err != nil {
		return nil, err
	}
	aead, err := cipher.NewGCMWithRandomNonce(block)
	return &keys{hex.EncodeToString(key[32:]), aead}, err
}

var errForeign = errors.New("a message was sealed with another secret")

// A wire carries sealed messages on one queue.
type wire struct {
	conn   *nats.Conn
	js     jetstream.JetStream
	keys   *keys
	queue  string
	window *window

	mu   sync.Mutex
	link context.Context // ends at the next cut
	cut  context.CancelFunc
}

func newWire(conn *nats.Conn, k *keys, queue string) (*wire, error) {
	js, err := jetstream.New(conn)
	w := &wire{conn: conn, js: js, keys: k, queue: queue, window: newWindow()}
	w.link, w.cut = context.WithCancel(context.Background())
	conn.SetDisconnectErrHandler(func(*nats.Conn, error) {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.cut()
		w.link, w.cut = context.WithCancel(context.Background())
	})
	return w, err
}

// The subjects. Orders go through the stream, and a farewell to all; the rest are requests.
func (w *wire) calls() string                   { return "quench." + w.queue + ".call" }
func (w *wire) pulses(session string) string    { return "quench." + w.queue + ".pulse." + session }
func (w *wire) claims(session string) string    { return "quench." + w.queue + ".claim." + session }
func (w *wire) reports(session string) string   { return "quench." + w.queue + ".report." + session }
func (w *wire) farewells(session string) string { return "quench." + w.queue + ".farewell." + session }
func (w *wire) orders(shift string) string      { return "quench." + w.queue + ".order." + shift }

// store names both the stream and the object store.
func (w *wire) store() string { return "quench-" + w.queue }

// seal makes a message of v. Its subject is part of the seal, so it cannot be played again elsewhere.
func seal[T any](k *keys, subject string, v T) (*nats.Msg, error) {
	plain, err := encode(v)
	return &nats.Msg{Subject: subject, Data: k.cipher.Seal(nil, nil, plain, []byte(subject))}, err
}

// unseal reads a message that seal made.
func unseal[T any](k *keys, subject string, sealed []byte) (v T, err error) {
	plain, err := k.cipher.Open(nil, nil, sealed, []byte(subject))
	if err != nil {
		return v, errForeign
	}
	return decode[T](plain)
}

// ask sends a request once, and reads its answer.
func ask[Answer, Request any](ctx context.Context, w *wire, subject string, request Request) (answer Answer, err error) {
	msg, err := seal(w.keys, subject, request)
	if err != nil {
		return answer, err
	}
	if msg, err = w.conn.RequestMsgWithContext(ctx, msg); err != nil {
		return answer, err
	}
	return unseal[Answer](w.keys, msg.Subject, msg.Data)
}

// serve answers the requests on a subject, one at a time, so handle must not wait.
// One that was sealed with another secret gets an answer that its sender cannot read, and so learns of its mistake.
func serve[Request, Answer any](w *wire, subject string, handle func(Request) Answer) (*nats.Subscription, error) {
	return w.conn.Subscribe(subject, func(msg *nats.Msg) {
		var answer Answer
		if request, err := unseal[Request](w.keys, msg.Subject, msg.Data); err == nil {
			answer = handle(request)
		} else if err != errForeign {
			return
		}
		if reply, err := seal(w.keys, msg.Reply, answer); err == nil && msg.Reply != "" {
			w.conn.PublishMsg(reply) // if this is lost, the sender asks again
		}
	})
}

// attempt bounds one try of a step. It also ends at a cut, after which no answer can come.
func (w *wire) attempt(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	w.mu.Lock()
	defer w.mu.Unlock()
	ctx, cancel := context.WithTimeout(ctx, limit)
	unwatch := context.AfterFunc(w.link, cancel)
	return ctx, func() { unwatch(); cancel() }
}

// persist tries a step until it succeeds, is refused, or has failed for outageTime.
// A try that seems lost may yet have arrived, so the step must do no harm a second time.
func (w *wire) persist(ctx context.Context, step func(context.Context) error) error {
	limit := patience / 2
	for began := time.Now(); ctx.Err() == nil; pause(ctx, retryTime) {
		try, cancel := w.attempt(ctx, limit)
		err := step(try)
		if errors.Is(try.Err(), context.DeadlineExceeded) {
			limit += heartbeat // the link may be slow rather than lossy
		}
		cancel()
		if err == nil || isRefusal(err) {
			return err
		}
		if denial := w.denial(); denial != nil {
			return denial
		}
		if time.Since(began) > outageTime {
			return fmt.Errorf("no success in %v: %w", outageTime, err)
		}
	}
	return context.Cause(ctx)
}

// denial returns a refusal if the server has forbidden a subject, which to a request looks like silence.
func (w *wire) denial() error {
	if err := w.conn.LastError(); errors.Is(err, nats.ErrPermissionViolation) {
		return refusal{fmt.Errorf("%w; the cluster's user needs quench.>, _INBOX.>, $JS.> and $O.>", err)}
	}
	return nil
}

func pause(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}
