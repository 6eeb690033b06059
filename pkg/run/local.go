package run

import (
	"context"
	"runtime"
	"time"
)

// Cores returns how many programs this machine can run at once, within any quota that it is under.
func Cores() int {
	return min(runtime.NumCPU(), runtime.GOMAXPROCS(0))
}

// LocalName is the name of the Local worker.
const LocalName = "local"

// Local is the Worker that runs a program on this machine.
type Local struct {
	Program Program
	Dir     string
	Limit   time.Duration
	Jobs    int
}

func (l *Local) Name() string { return LocalName }
func (l *Local) Slots() int   { return l.Jobs }
func (l *Local) Gone() bool   { return false }

func (l *Local) Solve(ctx context.Context, input []byte, env []string) (Exit, error) {
	return Exec(ctx, Command{Args: []string{l.Program.Path}, Dir: l.Dir, Env: env, Stdin: input, Limit: l.Limit})
}
