// Package process runs a program under a time limit, measures it, and captures what it prints.
//
// A program that hangs, floods its output or leaves children behind is stopped, children included.
// On Linux and Windows that holds for every descendant; elsewhere, for those in its process group.
package process

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"time"
)

// MaxOutput is the most that a program may print, in bytes, unless its command says otherwise.
const MaxOutput = 64 << 20

// drainTime bounds the wait for a descendant that could not be stopped and holds an output open.
const drainTime = 2 * time.Second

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

	Sealed      bool  // Env is all of its environment
	MemoryLimit int64 // in bytes; 0 is none. On Linux it is stopped soon after its peak passes this
	OutputLimit int64 // in bytes; 0 stands for MaxOutput

	// Ended is called when the program has ended, and its descendants are stopped only once that returns. It may be nil.
	Ended func()

	Merged   bool      // its standard error goes to Stdout too, in the order of writing
	WholeLog bool      // its standard error is kept whole, up to MaxOutput, since a score is read from it
	Watch    io.Writer // gets a copy of its standard error as it comes; may be nil
}

// An Exit is how a program ended.
type Exit struct {
	Stdout  []byte
	Stderr  string        // the end of Log; after a crash, the cause and the top frames
	Time    time.Duration // by the wall clock
	Memory  int64         // the peak, in bytes
	Late    bool          // it ran past the limit
	Flooded bool          // it was stopped for printing too much
	Failure string        // its exit status or fatal signal; empty after exit 0

	CPU  time.Duration      // of all processors, with that of the children that it waited for
	Log  []byte             // its standard error; the start and the end, if that is over 1 MiB and not a WholeLog
	Data map[string]float64 // the last value of each "[DATA] name = number" on its standard error
	Code byte               // its exit status, or 255 if it has none that fits; 0 only for success

	// Served is the share of the time in which it was ready to run that it had a processor, from 0 to 1.
	// It is 0 where that is not measured: off Linux, and for a run of a few milliseconds.
	Served float64
}

// Overran reports whether a time limit was passed.
func (e Exit) Overran() bool { return e.Late }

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
	exit, err := ExecOn(ctx, c, stdin, nil)
	return exit, cmp.Or(err, ctx.Err())
}

// ExecOn is Exec on streams that the caller owns. If stdout is nil, the output goes into the Exit.
// Cancelling ctx stops the program, and is not an error.
func ExecOn(ctx context.Context, c Command, stdin, stdout *os.File) (Exit, error) {
	running, stop := context.WithCancel(ctx)
	defer stop()
	printed, captured := &limitedBuffer{limit: cmp.Or(c.OutputLimit, MaxOutput), full: stop}, &capture{}
	var stderr io.Writer = captured
	if c.Watch != nil {
		stderr = io.MultiWriter(captured, c.Watch)
	}
	whole := &limitedBuffer{limit: MaxOutput, full: stop}
	if c.WholeLog {
		stderr = io.MultiWriter(stderr, whole)
	}
	pipes, err := openPipes(printed, stderr)
	if err != nil {
		return Exit{}, err
	}
	cmd := exec.Command(c.Args[0], c.Args[1:]...)
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = c.Dir, stdin, cmp.Or(stdout, pipes[0].w), pipes[1].w
	if c.Merged {
		cmd.Stderr = cmd.Stdout
	}
	cmd.Env = append(slices.DeleteFunc(cmd.Environ(), func(s string) bool { return strings.HasPrefix(s, TokenEnv+"=") }), c.Env...)
	if c.Sealed {
		cmd.Env = append([]string{}, c.Env...) // nil would inherit
	}

	exit, err := supervise(running, cmd, c)
	for _, p := range pipes {
		p.finish()
	}
	if err != nil {
		return Exit{}, unstartable(c, err)
	}
	exit.Stdout, exit.Flooded = printed.data, printed.flooded
	captured.fill(&exit)
	if c.WholeLog {
		exit.Log, exit.Flooded = whole.data, exit.Flooded || whole.flooded
	}
	return exit, nil
}

// supervise starts cmd, and returns once it and its descendants are gone.
func supervise(ctx context.Context, cmd *exec.Cmd, c Command) (Exit, error) {
	// Linux signals a child when the thread that started it ends, so the thread must stay.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	tree, err := start(cmd, c.MemoryLimit)
	if err != nil {
		return Exit{}, err
	}
	if c.Limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, WithMargin(c.Limit))
		defer cancel()
	}
	unwatch := context.AfterFunc(ctx, func() { cmd.Process.Kill() })
	err = cmd.Wait()
	exit := Exit{Time: time.Since(tree.began)}
	unwatch()
	if c.Ended != nil {
		c.Ended()
	}
	exit.Memory, exit.Served = tree.end(cmd.ProcessState), tree.served()
	if state := cmd.ProcessState; state != nil {
		exit.CPU, exit.Code = state.UserTime()+state.SystemTime(), exitCode(state)
	}
	exit.Late = c.Limit > 0 && exit.Time > c.Limit
	if failure, ok := errors.AsType[*exec.ExitError](err); ok {
		exit.Failure, err = failure.Error(), nil
	}
	return exit, err
}

// WithMargin returns how long a program with this limit may run before it is killed.
// The margin lets one that is only just late finish, so that the user sees by how much.
func WithMargin(limit time.Duration) time.Duration {
	return limit + limit/10 + 50*time.Millisecond
}

func exitCode(state *os.ProcessState) byte {
	if code := state.ExitCode(); code == 0 || code > 0 && byte(code) != 0 {
		return byte(code)
	}
	return 255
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
