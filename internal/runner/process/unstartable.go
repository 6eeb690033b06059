package process

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"

	"quench/internal/files/textfile"
)

// installers say how to get the programs that contests' kits and solvers need.
var installers = map[string]string{
	"cargo":   "install Rust from https://rustup.rs",
	"rustc":   "install Rust from https://rustup.rs",
	"g++":     "install a C++ compiler, such as Debian's g++",
	"python3": "install Python from https://www.python.org; on Windows it is called python",
	"java":    "install a Java runtime, such as Debian's default-jre or one from https://adoptium.net",
	"go":      "install Go from https://go.dev/dl",
}

// unstartable explains why a program did not start. The system's message can mislead: for a script
// whose interpreter is missing, it is "no such file".
func unstartable(c Command, err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		err = inner // without the program's name
	}
	program := c.Args[0]
	advice := ""
	start := opening(program, c.Dir)
	interpreter, script := interpreterOf(start)
	switch {
	case errors.Is(err, exec.ErrNotFound) && start != nil:
		advice = "for the file in the project, write ./" + program
	case errors.Is(err, exec.ErrNotFound):
		advice = installers[strings.TrimSuffix(program, ".exe")]
	case start == nil:
	case errors.Is(err, fs.ErrPermission):
		advice = "make it a program with chmod +x " + program
	case script && errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("cannot run %s: its first line names the interpreter %q, which is not installed", program, strings.TrimLeft(interpreter, " "))
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("cannot run %s: it was built for a system with other libraries; build it on this one", program)
	case !errors.Is(err, syscall.ENOEXEC):
	case bytes.HasPrefix(start, []byte("\ufeff#!")):
		advice = "a byte-order mark stands before its #! line; save it without one"
	case bytes.IndexByte(start, 0) >= 0:
		advice = "it is not a program for " + runtime.GOOS + "/" + runtime.GOARCH + "; build it on this machine"
	default:
		advice = "a script needs a first line such as #!/bin/sh, or its interpreter before it in the command"
	}
	if advice != "" {
		advice = "; " + advice
	}
	return fmt.Errorf("cannot run %s: %w%s", program, err, advice)
}

// Installed returns an error, with what to do, if it is plain that a program cannot run in dir.
func Installed(program, dir string) error {
	if filepath.Base(program) == program {
		if _, err := exec.LookPath(program); errors.Is(err, exec.ErrNotFound) {
			return unstartable(Command{Args: []string{program}, Dir: dir}, err)
		}
		return nil
	}
	// With env for an interpreter, such a script would start, and then fail as if an answer were wrong.
	if line, ok := interpreterOf(opening(program, dir)); ok && strings.HasSuffix(line, "\r") && runtime.GOOS != "windows" {
		return fmt.Errorf("cannot run %s: it has Windows line ends (CRLF), which spoil its #! line; save it with LF", program)
	}
	return nil
}

func opening(program, dir string) []byte {
	if !filepath.IsAbs(program) {
		program = filepath.Join(dir, program)
	}
	return textfile.Opening(program)
}

// interpreterOf returns the rest of a script's #! line.
func interpreterOf(start []byte) (string, bool) {
	line, _, _ := strings.Cut(string(start), "\n")
	return strings.CutPrefix(line, "#!")
}
