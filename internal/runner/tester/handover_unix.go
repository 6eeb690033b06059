//go:build unix

package tester

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"

	"quench/internal/runner/tester/internal/shim"
)

// maxSocketFolder leaves room for two more names within the 104 bytes of a socket's path on macOS.
const maxSocketFolder = 64

// socketRoot returns the folder under which each tester run gets a folder for its shim and socket.
// Its path has no spaces, at which Topcoder's tester splits a command.
func socketRoot() string {
	dir, err := filepath.Abs(os.TempDir())
	if err != nil || len(dir) > maxSocketFolder || strings.ContainsAny(dir, " \t'\"") {
		return "/tmp"
	}
	return dir
}

// placeShim links to this program from dir, under the name that makes it the shim, and returns the link's path.
func placeShim(dir string) (string, error) {
	path := filepath.Join(dir, shim.Name)
	if runtime.GOOS == "linux" { // this holds even if quench is installed anew during a study
		return path, os.Symlink(fmt.Sprintf("/proc/%d/exe", os.Getpid()), path)
	}
	self, err := os.Executable()
	if err != nil {
		return "", err
	}
	return path, os.Symlink(self, path)
}

// A listener awaits shims on a Unix socket.
type listener struct{ net.Listener }

func listenAt(path string) (listener, error) {
	l, err := net.Listen("unix", path)
	return listener{l}, err
}

// receiveStreams takes a shim's standard input and output.
func (listener) receiveStreams(conn net.Conn) (stdin, stdout *os.File, err error) {
	control := make([]byte, syscall.CmsgSpace(2*4))
	_, n, _, _, err := conn.(*net.UnixConn).ReadMsgUnix(make([]byte, 1), control)
	if err != nil {
		return nil, nil, err
	}
	messages, _ := syscall.ParseSocketControlMessage(control[:n])
	var fds []int
	if len(messages) == 1 {
		fds, _ = syscall.ParseUnixRights(&messages[0])
	}
	if len(fds) != 2 {
		for _, fd := range fds {
			syscall.Close(fd)
		}
		return nil, nil, errors.New("the solver's streams did not arrive; too many files may be open")
	}
	return os.NewFile(uintptr(fds[0]), "stdin"), os.NewFile(uintptr(fds[1]), "stdout"), nil
}
