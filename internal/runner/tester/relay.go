package tester

import (
	"cmp"
	"context"
	"io"
	"os"
	"sync"
	"time"

	"quench/internal/results/result"
	"quench/internal/runner/process"
)

// A relay copies between a tester and its solver, and hears all that passes.
type relay struct {
	hear func(from result.Speaker, text []byte) // before the text is passed on
	sent func(from result.Speaker)              // after it; may be nil
}

// exec is process.ExecOn through the relay.
func (r relay) exec(ctx context.Context, solver process.Command, stdin, stdout *os.File) (process.Exit, error) {
	solverIn, toSolver, err := os.Pipe()
	if err != nil {
		return process.Exit{}, err
	}
	defer solverIn.Close()
	defer toSolver.Close()
	fromSolver, solverOut, err := os.Pipe()
	if err != nil {
		return process.Exit{}, err
	}
	if text, isFile := unread(stdin); isFile { // the solver keeps it, since it may ask for its size or map it
		solverIn = stdin
		r.hear(result.Tester, text)
	} else {
		go func() { // this ends when the tester next writes, or ends
			defer toSolver.Close()
			r.copy(toSolver, stdin, result.Tester)
		}()
	}
	replied := make(chan struct{})
	go func() {
		defer close(replied)
		defer fromSolver.Close()
		r.copy(stdout, fromSolver, result.Solver)
	}()
	exit, err := process.ExecOn(ctx, solver, solverIn, solverOut)
	solverOut.Close()
	// A tester that no longer reads must not keep a late solver from being reported.
	var giveUp <-chan time.Time
	if exit.Late || ctx.Err() != nil {
		giveUp = time.After(graceTime)
	}
	select {
	case <-replied:
	case <-giveUp:
	}
	return exit, err
}

// unread returns what is left of a regular file, up to a little more than a dialogue holds, and leaves it unread.
func unread(f *os.File) (text []byte, isFile bool) {
	if info, err := f.Stat(); err != nil || !info.Mode().IsRegular() {
		return nil, false
	}
	offset, err := f.Seek(0, io.SeekCurrent)
	if err == nil {
		text, err = io.ReadAll(io.NewSectionReader(f, offset, result.MaxDialogue+1))
	}
	return text, err == nil
}

// copy passes on one side's writes until either end is closed.
func (r relay) copy(to, from *os.File, speaker result.Speaker) {
	buffer := make([]byte, 64<<10)
	for {
		n, err := from.Read(buffer)
		if err != nil {
			return
		}
		r.hear(speaker, buffer[:n])
		if _, err := to.Write(buffer[:n]); err != nil {
			return
		}
		if r.sent != nil {
			r.sent(speaker)
		}
	}
}

// A chessClock times a solver as Topcoder's tester does, which counts only its waits for the solver: the time up to
// each write of the solver's is the solver's, and the time up to each of the tester's is not.
// Such a tester prints no answer, so the clock also keeps what the solver writes.
type chessClock struct {
	limit time.Duration // 0 is none
	stop  func()        // stops the solver

	mu      sync.Mutex
	last    time.Time // of the last write by either side
	used    time.Duration
	answer  []byte
	room    int64 // the answer's largest size
	flooded bool
}

// exec is process.ExecOn on the clock. The exit's Time is the clock's, and its Stdout the answer.
// Idle is how long the solver lived on after the last write, which may or may not have been a wait for it.
// The clock has no limit on that: a solver that hangs is stopped with the tester.
func (c *chessClock) exec(ctx context.Context, solver process.Command, stdin, stdout *os.File, rec *recording) (exit process.Exit, idle time.Duration, err error) {
	c.room = cmp.Or(solver.OutputLimit, process.MaxOutput)
	ctx, c.stop = context.WithCancel(ctx)
	defer c.stop()
	c.limit, c.last, solver.Limit = solver.Limit, time.Now(), 0
	exit, err = relay{
		hear: func(from result.Speaker, text []byte) {
			c.punch(from == result.Solver, text)
			rec.add(from, text)
		},
		sent: func(from result.Speaker) { c.punch(from != result.Solver, nil) }, // a full pipe is the reader's delay
	}.exec(ctx, solver, stdin, stdout)

	c.mu.Lock()
	defer c.mu.Unlock()
	exit.Time, exit.Stdout, exit.Flooded = c.used, c.answer, c.flooded
	return exit, time.Since(c.last), err
}

// punch ends a stretch of time. If that was the solver's, it counts, and written is added to the answer.
func (c *chessClock) punch(solvers bool, written []byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := time.Now()
	if solvers {
		c.used += now.Sub(c.last)
		if c.flooded = c.flooded || int64(len(c.answer)+len(written)) > c.room; !c.flooded {
			c.answer = append(c.answer, written...)
		}
	}
	c.last = now
	if c.flooded || c.limit > 0 && c.used > process.WithMargin(c.limit) {
		c.stop()
	}
}
