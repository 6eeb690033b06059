package process

import (
	"io"
	"os"
	"time"
)

// A pipe copies one output of a program to a writer. The pipes of os/exec would not do: with them, Wait
// returns only when the last descendant has closed the output, and not when the program ends.
type pipe struct {
	r, w   *os.File
	copied chan struct{}
}

func openPipes(sinks ...io.Writer) ([]pipe, error) {
	var pipes []pipe
	for _, sink := range sinks {
		r, w, err := os.Pipe()
		if err != nil {
			for _, p := range pipes {
				p.finish()
			}
			return nil, err
		}
		p := pipe{r, w, make(chan struct{})}
		go func() {
			defer close(p.copied)
			io.Copy(sink, r) // the sinks never fail, and a read fails only once finish has given up
		}()
		pipes = append(pipes, p)
	}
	return pipes, nil
}

// finish waits until the sink has everything.
func (p pipe) finish() {
	p.w.Close()
	select {
	case <-p.copied:
	case <-time.After(drainTime):
	}
	p.r.Close()
	<-p.copied
}

// A limitedBuffer keeps an output up to its limit, and calls full if there is more.
type limitedBuffer struct {
	data    []byte
	limit   int64
	flooded bool
	full    func()
}

func (b *limitedBuffer) Write(p []byte) (int, error) {
	if b.flooded || int64(len(b.data)+len(p)) > b.limit {
		b.flooded, b.data = true, nil
		b.full()
	} else {
		b.data = append(b.data, p...)
	}
	return len(p), nil
}
