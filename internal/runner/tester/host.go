package tester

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

	"quench/internal/results/result"
	"quench/internal/runner/process"
	"quench/internal/runner/tester/internal/shim"
)

// graceTime is how long a solver may go on after the tester has killed its shim or ended, to print its figures.
// Likewise, a solver's failure counts as a crash only if the tester has not killed its shim within this time.
const graceTime = 250 * time.Millisecond

// A host runs the solver for each shim that one tester starts.
type host struct {
	solver   process.Command
	shimPath string // the path that the tester is given
	late     func() // called when a run is late or floods, since the tester may be waiting for ever
	clocked  bool   // the solver is timed by a chessClock
	records  bool   // its dialogue is wanted
	listener listener
	tasks    sync.WaitGroup

	awaitsExit bool // as in Tester

	mu    sync.Mutex
	exits []process.Exit
	idle  time.Duration // the longest, as chessClock.exec returns it
	err   error

	dialogue result.Dialogue // of every start, in the order of their ends
	messages int             // of the start that had most
}

// listen makes a shim in dir, and serves it until finish.
func (h *host) listen(ctx context.Context, dir string) (err error) {
	if h.shimPath, err = placeShim(dir); err != nil {
		return err
	}
	if h.listener, err = listenAt(filepath.Join(dir, shim.Socket)); err != nil {
		return err
	}
	h.tasks.Go(func() {
		for {
			conn, err := h.listener.Accept()
			if err != nil {
				return
			}
			h.tasks.Go(func() { h.serve(ctx, conn) })
		}
	})
	return nil
}

// finish returns the solver's runs once all have ended. The tester must have ended.
func (h *host) finish() ([]process.Exit, error) {
	h.listener.Close()
	h.tasks.Wait()
	return h.exits, h.err
}

func (h *host) serve(ctx context.Context, conn net.Conn) {
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	exit, err := h.runFor(ctx, conn)
	h.mu.Lock()
	defer h.mu.Unlock()
	switch {
	case err == nil:
		h.exits = append(h.exits, exit)
	case !errors.Is(err, io.EOF): // EOF is a shim that was killed before it had sent its request
		h.err = err
	}
}

// runFor runs the solver in the place of the shim at the other end of conn.
func (h *host) runFor(ctx context.Context, conn net.Conn) (process.Exit, error) {
	stdin, stdout, err := h.listener.receiveStreams(conn)
	if err != nil {
		return process.Exit{}, err
	}
	// These stay open until the verdict. The tester then cannot see the solver's end,
	// so if it kills the shim meanwhile, that is its own decision and no reaction to a crash.
	defer stdin.Close()
	defer stdout.Close()
	solver, err := h.readRequest(conn)
	if err != nil {
		return process.Exit{}, err
	}

	running, stop := context.WithCancel(ctx)
	defer stop()
	began := time.Now()
	dropped := make(chan time.Duration, 1) // when the tester ended the shim, or itself
	go func() {
		conn.Read(make([]byte, 1))
		dropped <- time.Since(began)
		time.AfterFunc(graceTime, stop)
	}()
	exit, err := h.exec(running, solver, stdin, stdout)
	if err != nil {
		return process.Exit{}, err
	}
	if exit.Failure != "" && !exit.Late && !h.awaitsExit || len(dropped) > 0 {
		select {
		case after := <-dropped:
			exit.Failure, exit.Time = "", min(exit.Time, after)
			exit.Late = solver.Limit > 0 && exit.Time > solver.Limit
		case <-time.After(graceTime):
		}
	}
	if exit.Late || exit.Flooded {
		h.late()
	}
	conn.Write([]byte{exit.Code})
	return exit, nil
}

// exec runs the solver on the tester's streams.
func (h *host) exec(ctx context.Context, solver process.Command, stdin, stdout *os.File) (process.Exit, error) {
	rec := h.record()
	defer h.keep(rec)
	switch {
	case !h.clocked && rec == nil:
		return process.ExecOn(ctx, solver, stdin, stdout)
	case !h.clocked:
		return relay{hear: rec.add}.exec(ctx, solver, stdin, stdout)
	}
	exit, idle, err := new(chessClock).exec(ctx, solver, stdin, stdout, rec)
	exit.Late = solver.Limit > 0 && exit.Time > solver.Limit
	h.mu.Lock()
	defer h.mu.Unlock()
	h.idle = max(h.idle, idle)
	return exit, err
}

// record begins the recording of one start of the solver, or returns nil.
func (h *host) record() *recording {
	if !h.records {
		return nil
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	return &recording{dialogue: result.NewDialogue(), room: max(result.MaxDialogue-len(h.dialogue), 0)}
}

func (h *host) keep(rec *recording) {
	if rec == nil {
		return
	}
	dialogue, messages := rec.close()
	h.mu.Lock()
	defer h.mu.Unlock()
	h.dialogue, h.messages = append(h.dialogue, dialogue...), max(h.messages, messages)
}

// readRequest returns the solver's command with the arguments and variables that the tester gave the shim.
// The run's own variables come last, so they hold even if the tester passes none on.
func (h *host) readRequest(conn io.Reader) (process.Command, error) {
	var args, env []string
	for r := bufio.NewReader(conn); ; {
		word, err := r.ReadString(0)
		if err != nil {
			return process.Command{}, err
		}
		switch word = word[:len(word)-1]; {
		case word == "":
			solver := h.solver
			solver.Args, solver.Env = slices.Concat(solver.Args, args), slices.Concat(env, solver.Env)
			return solver, nil
		case word[0] == 'a':
			args = append(args, word[1:])
		case strings.HasPrefix(word, "ePWD="): // the solver runs elsewhere
		case h.solver.Sealed && slices.Contains(os.Environ(), word[1:]): // the tester only inherited it
		case !strings.HasPrefix(word, "e"+shim.SocketEnv):
			env = append(env, word[1:])
		}
	}
}
