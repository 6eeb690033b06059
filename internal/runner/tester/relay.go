package tester

import (
	"cmp"
	"context"
	"os"
	"sync"
	"time"

	"quench/internal/runner/process"
)

// A relay copies between a Topcoder tester and its solver. Such a tester prints no answer, so the relay keeps
// what the solver writes. And it counts only its waits for the solver, so the relay keeps a chess clock:
// the time up to each write of the solver's is the solver's, and the time up to each of the tester's is not.
type relay struct {
	limit time.Duration // 0 is none
	stop  func()        // stops the solver

	mu      sync.Mutex
	last    time.Time // of the last write by either side
	used    time.Duration
	answer  []byte
	room    int64 // the answer's largest size
	flooded bool
}

// exec is process.ExecOn through the relay. The exit's Time is the chess clock's, and its Stdout the answer.
// Idle is how long the solver lived on after the last write, which may or may not have been a wait for it.
// The relay has no limit on that: a solver that hangs is stopped with the tester.
func (r *relay) exec(ctx context.Context, solver process.Command, stdin, stdout *os.File) (exit process.Exit, idle time.Duration, err error) {
	r.room = cmp.Or(solver.OutputLimit, process.MaxOutput)
	solverIn, toSolver, err := os.Pipe()
	if err != nil {
		return exit, 0, err
	}
	defer solverIn.Close()
	defer toSolver.Close()
	fromSolver, solverOut, err := os.Pipe()
	if err != nil {
		return exit, 0, err
	}
	ctx, r.stop = context.WithCancel(ctx)
	defer r.stop()
	r.limit, r.last, solver.Limit = solver.Limit, time.Now(), 0

	go func() { // this ends when the tester next writes, or ends
		defer toSolver.Close()
		r.copy(toSolver, stdin, false)
	}()
	var replies sync.WaitGroup
	replies.Go(func() {
		defer fromSolver.Close()
		r.copy(stdout, fromSolver, true)
	})
	exit, err = process.ExecOn(ctx, solver, solverIn, solverOut)
	solverOut.Close()
	replies.Wait()

	r.mu.Lock()
	defer r.mu.Unlock()
	exit.Time, exit.Stdout, exit.Flooded = r.used, r.answer, r.flooded
	return exit, time.Since(r.last), err
}

// copy passes on one side's writes until either end is closed.
func (r *relay) copy(to, from *os.File, bySolver bool) {
	buffer := make([]byte, 64<<10)
	for {
		n, err := from.Read(buffer)
		if err != nil {
			return
		}
		r.punch(bySolver, buffer[:n])
		if _, err := to.Write(buffer[:n]); err != nil {
			return
		}
		r.punch(!bySolver, nil) // a full pipe is the reader's delay
	}
}

// punch ends a stretch of time. If that was the solver's, it counts, and written is added to the answer.
func (r *relay) punch(solvers bool, written []byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	now := time.Now()
	if solvers {
		r.used += now.Sub(r.last)
		if r.flooded = r.flooded || int64(len(r.answer)+len(written)) > r.room; !r.flooded {
			r.answer = append(r.answer, written...)
		}
	}
	r.last = now
	if r.flooded || r.limit > 0 && r.used > process.WithMargin(r.limit) {
		r.stop()
	}
}
