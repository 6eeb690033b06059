package remote

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// Package jetstream's Put and Get send a whole object at once, restart after a disconnection, and may then
// block past the end of their context. So this file transfers objects a chunk at a time, in the same layout.

// A digest is the SHA-256 of some bytes, in hexadecimal. A keyed one names an object.
type digest string

func digestOf(data []byte) digest { return digest(fmt.Sprintf("%x", sha256.Sum256(data))) }

func (t *transport) objectStream() string            { return "OBJ_" + t.store() }
func (t *transport) chunkSubject(nuid string) string { return "$O." + t.store() + ".C." + nuid }
func (t *transport) metadataSubject(name digest) string {
	return "$O." + t.store() + ".M." + base64.URLEncoding.EncodeToString([]byte(name))
}

func (t *transport) objectInfo(ctx context.Context, name digest) (*jetstream.ObjectInfo, error) {
	objects, err := t.js.ObjectStore(ctx, t.store())
	if err != nil {
		return nil, err
	}
	return objects.GetInfo(ctx, string(name))
}

// upload stores data, sealed, unless it is there and will stay for some hours. It returns the name of the object.
func (t *transport) upload(ctx context.Context, data []byte) (digest, error) {
	name, fresh := t.keys.objectName(data), false
	err := t.retry(ctx, func(ctx context.Context) error {
		info, err := t.objectInfo(ctx, name)
		if errors.Is(err, jetstream.ErrObjectNotFound) {
			return nil
		}
		fresh = err == nil && time.Since(info.ModTime) < objectTTL/2
		return err
	})
	if err != nil || fresh {
		return name, err
	}
	data = t.keys.cipher.Seal(nil, nil, data, []byte(name))
	if err := t.makeRoom(ctx, len(data)); err != nil {
		return name, err
	}
	hash, size := sha256.New(), t.chunkSize()
	hash.Write(data)
	info := jetstream.ObjectInfo{
		ObjectMeta: jetstream.ObjectMeta{Name: string(name), Opts: &jetstream.ObjectMetaOptions{ChunkSize: uint32(size)}},
		Bucket:     t.store(), NUID: rand.Text(), Size: uint64(len(data)), Digest: jetstream.GetObjectDigestValue(hash),
	}
	for chunk := range slices.Chunk(data, size) {
		info.Chunks++
		// The server drops a second message with the same ID, which makes retries safe.
		header := nats.Header{jetstream.MsgIDHeader: {fmt.Sprint(info.NUID, info.Chunks)}}
		if err := t.publish(ctx, &nats.Msg{Subject: t.chunkSubject(info.NUID), Header: header, Data: chunk}); err != nil {
			return name, err
		}
	}
	record, err := json.Marshal(info)
	if err != nil {
		return name, err
	}
	header := nats.Header{jetstream.MsgRollup: {jetstream.MsgRollupSubject}}
	return name, t.publish(ctx, &nats.Msg{Subject: t.metadataSubject(name), Header: header, Data: record})
}

// publish stores a message in the stream that has its subject.
func (t *transport) publish(ctx context.Context, msg *nats.Msg) error {
	return t.retry(ctx, func(ctx context.Context) error {
		_, err := t.js.PublishMsg(ctx, msg)
		return err
	})
}

// A partialObject is the part of an object that has arrived. It can resume on another transport.
type partialObject struct {
	nuid   string // tells one upload of the object from another
	last   uint64 // the sequence number of the last chunk
	sealed []byte
	data   []byte // nil until all has arrived
}

// finish gets the rest of the object, and unseals it, which checks that it is the one that was asked for.
func (d *partialObject) finish(ctx context.Context, t *transport, name digest) ([]byte, error) {
	if d.data != nil {
		return d.data, nil
	}
	var info *jetstream.ObjectInfo
	var stream jetstream.Stream
	err := t.retry(ctx, func(ctx context.Context) (err error) {
		if info, err = t.objectInfo(ctx, name); err == nil {
			stream, err = t.js.Stream(ctx, t.objectStream())
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if d.nuid != info.NUID {
		*d = partialObject{nuid: info.NUID}
	}
	for uint64(len(d.sealed)) < info.Size {
		err := t.retry(ctx, func(ctx context.Context) error {
			chunk, err := stream.GetMsg(ctx, d.last+1, jetstream.WithGetMsgSubject(t.chunkSubject(d.nuid)))
			if err == nil {
				d.last, d.sealed = chunk.Sequence, append(d.sealed, chunk.Data...)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	if d.data, err = t.keys.cipher.Open(nil, nil, d.sealed, []byte(name)); err != nil {
		return nil, permanentError{errors.New("a file in the object store is not the one that the coordinator put there; find out who else can write to it")}
	}
	d.sealed = nil
	return d.data, nil
}
