package scaffold

import (
	"fmt"
	"os"
	"path/filepath"

	"quench/internal/command/scaffold/internal/kit"
)

// markerFile stands in a project from just before its first file is written until Finish. It is written only once
// nothing is in the way, so with it, the same command knows that whatever is there is the project's, and goes on.
const markerFile = ".quench-init"

// marker returns the contents of markerFile, which tell one command from another.
func (o Options) marker() []byte {
	return fmt.Appendf(nil, "quench init has not finished; run the same command again.\nkit %q, goal %q, time limit %v, judge %q, blank %v, solver %s\n",
		filepath.Base(filepath.Clean(o.Kit)), o.Goal, o.TimeLimit, o.Judge, o.Blank, o.SolverFile())
}

func (o Options) interruptedIn(dir string) bool {
	return kit.Holds(filepath.Join(dir, markerFile), o.marker())
}

// Finish marks the project in dir as complete, after which [Start] refuses the folder.
func Finish(dir string) error {
	return os.Remove(filepath.Join(dir, markerFile))
}
