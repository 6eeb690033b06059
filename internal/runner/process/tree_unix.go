//go:build unix && !linux

package process

import (
	"os"
	"os/exec"
	"runtime"
	"syscall"
	"time"
)

// A tree is a process tree: a running program with the descendants in its process group.
type tree struct {
	pid   int
	began time.Time
}

func start(cmd *exec.Cmd, _ int64) (*tree, error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	began := time.Now()
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	return &tree{cmd.Process.Pid, began}, nil
}

// end stops what is left of the tree once its program has ended, and returns the peak memory.
func (t *tree) end(state *os.ProcessState) int64 {
	syscall.Kill(-t.pid, syscall.SIGKILL)
	if state == nil {
		return 0
	}
	usage, ok := state.SysUsage().(*syscall.Rusage)
	switch {
	case !ok:
		return 0
	case runtime.GOOS == "darwin":
		return int64(usage.Maxrss)
	}
	return int64(usage.Maxrss) << 10
}

// served is not measured, since the system does not say how long a thread has waited for a processor.
func (*tree) served() float64 { return 0 }
