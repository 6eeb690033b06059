package remote

import (
	"context"
	"sync"
	"time"
)

const (
	// maxPiece takes an eighth of a second at 2 Mbit/s.
	maxPiece = 32 << 10
	// maxWindow fills 80 Mbit/s over a round trip of 50 ms, and drains within patience if that falls to 1.
	maxWindow = 16
	// tolerableDelay is how long pieces may make each other, and so a pulse, wait.
	tolerableDelay = 750 * time.Millisecond
)

// pieceSize leaves room within the server's limit for the seal and the other fields.
func (w *wire) pieceSize() int {
	return int(max(min(w.conn.MaxPayload()/2, maxPiece), 1))
}

// inPieces has move carry each piece of so many bytes, several at once, and each until it has arrived.
func (w *wire) inPieces(ctx context.Context, total int, move func(ctx context.Context, from, to int) error) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var pieces sync.WaitGroup
	for from, size := 0, w.pieceSize(); from < total && w.window.enter(ctx); from += size {
		pieces.Go(func() {
			began := time.Now()
			err := w.persist(ctx, func(ctx context.Context) error { return move(ctx, from, min(from+size, total)) })
			w.window.leave(time.Since(began))
			if err != nil {
				fail(err)
			}
		})
	}
	pieces.Wait()
	return context.Cause(ctx)
}

// A window limits the pieces that are on their way over one connection. TCP alone would let
// megabytes queue in buffers along a slow link, with every pulse behind them.
type window struct {
	places chan struct{} // one for each piece that may start now

	mu   sync.Mutex
	size int
}

func newWindow() *window {
	w := &window{places: make(chan struct{}, maxWindow), size: 1}
	w.places <- struct{}{}
	return w
}

// enter waits for a place, and reports whether it got one before ctx ended.
func (w *window) enter(ctx context.Context) bool {
	select {
	case <-w.places:
		return true
	case <-ctx.Done():
		return false
	}
}

// leave gives back the place of a piece that took so long. A quick piece widens the window, and a slow one narrows it.
func (w *window) leave(took time.Duration) {
	w.mu.Lock()
	defer w.mu.Unlock()
	switch {
	case took > tolerableDelay && w.size > 1:
		w.size--
		return
	case took < tolerableDelay/2 && w.size < maxWindow && len(w.places) == 0:
		w.size++
		w.places <- struct{}{}
	}
	w.places <- struct{}{}
}
