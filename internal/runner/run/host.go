package run

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"quench/internal/runner/run/internal/standin"
)

// lastWordsTime is how long a solver may go on once its tester has let go of it, to print its figures and end.
// It is also how long a tester has to let go of a solver that has failed, before that counts as a crash.
const lastWordsTime = 250 * time.Millisecond

// A host runs the solver for each stand-in that one tester starts.
type host struct {
	solver   Command
	standIn  string // the path that the tester is given
	late     func() // called when a run is late, since the tester may be waiting for ever
	listener *net.UnixListener
	tasks    sync.WaitGroup

	mu    sync.Mutex
	exits []Exit
	err   error
}

// listen makes a stand-in in dir, and serves it until finish.
func (h *host) listen(ctx context.Context, dir string) (err error) {
	if h.standIn, err = placeStandIn(dir); err != nil {
		return err
	}
	if h.listener, err = net.ListenUnix("unix", &net.UnixAddr{Name: filepath.Join(dir, standin.Socket)}); err != nil {
		return err
	}
	h.tasks.Go(func() {
		for {
			conn, err := h.listener.AcceptUnix()
			if err != nil {
				return
			}
			h.tasks.Go(func() { h.serve(ctx, conn) })
		}
	})
	return nil
}

// finish returns the solver's runs once all have ended. The tester must have ended.
func (h *host) finish() ([]Exit, error) {
	h.listener.Close()
	h.tasks.Wait()
	return h.exits, h.err
}

func (h *host) serve(ctx context.Context, conn *net.UnixConn) {
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	exit, err := h.runFor(ctx, conn)
	h.mu.Lock()
	defer h.mu.Unlock()
	switch {
	case err == nil:
		h.exits = append(h.exits, exit)
	case !errors.Is(err, io.EOF): // which is a stand-in that was stopped before it had asked
		h.err = err
	}
}

// runFor runs the solver in the place of the stand-in at the other end of conn.
func (h *host) runFor(ctx context.Context, conn *net.UnixConn) (Exit, error) {
	stdin, stdout, err := receiveStreams(conn)
	if err != nil {
		return Exit{}, err
	}
	// While these are open the tester cannot notice the solver's end, so whatever it does meanwhile is its own doing.
	defer stdin.Close()
	defer stdout.Close()
	solver, err := h.readRequest(conn)
	if err != nil {
		return Exit{}, err
	}

	running, stop := context.WithCancel(ctx)
	defer stop()
	began := time.Now()
	dropped := make(chan time.Duration, 1) // when the tester ended the stand-in, or itself
	go func() {
		conn.Read(make([]byte, 1))
		dropped <- time.Since(began)
		time.AfterFunc(lastWordsTime, stop)
	}()
	exit, err := launch(running, solver, stdin, stdout)
	if err != nil {
		return Exit{}, err
	}
	if exit.Failure != "" && !exit.Late || len(dropped) > 0 {
		select {
		case after := <-dropped:
			exit.Failure, exit.Time = "", min(exit.Time, after)
			exit.Late = solver.Limit > 0 && exit.Time > solver.Limit
		case <-time.After(lastWordsTime):
		}
	}
	if exit.Late {
		h.late()
	}
	conn.Write([]byte{exit.code})
	return exit, nil
}

// readRequest returns the solver's command with the arguments and variables that the tester gave the stand-in.
// The run's own variables come last, so they hold even if the tester passes none on.
func (h *host) readRequest(conn io.Reader) (Command, error) {
	var args, env []string
	for r := bufio.NewReader(conn); ; {
		word, err := r.ReadString(0)
		if err != nil {
			return Command{}, err
		}
		switch word = word[:len(word)-1]; {
		case word == "":
			solver := h.solver
			solver.Args, solver.Env = slices.Concat(solver.Args, args), slices.Concat(env, solver.Env)
			return solver, nil
		case word[0] == 'a':
			args = append(args, word[1:])
		case strings.HasPrefix(word, "ePWD="): // the solver runs elsewhere
		case !strings.HasPrefix(word, "e"+standin.SocketEnv):
			env = append(env, word[1:])
		}
	}
}

// exitCode returns how a process ended as one byte, which is 0 only for success.
func exitCode(state *os.ProcessState) byte {
	if code := state.ExitCode(); code == 0 || code > 0 && byte(code) != 0 {
		return byte(code)
	}
	return 255
}
