//go:build unix

package cli_test

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spf13/cobra"

	"quench/internal/cli"
)

const roleEnv = "CLI_TEST_ROLE"

// TestMain lets the test's program stand in for a command, in the role that roleEnv names.
func TestMain(m *testing.M) {
	role := os.Getenv(roleEnv)
	if role == "" {
		os.Exit(m.Run())
	}
	cli.Main(&cobra.Command{Use: "tool", RunE: func(cmd *cobra.Command, _ []string) error {
		dir, err := os.MkdirTemp("", "work-")
		if err != nil {
			return err
		}
		defer os.Remove(dir)
		fmt.Fprintln(cmd.OutOrStdout(), dir)
		for role == "deaf" || role != "brief" && cmd.Context().Err() == nil {
			fmt.Fprintln(cmd.OutOrStdout(), "working")
			time.Sleep(5 * time.Millisecond)
		}
		time.Sleep(20 * time.Millisecond) // tidying takes a while
		return cmd.Context().Err()
	}})
}

func player(t *testing.T, role, tmp string) *exec.Cmd {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), self)
	cmd.Dir = t.TempDir()
	cmd.Env = append(cmd.Environ(), roleEnv+"="+role, "TMPDIR="+tmp)
	return cmd
}

func TestEveryEndingTidiesUp(t *testing.T) {
	for _, c := range []struct {
		role    string
		signals []syscall.Signal // none closes the pipe
		want    string
	}{
		{"long", nil, "signal: broken pipe"},
		{"long", []syscall.Signal{syscall.SIGINT}, "exit status 1"},
		{"long", []syscall.Signal{syscall.SIGQUIT}, "exit status 1"},
		{"long", []syscall.Signal{syscall.SIGTERM, syscall.SIGINT}, "exit status 1"},
		{"long", []syscall.Signal{syscall.SIGHUP, syscall.SIGHUP, syscall.SIGTERM}, "exit status 1"},
		{"deaf", []syscall.Signal{syscall.SIGTERM}, "exit status 1"},
	} {
		t.Run(fmt.Sprint(c.role, c.signals), func(t *testing.T) {
			t.Parallel()
			cmd := player(t, c.role, t.TempDir())
			out, _ := cmd.StdoutPipe()
			if err := cmd.Start(); err != nil {
				t.Fatal(err)
			}
			dir, _ := bufio.NewReader(out).ReadString('\n')
			for _, s := range c.signals {
				cmd.Process.Signal(s)
				time.Sleep(2 * time.Millisecond)
			}
			if c.signals == nil {
				out.Close()
			}
			if err := cmd.Wait(); fmt.Sprint(err) != c.want {
				t.Errorf("got %v, want %s", err, c.want)
			}
			if _, err := os.Stat(strings.TrimSpace(dir)); err == nil && c.role != "deaf" {
				t.Errorf("%s is left", dir)
			}
		})
	}
}

func TestTemporaryFolder(t *testing.T) {
	cmd := player(t, "brief", ".")
	if err := os.WriteFile(filepath.Join(cmd.Dir, "go.mod"), nil, 0o644); err != nil {
		t.Fatal(err)
	}
	out, err := cmd.Output()
	if left, _ := os.ReadDir(cmd.Dir); err != nil || !filepath.IsAbs(string(out)) || filepath.Dir(string(out)) == cmd.Dir || len(left) != 1 {
		t.Errorf("with TMPDIR=. in a module: worked in %s and left %v: %v", out, left, err)
	}
	if out, _ := player(t, "brief", "missing").CombinedOutput(); !strings.Contains(string(out), "set TMPDIR") {
		t.Errorf("with a missing TMPDIR: %s", out)
	}
}

func TestLostOutputIsAFailure(t *testing.T) {
	readOnly, err := os.Open(os.DevNull)
	if err != nil {
		t.Fatal(err)
	}
	defer readOnly.Close()
	var stderr strings.Builder
	cmd := player(t, "brief", t.TempDir())
	cmd.Stdout, cmd.Stderr = readOnly, &stderr
	if err := cmd.Run(); err == nil || !strings.Contains(stderr.String(), "cannot write the output") {
		t.Errorf("got %v, %q", err, &stderr)
	}
}
