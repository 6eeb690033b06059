//go:build unix

package remote

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"quench/internal/runner/build"
	"quench/internal/runner/dispatch"
	"quench/internal/settings/params"
)

const (
	secret = "a secret of some length"
	// testPatience is how long a test waits for what must happen. It is generous, since only a failure uses it up.
	testPatience = 2 * time.Minute
)

func TestMain(m *testing.M) {
	if config := os.Getenv(nodeEnv); config != "" {
		beNode(config)
	}
	isLoopback = isNear(isLoopback)
	os.Exit(m.Run())
}

// halfSecond, as the constants of a run, makes the solver take half a second.
var halfSecond = params.Values{"NAP": 0.5}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	for began := time.Now(); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Since(began) > testPatience {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

// startServer starts a NATS server with JetStream on loopback, with more settings in the form of its own file.
func startServer(t *testing.T, settings string) *server.Server {
	t.Helper()
	dir := t.TempDir()
	options := new(server.Options)
	if !strings.Contains(settings, "jetstream") {
		settings += "\njetstream {}"
	}
	if err := options.ProcessConfigString("listen: \"127.0.0.1:-1\"\n" + settings); err != nil {
		t.Fatal(err)
	}
	options.StoreDir, options.NoSigs, options.AuthTimeout, options.TLSTimeout = dir, true, 60, 60
	s := must(server.NewServer(options))
	s.Start()
	t.Cleanup(func() { s.Shutdown(); s.WaitForShutdown() })
	if !s.ReadyForConnections(testPatience) {
		t.Fatal("the server did not start")
	}
	return s
}

func onCluster(url string) Network { return Network{Cluster: url, Queue: DefaultQueue, Secret: secret} }
func direct(address string) Network {
	return Network{Address: address, Queue: DefaultQueue, Secret: secret}
}

// A testLog is a Logger that a test can read.
type testLog struct {
	t    *testing.T
	mu   sync.Mutex
	text string
}

func (d *testLog) log(format string, args ...any) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.t.Logf(time.Now().Format("04:05.0 ")+format, args...)
	d.text += fmt.Sprintf(format, args...) + "\n"
}

func (d *testLog) await(pattern string) {
	d.t.Helper()
	await(d.t, pattern, func() bool {
		d.mu.Lock()
		defer d.mu.Unlock()
		return regexp.MustCompile(pattern).MatchString(d.text)
	})
}

// A testWorker is a worker of a test.
type testWorker struct {
	testLog
	stop func() error
	done chan struct{}
}

func startWorker(t *testing.T, n Network, jobs int) *testWorker {
	ctx, cancel := context.WithCancel(t.Context())
	h := &testWorker{testLog: testLog{t: t}, done: make(chan struct{})}
	var err error
	go func() {
		defer close(h.done)
		err = Work(ctx, n, WorkerOptions{Name: "alpha", Jobs: jobs}, h.log)
	}()
	h.stop = func() error { cancel(); <-h.done; return err }
	t.Cleanup(func() { h.stop() })
	return h
}

// A testCoordinator is a coordinator whose solver repeats its input, and notes each start in a file.
type testCoordinator struct {
	*Coordinator
	testLog
	starts     string
	done, lost atomic.Int64
}

// script returns a Task's Build for a shell script, padded to a size.
func script(t *testing.T, text string, size int) func(context.Context, build.Platform) (build.Program, error) {
	path := filepath.Join(t.TempDir(), "solver")
	err := os.WriteFile(path, append([]byte("#!/bin/sh\n"+text+"\nexit\n"), noise(0, size)...), 0o700)
	return func(context.Context, build.Platform) (build.Program, error) { return build.Program{Path: path}, err }
}

func noise(seed byte, size int) []byte {
	data := make([]byte, size)
	rand.NewChaCha8([32]byte{seed}).Read(data)
	return data
}

func startCoordinator(t *testing.T, n Network, solverSize int, change ...func(*Task)) *testCoordinator {
	t.Helper()
	j := &testCoordinator{testLog: testLog{t: t}, starts: filepath.Join(t.TempDir(), "starts")}
	task := Task{Dir: t.TempDir(), Build: script(t, fmt.Sprintf("echo >>'%s'; eval $QUENCH_VALUES; sleep ${NAP:-0}; cat", j.starts), solverSize)}
	for _, f := range change {
		f(&task)
	}
	var err error
	if j.Coordinator, err = Coordinate(context.Background(), n, task, j.testLog.log); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(j.Close)
	return j
}

// run has workers repeat so many inputs of a size, until each has come back whole.
// It fails the test if the solver was started for any but those and the runs that were declared lost.
func (j *testCoordinator) run(runs, size int, constants ...params.Values) {
	ctx, cancel := context.WithTimeout(context.Background(), testPatience)
	values := make(params.Values)
	for _, more := range constants {
		maps.Copy(values, more)
	}
	var slots sync.WaitGroup
	todo := make(chan int, runs)
	for i := range runs {
		todo <- i
	}
	fill := func(w dispatch.Worker) {
		for !w.Gone() && ctx.Err() == nil {
			select {
			case i := <-todo:
				input := noise(byte(i), size)
				exit, err := w.Solve(ctx, dispatch.Job{Test: input, Constants: values, Limit: testPatience})
				if errors.Is(err, dispatch.ErrLost) {
					j.lost.Add(1)
					todo <- i
				} else if err != nil || !bytes.Equal(exit.Stdout, input) {
					j.t.Errorf("run %d: %d bytes came back of %d: %v %s", i, len(exit.Stdout), size, err, exit.Stderr)
					cancel()
				} else if j.done.Add(1) == int64(runs) {
					cancel()
				}
			case <-ctx.Done():
			}
		}
	}
	for ctx.Err() == nil {
		select {
		case w := <-j.Joining():
			for range w.Slots() {
				slots.Go(func() { fill(w) })
			}
		case <-ctx.Done():
		}
	}
	cancel()
	slots.Wait()
	starts, _ := os.ReadFile(j.starts)
	if done, lost := int(j.done.Load()), int(j.lost.Load()); done != runs || len(starts) < runs || len(starts) > runs+lost {
		j.t.Errorf("of %d runs, %d were done and %d lost, with %d starts", runs, done, lost, len(starts))
	}
}
