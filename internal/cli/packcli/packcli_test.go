package packcli_test

import (
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"quench/internal/cli"
	"quench/internal/cli/packcli"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"pack":  func() { cli.Main(packcli.Command()) },
		"trace": func() { cli.Main(packcli.TraceCommand()) },
	})
}

func TestScripts(t *testing.T) {
	cache, err := exec.Command("go", "env", "GOCACHE").Output()
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("GOCACHE", strings.TrimSpace(string(cache)))
			env.Setenv("XDG_CACHE_HOME", t.TempDir())
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits runs a command, and checks its exit code: "exits 2 pack --bad".
func exits(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := err.(*exec.ExitError); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit %s", err, args[0])
	}
}

func TestLinksLittle(t *testing.T) {
	deps, err := exec.Command("go", "list", "-deps", "quench/cmd/pack").Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, heavy := range []string{"database/sql", "gonum.org/", "nats", "net/http", "sqlite"} {
		if strings.Contains(string(deps), heavy) {
			t.Errorf("cmd/pack links %s, which slows make submit on a cold machine", heavy)
		}
	}
}
