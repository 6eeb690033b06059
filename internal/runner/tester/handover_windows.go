package tester

import (
	"encoding/binary"
	"net"
	"os"
	"path/filepath"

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
	if err != nil || os.Symlink(self, path) == nil {
		return path, err
	}
	program, err := os.ReadFile(self)
	if err != nil {
		return "", err
	}
	return path, os.WriteFile(path, program, 0o755)
}

// receiveStreams takes a shim's standard input and output.
func receiveStreams(conn *net.UnixConn) (stdin, stdout *os.File, err error) {
	var sent [3]uint64 // the process, and its two handles
	if err := binary.Read(conn, binary.LittleEndian, &sent); err != nil {
		return nil, nil, err
	}
	process, err := windows.OpenProcess(windows.PROCESS_DUP_HANDLE, false, uint32(sent[0]))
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
	if stdin, err = take(sent[1], "stdin"); err != nil {
		return nil, nil, err
	}
	if stdout, err = take(sent[2], "stdout"); err != nil {
		stdin.Close()
		return nil, nil, err
	}
	return stdin, stdout, nil
}
