package run

import (
	"context"
	"os"
	"runtime"
	"time"
)

// Cores returns how many programs this machine can run at once, within any quota that it is under.
func Cores() int {
	return min(runtime.NumCPU(), runtime.GOMAXPROCS(0))
}

// Hostname returns the name under which this machine's runs are recorded.
func Hostname() string {
	if name, err := os.Hostname(); err == nil && name != "" {
		return name
	}
	return "localhost"
}

// Local is the Worker that runs a program on this machine.
type Local struct {
	Program Program
	Dir     string
	Limit   time.Duration
	Jobs    int
}

func (l *Local) Name() string { return Hostname() }
func (l *Local) Slots() int   { return l.Jobs }
func (l *Local) Gone() bool   { return false }

func (l *Local) Solve(ctx context.Context, input []byte, env []string) (Exit, error) {
	return Exec(ctx, Command{Args: []string{l.Program.Path}, Dir: l.Dir, Env: env, Stdin: input, Limit: l.Limit})
}
