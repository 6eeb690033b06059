package remote

import (
	"bytes"
	"context"
	"crypto/aes"
	"crypto/cipher"
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"quench/pkg/run"
)

// protocol is the version of the messages below.
const protocol = 1

// An offer is a coordinator's answer to a worker's call.
type offer struct {
	Protocol int
	Session  string // new each time that a coordinator starts
}

// A pulse begins a shift, and then renews it.
type pulse struct {
	Shift    string
	Process  string // the same over all of a worker's shifts
	Name     string
	Slots    int
	Platform run.Platform
	Ready    bool // the worker has the program, and is reading its queue
	Leaving  bool
}

// Terms answer a pulse. With no field set, they ask the worker to wait.
type terms struct {
	Program string // its hash
	Limit   time.Duration
	Over    bool   // the shift has ended
	Refusal string // why this worker cannot be used
}

// An order is one run.
type order struct {
	ID    int
	Input []byte
	Env   []string
}

// A report is how an order went.
type report struct {
	ID   int
	Exit run.Exit
}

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

// objectHeader marks a message whose body was too large for NATS, and names the object that holds it.
const objectHeader = "Quench-Object"

// A wire carries sealed messages on one queue.
type wire struct {
	conn  *nats.Conn
	js    jetstream.JetStream
	keys  *keys
	queue string
}

func newWire(conn *nats.Conn, k *keys, queue string) (*wire, error) {
	js, err := jetstream.New(conn)
	return &wire{conn, js, k, queue}, err
}

// The subjects. Orders go through the stream; the rest are requests.
func (w *wire) calls() string                 { return "quench." + w.queue + ".call" }
func (w *wire) pulses(session string) string  { return "quench." + w.queue + ".pulse." + session }
func (w *wire) reports(session string) string { return "quench." + w.queue + ".report." + session }
func (w *wire) orders(shift string) string    { return "quench." + w.queue + ".order." + shift }

// store names both the stream and the object store.
func (w *wire) store() string { return "quench-" + w.queue }

// put stores an object, in pieces that the server takes.
func (w *wire) put(ctx context.Context, objects jetstream.ObjectStore, name string, data []byte) error {
	options := &jetstream.ObjectMetaOptions{ChunkSize: uint32(min(w.conn.MaxPayload()/2, 128<<10))}
	_, err := objects.Put(ctx, jetstream.ObjectMeta{Name: name, Opts: options}, bytes.NewReader(data))
	return err
}

// seal makes a message of v. Its subject is part of the seal, so it cannot be played again elsewhere.
func seal[T any](ctx context.Context, w *wire, subject string, v T) (*nats.Msg, error) {
	plain, err := json.Marshal(v)
	if err != nil {
		return nil, err
	}
	msg := nats.NewMsg(subject)
	msg.Data = w.keys.cipher.Seal(nil, nil, plain, []byte(subject))
	if int64(len(msg.Data)) < w.conn.MaxPayload()*3/4 {
		return msg, nil
	}
	objects, err := w.js.ObjectStore(ctx, w.store())
	if err != nil {
		return nil, err
	}
	name := rand.Text()
	err = w.put(ctx, objects, name, msg.Data)
	msg.Data = nil
	msg.Header.Set(objectHeader, name)
	return msg, err
}

// unseal reads a message that seal made.
func unseal[T any](ctx context.Context, w *wire, msg *nats.Msg) (v T, err error) {
	sealed := msg.Data
	var objects jetstream.ObjectStore
	name := msg.Header.Get(objectHeader)
	if name != "" {
		if objects, err = w.js.ObjectStore(ctx, w.store()); err != nil {
			return v, err
		}
		if sealed, err = objects.GetBytes(ctx, name); err != nil {
			return v, err
		}
	}
	plain, err := w.keys.cipher.Open(nil, nil, sealed, []byte(msg.Subject))
	if err != nil {
		return v, errForeign
	}
	if name != "" {
		objects.Delete(ctx, name) // if this fails, it expires
	}
	return v, json.Unmarshal(plain, &v)
}

// ask sends a request and reads its answer.
func ask[Answer, Request any](ctx context.Context, w *wire, subject string, request Request, limit time.Duration) (answer Answer, err error) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	msg, err := seal(ctx, w, subject, request)
	if err != nil {
		return answer, err
	}
	if msg, err = w.conn.RequestMsgWithContext(ctx, msg); err != nil {
		return answer, err
	}
	return unseal[Answer](ctx, w, msg)
}

// serve answers the requests on a subject, each on a goroutine of its own.
// One that was sealed with another secret gets an answer that its sender cannot read, and so learns of its mistake.
func serve[Request, Answer any](ctx context.Context, w *wire, subject string, handle func(Request) Answer) error {
	_, err := w.conn.Subscribe(subject, func(msg *nats.Msg) {
		go func() {
			ctx, cancel := context.WithTimeout(ctx, transferTime)
			defer cancel()
			var answer Answer
			if request, err := unseal[Request](ctx, w, msg); err == nil {
				answer = handle(request)
			} else if err != errForeign {
				return
			}
			if reply, err := seal(ctx, w, msg.Reply, answer); err == nil {
				w.conn.PublishMsg(reply) // if this is lost, the sender times out
			}
		}()
	})
	return err
}
