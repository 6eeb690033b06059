package remote

import (
	"context"
	"sync"
	"time"
)

const (
	// maxChunk takes an eighth of a second at 2 Mbit/s.
	maxChunk = 32 << 10
	// maxWindow fills 80 Mbit/s over a round trip of 50 ms, and drains within leaseTimeout if the link falls to 1 Mbit/s.
	maxWindow = 16
	// tolerableDelay is the queueing delay that chunks may cause, and so the most that a heartbeat should wait.
	tolerableDelay = 750 * time.Millisecond
)

// chunkSize leaves room within the server's message limit for the encryption and the other fields.
func (t *transport) chunkSize() int {
	return int(max(min(t.conn.MaxPayload()/2, maxChunk), 1))
}

// inChunks transfers total bytes by calling move for each chunk, several at once. It retries each until it succeeds.
func (t *transport) inChunks(ctx context.Context, total int, move func(ctx context.Context, from, to int) error) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var chunks sync.WaitGroup
	for from, size := 0, t.chunkSize(); from < total && t.window.acquire(ctx); from += size {
		chunks.Go(func() {
			began := time.Now()
			err := t.retry(ctx, func(ctx context.Context) error { return move(ctx, from, min(from+size, total)) })
			t.window.release(time.Since(began))
			if err != nil {
				fail(err)
			}
		})
	}
	chunks.Wait()
	return context.Cause(ctx)
}

// A window is a congestion window: it limits the chunks in flight on one connection. TCP alone would
// let megabytes queue in the buffers of a slow link, and heartbeats would wait behind them.
type window struct {
	tokens chan struct{} // one for each chunk that may start now

	mu   sync.Mutex
	size int
}

func newWindow() *window {
	w := &window{tokens: make(chan struct{}, maxWindow), size: 1}
	w.tokens <- struct{}{}
	return w
}

// acquire waits for a token, and reports whether it got one before ctx ended.
func (w *window) acquire(ctx context.Context) bool {
	select {
	case <-w.tokens:
		return true
	case <-ctx.Done():
		return false
	}
}

// release returns the token of a chunk that took so long. A quick chunk widens the window, and a slow one narrows it.
func (w *window) release(took time.Duration) {
	w.mu.Lock()
	defer w.mu.Unlock()
	switch {
	case took > tolerableDelay && w.size > 1:
		w.size--
		return
	case took < tolerableDelay/2 && w.size < maxWindow && len(w.tokens) == 0:
		w.size++
		w.tokens <- struct{}{}
	}
	w.tokens <- struct{}{}
}
