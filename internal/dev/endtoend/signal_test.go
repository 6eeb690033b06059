//go:build unix

package endtoend

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

// leaveChild has the solver start a child that holds a named pipe open, so that its end can be seen.
const leaveChild = `package main

import "os/exec"

func init() { exec.Command("sh", "-c", "exec sleep 600 >alive").Start() }
`

func TestSignalsLeaveNothingBehind(t *testing.T) {
	tmp := t.TempDir()
	p := newBowl(t).with("BOWL_SLEEP=1h", "TMPDIR="+tmp)
	p.write("child.go", leaveChild)
	pipe := filepath.Join(p.dir, "alive")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	for _, signal := range []syscall.Signal{syscall.SIGQUIT, syscall.SIGTERM} {
		command := p.start("run", "--seeds", "1")
		child, err := os.Open(pipe)
		if err != nil {
			t.Fatal(err)
		}
		command.signal(signal).exits(1)
		gone := make(chan struct{})
		go func() {
			child.Read(make([]byte, 1))
			child.Close()
			close(gone)
		}()
		select {
		case <-gone:
		case <-time.After(patience):
			t.Errorf("after %v, the solver's child is still there", signal)
		}
		if left, _ := os.ReadDir(tmp); len(left) > 0 {
			t.Errorf("after %v, %v is left", signal, left)
		}
	}
}
