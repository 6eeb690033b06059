package run

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
)

// installers say how to get the programs that contests' kits need.
var installers = map[string]string{
	"cargo": "install Rust from https://rustup.rs",
	"java":  "install a Java runtime, such as Debian's default-jre or one from https://adoptium.net",
	"go":    "install Go from https://go.dev/dl",
}

// unstartable explains why a program did not start. The system's own words mislead: a script
// whose interpreter is missing is "no such file".
func unstartable(c Command, err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		err = inner // without the program's name
	}
	program := c.Args[0]
	advice := ""
	path := program
	if !filepath.IsAbs(path) {
		path = filepath.Join(c.Dir, path)
	}
	start := firstBytes(path)
	firstLine, _, _ := bytes.Cut(start, []byte("\n"))
	interpreter, script := bytes.CutPrefix(firstLine, []byte("#!"))
	switch {
	case errors.Is(err, exec.ErrNotFound) && start != nil:
		advice = "for the file in the project, write ./" + program
	case errors.Is(err, exec.ErrNotFound):
		advice = installers[strings.TrimSuffix(program, ".exe")]
	case start == nil:
	case errors.Is(err, fs.ErrPermission):
		advice = "make it a program with chmod +x " + program
	case script && bytes.HasSuffix(firstLine, []byte("\r")):
		return fmt.Errorf("cannot run %s: it has Windows line ends (CRLF), which spoil its #! line; save it with LF", program)
	case script && errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("cannot run %s: its first line names the interpreter %s, which is not installed", program, bytes.TrimSpace(interpreter))
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("cannot run %s: it was built for a system with other libraries; build it on this one", program)
	case !errors.Is(err, syscall.ENOEXEC):
	case bytes.HasPrefix(start, []byte("\ufeff#!")):
		advice = "a byte-order mark stands before its #! line; save it without one"
	case bytes.IndexByte(start, 0) >= 0:
		advice = "it is not a program for " + Host().String() + "; build it on this machine"
	default:
		advice = "a script needs a first line such as #!/bin/sh, or its interpreter before it in the command"
	}
	if advice != "" {
		advice = "; " + advice
	}
	return fmt.Errorf("cannot run %s: %w%s", program, err, advice)
}

// firstBytes returns the start of a regular file, or nil.
func firstBytes(path string) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	start, _ := io.ReadAll(io.LimitReader(f, 256))
	return start
}

// Installed returns an error, with what to install, if a command that runs in dir would not find its program on the PATH.
func Installed(program, dir string) error {
	if filepath.Base(program) != program {
		return nil
	}
	if _, err := exec.LookPath(program); errors.Is(err, exec.ErrNotFound) {
		return unstartable(Command{Args: []string{program}, Dir: dir}, err)
	}
	return nil
}
