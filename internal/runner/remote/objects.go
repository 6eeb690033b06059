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

// Package jetstream's Put and Get send a whole object at once, start again after a cut, and may then
// wait past the end of their context. So objects are moved here, a chunk at a time, in the same layout.

// A digest is the SHA-256 of some bytes, in hexadecimal. It is the name of their object.
type digest string

func digestOf(data []byte) digest { return digest(fmt.Sprintf("%x", sha256.Sum256(data))) }

func (w *wire) objectStream() string      { return "OBJ_" + w.store() }
func (w *wire) chunks(nuid string) string { return "$O." + w.store() + ".C." + nuid }
func (w *wire) metadata(name digest) string {
	return "$O." + w.store() + ".M." + base64.URLEncoding.EncodeToString([]byte(name))
}

func (w *wire) objectInfo(ctx context.Context, name digest) (*jetstream.ObjectInfo, error) {
	objects, err := w.js.ObjectStore(ctx, w.store())
	if err != nil {
		return nil, err
	}
	return objects.GetInfo(ctx, string(name))
}

// upload stores data under its digest, unless it is there and will stay for some hours.
func (w *wire) upload(ctx context.Context, data []byte) (digest, error) {
	name, fresh := digestOf(data), false
	err := w.persist(ctx, func(ctx context.Context) error {
		info, err := w.objectInfo(ctx, name)
		if errors.Is(err, jetstream.ErrObjectNotFound) {
			return nil
		}
		fresh = err == nil && time.Since(info.ModTime) < keepTime/2
		return err
	})
	if err != nil || fresh {
		return name, err
	}
	hash, size := sha256.New(), w.pieceSize()
	hash.Write(data)
	info := jetstream.ObjectInfo{
		ObjectMeta: jetstream.ObjectMeta{Name: string(name), Opts: &jetstream.ObjectMetaOptions{ChunkSize: uint32(size)}},
		Bucket:     w.store(), NUID: rand.Text(), Size: uint64(len(data)), Digest: jetstream.GetObjectDigestValue(hash),
	}
	for chunk := range slices.Chunk(data, size) {
		info.Chunks++
		// By this the server knows a chunk that comes twice.
		header := nats.Header{jetstream.MsgIDHeader: {fmt.Sprint(info.NUID, info.Chunks)}}
		if err := w.deposit(ctx, &nats.Msg{Subject: w.chunks(info.NUID), Header: header, Data: chunk}); err != nil {
			return name, err
		}
	}
	record, err := json.Marshal(info)
	if err != nil {
		return name, err
	}
	header := nats.Header{jetstream.MsgRollup: {jetstream.MsgRollupSubject}}
	return name, w.deposit(ctx, &nats.Msg{Subject: w.metadata(name), Header: header, Data: record})
}

// deposit puts a message in the stream that takes its subject.
func (w *wire) deposit(ctx context.Context, msg *nats.Msg) error {
	return w.persist(ctx, func(ctx context.Context) error {
		_, err := w.js.PublishMsg(ctx, msg)
		return err
	})
}

// A download is as much of an object as has come. It can go on over another wire.
type download struct {
	nuid string // tells one upload of the object from another
	last uint64 // the sequence number of the last chunk
	data []byte
}

// finish gets the rest of the object, and checks that it is the one that was asked for.
func (d *download) finish(ctx context.Context, w *wire, name digest) ([]byte, error) {
	if digestOf(d.data) == name {
		return d.data, nil
	}
	var info *jetstream.ObjectInfo
	var stream jetstream.Stream
	err := w.persist(ctx, func(ctx context.Context) (err error) {
		if info, err = w.objectInfo(ctx, name); err == nil {
			stream, err = w.js.Stream(ctx, w.objectStream())
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if d.nuid != info.NUID {
		*d = download{nuid: info.NUID}
	}
	for uint64(len(d.data)) < info.Size {
		err := w.persist(ctx, func(ctx context.Context) error {
			chunk, err := stream.GetMsg(ctx, d.last+1, jetstream.WithGetMsgSubject(w.chunks(d.nuid)))
			if err == nil {
				d.last, d.data = chunk.Sequence, append(d.data, chunk.Data...)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	if digestOf(d.data) != name {
		return nil, refusal{errors.New("a file in the object store is not the one that the coordinator put there; find out who else can write to it")}
	}
	return d.data, nil
}
