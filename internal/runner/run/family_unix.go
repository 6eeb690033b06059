//go:build unix && !linux

package run

import (
	"os"
	"os/exec"
	"runtime"
	"syscall"
	"time"
)

// A family is a running program with the descendants in its process group.
type family struct {
	pid   int
	began time.Time
}

func start(cmd *exec.Cmd) (*family, error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	began := time.Now()
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	return &family{cmd.Process.Pid, began}, nil
}

// end stops what is left of the family once its program has ended, and returns the peak memory.
func (f *family) end(state *os.ProcessState) int64 {
	syscall.Kill(-f.pid, syscall.SIGKILL)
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
