package run

import (
	"context"
	"runtime"
	"strings"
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
	Tester  *Tester // runs the program, unless it is nil
}

func (l *Local) Name() string { return LocalName }
func (l *Local) Slots() int   { return l.Jobs }
func (l *Local) Gone() bool   { return false }

// seedEnv begins the variable in which Attempt sends a run's seed along, through any Worker, to the tester.
// The solver does not see it, since it will not at the judge.
const seedEnv = "QUENCH_SEED="

// Solve runs the program on an input, and again if this process was paused meanwhile.
func (l *Local) Solve(ctx context.Context, input []byte, env []string) (Exit, error) {
	solver, seed := Command{Args: []string{l.Program.Path}, Dir: l.Dir, Stdin: input, Limit: l.Limit}, "0"
	for _, variable := range env {
		if value, ok := strings.CutPrefix(variable, seedEnv); ok {
			seed = value
		} else {
			solver.Env = append(solver.Env, variable)
		}
	}
	return Undisturbed(func() (Exit, error) {
		if l.Tester != nil {
			return l.Tester.run(ctx, solver, seed)
		}
		return Exec(ctx, solver)
	})
}
