//go:build unix

package endtoend

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"quench/internal/cli"
	"quench/internal/cli/localcli"
)

// patience is how long a test waits for what must happen. It is generous, since only a failure uses it up.
const patience = 3 * time.Minute

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"local": func() { cli.Main(localcli.Command()) }})
}

func TestScripts(t *testing.T) {
	t.Parallel()
	cache, err := exec.Command("go", "env", "GOCACHE").Output()
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{Dir: "testdata", RequireExplicitExec: true, Setup: func(env *testscript.Env) error {
		env.Setenv("GOCACHE", strings.TrimSpace(string(cache)))
		env.Setenv("GOPROXY", "off")
		env.Setenv("GOTRACEBACK", "single") // as users have it
		return nil
	}})
}

// A project is a copy of a contest project in which a test starts commands.
type project struct {
	t   testing.TB
	dir string
	env []string
}

func copyProject(t testing.TB, source string) project {
	p := project{t: t, dir: filepath.Join(t.TempDir(), "my contest")}
	if err := os.CopyFS(p.dir, os.DirFS(source)); err != nil {
		t.Fatal(err)
	}
	// A command that is killed leaves its temporary files.
	return p.with("QUENCH_TOKEN=open-sesame-please", "BOWL_LOG="+filepath.Join(p.dir, "log"), "TMPDIR="+t.TempDir())
}

func newBowl(t *testing.T) project {
	t.Parallel()
	return copyProject(t, "testdata/bowl")
}

func (p project) with(env ...string) project {
	p.env = append(p.env[:len(p.env):len(p.env)], env...)
	return p
}

// write makes or replaces a file of the project, which may be a script.
func (p project) write(name, text string) {
	p.t.Helper()
	if err := os.WriteFile(filepath.Join(p.dir, name), []byte(text), 0o755); err != nil {
		p.t.Fatal(err)
	}
}

// starts counts the solver's starts so far.
func (p project) starts() int {
	log, _ := os.ReadFile(filepath.Join(p.dir, "log"))
	return strings.Count(string(log), "\n")
}

func (p project) awaitStarts(n int) {
	p.t.Helper()
	if !eventually(func() bool { return p.starts() >= n }) {
		p.t.Fatalf("the solver started only %d times of %d", p.starts(), n)
	}
}

func eventually(done func() bool) bool {
	for began := time.Now(); time.Since(began) < patience; time.Sleep(5 * time.Millisecond) {
		if done() {
			return true
		}
	}
	return false
}

// A process is a command that is running. It is killed at the end of its test.
type process struct {
	t              testing.TB
	cmd            *exec.Cmd
	stdout, stderr transcript
	ended          chan struct{}
}

type transcript struct {
	mu   sync.Mutex
	text strings.Builder
}

func (t *transcript) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.Write(p)
}

func (t *transcript) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.String()
}

func (p project) start(args ...string) *process {
	p.t.Helper()
	c := &process{t: p.t, cmd: exec.Command("local", args...), ended: make(chan struct{})}
	c.cmd.Dir, c.cmd.Env, c.cmd.Stdout, c.cmd.Stderr = p.dir, append(os.Environ(), p.env...), &c.stdout, &c.stderr
	if err := c.cmd.Start(); err != nil {
		p.t.Fatal(err)
	}
	go func() {
		c.cmd.Wait()
		close(c.ended)
	}()
	p.t.Cleanup(c.kill)
	return c
}

// worker starts a worker that has neither the project nor Go.
func (p project) worker(args ...string) *process {
	p.dir = p.t.TempDir()
	return p.with("PATH=").start(append([]string{"worker", "--jobs", "1"}, args...)...)
}

func (c *process) signal(s syscall.Signal) *process {
	c.cmd.Process.Signal(s)
	return c
}

func (c *process) kill() {
	<-c.signal(syscall.SIGKILL).ended
}

// exits waits for the process, which must end with this code.
func (c *process) exits(code int) *process {
	c.t.Helper()
	select {
	case <-c.ended:
	case <-time.After(patience):
		c.kill()
	}
	if c.cmd.ProcessState.ExitCode() != code {
		c.t.Fatalf("%v: %v, want exit %d\n%s%s", c.cmd.Args, c.cmd.ProcessState, code, &c.stdout, &c.stderr)
	}
	return c
}

// says waits until the process has printed a match of pattern, and returns the match's last group.
func (c *process) says(pattern string) string {
	c.t.Helper()
	re, match := regexp.MustCompile(pattern), []string(nil)
	eventually(func() (over bool) {
		select {
		case <-c.ended:
			over = true
		default:
		}
		match = re.FindStringSubmatch(c.stderr.String() + c.stdout.String())
		return over || match != nil
	})
	if match == nil {
		c.t.Fatalf("%v did not say %q:\n%s%s", c.cmd.Args, pattern, &c.stdout, &c.stderr)
	}
	return match[len(match)-1]
}

func (c *process) address() string {
	c.t.Helper()
	return c.says(`listening for workers on (\S+)\n`)
}

// A document holds what the tests read of any command's --json.
type document struct {
	Results []struct {
		Seed            int
		Verdict, Worker string
		CPU             float64 `json:"cpu_seconds"`
		Data            map[string]float64
	}
	Runs, Study, Pairs, Apart int
	Adopted, Confounded       bool
	Found                     struct{ Depth, Width float64 }
	Percent                   struct{ Mean float64 }
	Standing                  string
	Against                   *document
}

// document waits for the process to succeed, and reads its output.
func (c *process) document() (doc document) {
	c.t.Helper()
	if err := json.Unmarshal([]byte(c.exits(0).stdout.String()), &doc); err != nil {
		c.t.Fatal(err)
	}
	return doc
}
