package process

import (
	"os"
	"os/exec"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

// A tree is a process tree: a running program with its descendants, in a job object that ends them when it closes.
type tree struct {
	job    windows.Handle
	began  time.Time
	limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
}

func start(cmd *exec.Cmd, _ int64) (*tree, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, err
	}
	t := &tree{job: job}
	t.limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&t.limits)), uint32(unsafe.Sizeof(t.limits)))
	if err == nil {
		// In a group of its own it does not get the console's Ctrl-C, which would pass for a crash.
		cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
		err = cmd.Start()
	}
	if err != nil {
		windows.CloseHandle(job)
		return nil, err
	}
	t.began = time.Now() // not before, when a virus scanner may hold the new program
	// This fails for a program that has ended already, which needs no watching.
	cmd.Process.WithHandle(func(process uintptr) { windows.AssignProcessToJobObject(job, windows.Handle(process)) })
	return t, nil
}

// end stops what is left of the tree once its program has ended, and returns the peak memory.
func (t *tree) end(*os.ProcessState) int64 {
	defer windows.CloseHandle(t.job)
	windows.QueryInformationJobObject(t.job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&t.limits)), uint32(unsafe.Sizeof(t.limits)), nil)
	return int64(t.limits.PeakProcessMemoryUsed)
}

// served is not measured, since the system does not say how long a thread has waited for a processor.
func (*tree) served() float64 { return 0 }
