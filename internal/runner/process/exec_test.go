//go:build unix

package process

import (
	"context"
	"errors"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

func shell(t *testing.T, script string, limit time.Duration) Exit {
	t.Helper()
	exit, err := Exec(t.Context(), Command{Args: []string{"sh", "-c", script}, Stdin: []byte("in"), Env: []string{"A=b"}, Limit: limit})
	if err != nil {
		t.Fatal(err)
	}
	return exit
}

func TestExec(t *testing.T) {
	t.Setenv(TokenEnv, "secret")
	exit := shell(t, "cat; echo $A$"+TokenEnv+"; seq 9999 >&2; exit 3", time.Minute)
	if string(exit.Stdout) != "inb\n" || exit.Failure != "exit status 3" || exit.Late || exit.Memory == 0 {
		t.Errorf("got %+v", exit)
	}
	if !strings.HasSuffix(exit.Stderr, "\n9999\n") || len(exit.Stderr) != stderrKept {
		t.Errorf("stderr: %q", exit.Stderr)
	}
	if _, err := Exec(t.Context(), Command{Args: []string{"./no-such-program"}}); err == nil {
		t.Error("a missing program ran")
	}
}

func TestRunawaysAreStopped(t *testing.T) {
	if exit := shell(t, "trap '' TERM; sleep 600", 20*time.Millisecond); !exit.Late {
		t.Errorf("a hang: got %+v", exit)
	}
	if exit := shell(t, "yes", 0); !exit.Flooded || len(exit.Stdout) > 0 {
		t.Errorf("a flood: flooded is %v with %d bytes kept", exit.Flooded, len(exit.Stdout))
	}
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := Exec(ctx, Command{Args: []string{"sleep", "600"}}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("cancelled: got %v", err)
	}
}

func TestChildrenAreStopped(t *testing.T) {
	if _, err := exec.LookPath("setsid"); err != nil || runtime.GOOS != "linux" {
		t.Skip("needs Linux and setsid")
	}
	// Each substitution ends once the child has left the session and closed its output.
	exit := shell(t, `sleep 600 & echo $!
		echo $(setsid sh -c 'echo $$; exec sleep 600 >&-' &)
		echo $(env -i setsid sh -c 'sleep 600 >&- & echo $! $$; exec >&-; wait' &)`, time.Minute)
	pids := strings.Fields(string(exit.Stdout))
	if len(pids) != 4 || exit.Late {
		t.Fatalf("got %+v", exit)
	}
	for _, field := range pids {
		if pid, _ := strconv.Atoi(field); syscall.Kill(pid, 0) != syscall.ESRCH {
			t.Errorf("process %d of %s is still there", pid, pids)
		}
	}
}

func TestMemoryIsTheProgramsOwn(t *testing.T) {
	ballast := []byte(strings.Repeat("x", 100<<20))
	if exit := shell(t, "sleep 0.02", 0); exit.Memory > 50<<20 {
		t.Errorf("a shell took %d bytes", exit.Memory)
	}
	runtime.KeepAlive(ballast)
}
