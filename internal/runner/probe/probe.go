// Package probe builds instruments into a Go solver, with no change to its files, and reads what they report.
//
// An instrument is source code in an overlay. It appends its report to the file that [Env] names, which goes back
// with the job's result from any worker.
package probe

import (
	"errors"
	"os"

	"quench/internal/files/textfile"
)

// Env is the solver's variable that holds the path of its report.
const Env = "QUENCH_PROBE"

// maxReport is the size limit of one job's report, in bytes.
const maxReport = 64 << 20

// Collect calls run with the setting of [Env] for one job, and returns what the solver reported.
func Collect(run func(setting string) error) ([]byte, error) {
	f, err := os.CreateTemp("", "quench-probe-")
	if err != nil {
		return nil, err
	}
	defer os.Remove(f.Name())
	if err := errors.Join(f.Close(), run(Env+"="+f.Name())); err != nil {
		return nil, err
	}
	return textfile.ReadFile(f.Name(), maxReport)
}

// ExitHook returns a file for a package, which declares quenchAtExit(f func()). That has f called when main returns
// and at os.Exit, though not after a panic or a kill. It uses the runtime's own hooks, so the build needs Linkname.
func ExitHook(pkg string) []byte {
	return []byte("package " + pkg + `

import _ "unsafe"

type quenchExitHook struct {
	f         func()
	onFailure bool
}

//go:linkname quenchAddExitHook internal/runtime/exithook.Add
func quenchAddExitHook(quenchExitHook)

func quenchAtExit(f func()) { quenchAddExitHook(quenchExitHook{f, true}) }
`)
}
