package tester

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/binary"
	"io"
	"net"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/sys/windows"

	"quench/internal/runner/tester/internal/shim"
)

// socketRoot returns the folder under which each tester run gets a folder for its shim and socket.
func socketRoot() string {
	dir, _ := filepath.Abs(os.TempDir())
	return dir
}

// placeShim makes this program the shim in dir, and returns its path there.
// A symbolic link needs a privilege, and a hard one to a running program could not be removed.
func placeShim(dir string) (string, error) {
	path := filepath.Join(dir, shim.Name+".exe")
	self, err := os.Executable()
	if err != nil {
		return "", err
	}
	os.Symlink(self, path) // Wine reports success and makes nothing, so only the result counts
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	program, err := os.ReadFile(self)
	if err != nil {
		return "", err
	}
	return path, os.WriteFile(path, program, 0o755)
}

// greetingTime is how long a connection may take to show that it is a shim's. A silent stranger delays the run's end by that.
const greetingTime = 10 * time.Second

// A listener awaits shims on a loopback port, since not every Windows has Unix sockets.
// Any user can reach a port, so a shim must repeat a secret from the run's private folder.
type listener struct {
	net.Listener
	secret [shim.SecretSize]byte
}

// listenAt opens a port, and writes the secret and the address to path.
func listenAt(path string) (l listener, err error) {
	if l.Listener, err = net.Listen("tcp", "127.0.0.1:0"); err != nil {
		return l, err
	}
	rand.Read(l.secret[:])
	if err = os.WriteFile(path, append(l.secret[:], l.Addr().String()...), 0o600); err != nil {
		l.Close()
	}
	return l, err
}

// receiveStreams takes a shim's standard input and output. It returns io.EOF for a stranger, as for a shim that was killed.
func (l listener) receiveStreams(conn net.Conn) (stdin, stdout *os.File, err error) {
	var sent shim.Greeting
	conn.SetReadDeadline(time.Now().Add(greetingTime))
	if binary.Read(conn, binary.LittleEndian, &sent) != nil || subtle.ConstantTimeCompare(sent.Secret[:], l.secret[:]) != 1 {
		return nil, nil, io.EOF
	}
	conn.SetReadDeadline(time.Time{})
	process, err := windows.OpenProcess(windows.PROCESS_DUP_HANDLE, false, sent.Process)
	if err != nil {
		return nil, nil, err
	}
	defer windows.CloseHandle(process)
	take := func(theirs uint64, name string) (*os.File, error) {
		var ours windows.Handle
		err := windows.DuplicateHandle(process, windows.Handle(theirs), windows.CurrentProcess(), &ours, 0, false, windows.DUPLICATE_SAME_ACCESS)
		if err != nil {
			return nil, err
		}
		return os.NewFile(uintptr(ours), name), nil
	}
	if stdin, err = take(sent.Stdin, "stdin"); err != nil {
		return nil, nil, err
	}
	if stdout, err = take(sent.Stdout, "stdout"); err != nil {
		stdin.Close()
		return nil, nil, err
	}
	return stdin, stdout, nil
}
