// Package run builds solvers, runs them under a time limit, and judges their answers.
//
// A program that hangs, floods its output or leaves children behind is stopped, children included.
// On Linux and Windows that holds for every descendant; elsewhere, for those in its process group.
package run

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"time"
)

const (
	maxOutput  = 64 << 20
	stderrKept = 2 << 10
	// drainTime bounds the wait for a descendant that could not be stopped and holds an output open.
	drainTime = 2 * time.Second
)

// TokenEnv is the variable that holds the secret of a coordinator and its workers.
// The programs that Exec starts do not inherit it.
const TokenEnv = "QUENCH_TOKEN"

// A Command is a program to run.
type Command struct {
	Args  []string // the program and its arguments
	Dir   string
	Env   []string // added to this process's environment
	Stdin []byte
	Limit time.Duration // of wall-clock time; 0 is none
}

// An Exit is how a program ended.
type Exit struct {
	Stdout  []byte
	Stderr  string // its end
	Time    time.Duration
	Memory  int64  // the peak, in bytes
	Late    bool   // it ran past the limit
	Flooded bool   // it was stopped for printing too much
	Failure string // its exit status or fatal signal; empty after exit 0
}

// Exec runs a command to its end, or stops it shortly after its limit.
// The error is nil however the program ends, unless it could not start or ctx was cancelled.
func Exec(ctx context.Context, c Command) (Exit, error) {
	if err := ctx.Err(); err != nil {
		return Exit{}, err
	}
	stdin, discard, err := inputFile(c.Stdin)
	if err != nil {
		return Exit{}, err
	}
	defer discard()

	running, stop := context.WithCancel(ctx)
	defer stop()
	stdout, stderr := &head{full: stop}, &tail{}
	pipes, err := openPipes(stdout, stderr)
	if err != nil {
		return Exit{}, err
	}
	cmd := exec.Command(c.Args[0], c.Args[1:]...)
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = c.Dir, stdin, pipes[0].w, pipes[1].w
	cmd.Env = append(slices.DeleteFunc(cmd.Environ(), func(s string) bool { return strings.HasPrefix(s, TokenEnv+"=") }), c.Env...)

	exit, err := supervise(running, cmd, c.Limit)
	for _, p := range pipes {
		p.finish()
	}
	if err != nil {
		return Exit{}, fmt.Errorf("cannot run %s: %w", c.Args[0], cause(err))
	}
	exit.Stdout, exit.Flooded, exit.Stderr = stdout.data, stdout.flooded, stderr.String()
	return exit, ctx.Err()
}

// supervise starts cmd, and returns once it and its descendants are gone.
func supervise(ctx context.Context, cmd *exec.Cmd, limit time.Duration) (Exit, error) {
	// Linux signals a child when the thread that started it ends, so the thread must stay.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	family, err := start(cmd)
	if err != nil {
		return Exit{}, err
	}
	began := time.Now()
	if limit > 0 {
		// The margin shows whether a late program was nearly in time.
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, limit+limit/10+50*time.Millisecond)
		defer cancel()
	}
	unwatch := context.AfterFunc(ctx, func() { cmd.Process.Kill() })
	err = cmd.Wait()
	exit := Exit{Time: time.Since(began)}
	unwatch()
	exit.Memory = family.end(cmd.ProcessState)
	exit.Late = limit > 0 && exit.Time > limit
	if failure, ok := errors.AsType[*exec.ExitError](err); ok {
		exit.Failure, err = failure.Error(), nil
	}
	return exit, err
}

// cause strips the program's name from an error, which the caller has given already.
func cause(err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		return inner
	}
	return err
}

// inputFile offers data as a file, as judges do: a solver may ask for its size or map it.
func inputFile(data []byte) (f *os.File, discard func(), err error) {
	if len(data) == 0 {
		f, err = os.Open(os.DevNull)
		return f, func() { f.Close() }, err
	}
	if f, err = os.CreateTemp("", "quench-in-"); err != nil {
		return nil, nil, err
	}
	// Where an open file can be removed, not even kill -9 leaves it behind.
	removed := os.Remove(f.Name()) == nil
	discard = func() {
		if f.Close(); !removed {
			os.Remove(f.Name())
		}
	}
	if _, err = f.Write(data); err == nil {
		_, err = f.Seek(0, io.SeekStart)
	}
	if err != nil {
		discard()
		return nil, nil, err
	}
	return f, discard, nil
}
