package run

import (
	"os"
	"os/exec"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

// A family is a running program with its descendants, in a job object that ends them when it closes.
type family struct {
	job    windows.Handle
	began  time.Time
	limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
}

func start(cmd *exec.Cmd) (*family, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, err
	}
	f := &family{job: job}
	f.limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&f.limits)), uint32(unsafe.Sizeof(f.limits)))
	if err == nil {
		// In a group of its own it does not get the console's Ctrl-C, which would pass for a crash.
		cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
		err = cmd.Start()
	}
	if err != nil {
		windows.CloseHandle(job)
		return nil, err
	}
	f.began = time.Now() // not before, when a virus scanner may hold the new program
	// This fails for a program that has ended already, which needs no watching.
	cmd.Process.WithHandle(func(process uintptr) { windows.AssignProcessToJobObject(job, windows.Handle(process)) })
	return f, nil
}

// end stops what is left of the family once its program has ended, and returns the peak memory.
func (f *family) end(*os.ProcessState) int64 {
	defer windows.CloseHandle(f.job)
	windows.QueryInformationJobObject(f.job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&f.limits)), uint32(unsafe.Sizeof(f.limits)), nil)
	return int64(f.limits.PeakProcessMemoryUsed)
}
