package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"

	"quench/internal/cli"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"quench": main})
}

// TestScripts runs the program as a user would, outside the checkout and without a network.
func TestScripts(t *testing.T) { runScripts(t, "testdata") }

var compilers = flag.Bool("compilers", false, "run the tests that need g++, rustc and python3")

func TestLanguages(t *testing.T) {
	if !*compilers {
		t.Skip("make test-languages runs it")
	}
	runScripts(t, "testdata/languages")
}

func runScripts(t *testing.T, dir string) {
	caches, err := exec.Command("go", "env", "GOCACHE", "GOMODCACHE").Output()
	if err != nil {
		t.Fatal(err)
	}
	builds, modules, _ := strings.Cut(strings.TrimSpace(string(caches)), "\n")
	checkout, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 dir,
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("GOCACHE", builds)
			env.Setenv("GOPROXY", "off")
			env.Setenv("GOTRACEBACK", "single") // as users have it
			env.Setenv("CHECKOUT", checkout)
			env.Setenv("USER_HOME", os.Getenv("HOME")) // where rustup has its toolchains
			env.Setenv("CHECKOUT_MODULES", modules)
			return nil
		},
		Condition: condition,
		Cmds:      map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "replace": replace},
	})
}

// condition knows [staticcheck], which builds that tool while its module can still be fetched.
func condition(name string) (bool, error) {
	if name != "staticcheck" {
		return false, fmt.Errorf("unknown condition %q", name)
	}
	return exec.Command("go", "tool", "-n", name).Run() == nil, nil
}

// exits CODE PROGRAM ARGS... runs a program that must fail with that exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	if err := ts.Exec(args[1], args[2:]...); err == nil || err.Error() != "exit status "+args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}

// replace FILE OLD NEW edits a file, which must hold OLD.
func replace(ts *testscript.TestScript, _ bool, args []string) {
	before, after, found := strings.Cut(ts.ReadFile(args[0]), args[1])
	if !found {
		ts.Fatalf("%s does not hold %q", args[0], args[1])
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(before+args[2]+after), 0o644))
}

// Every command must have an example of itself, and every flag in an example must exist.
func TestExamples(t *testing.T) {
	t.Chdir(t.TempDir()) // with the file that --seeds reads in an example
	if err := os.CopyFS(".", fstest.MapFS{"tools/seeds.txt": {Data: []byte("1")}}); err != nil {
		t.Fatal(err)
	}
	root := command()
	cli.Run(t.Context(), root, []string{"--help"}, io.Discard, io.Discard) // adds help and completion
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		if !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s has no example of itself", cmd.CommandPath())
		}
		for _, call := range regexp.MustCompile(`\bquench ([^|&>#)\n]*)`).FindAllStringSubmatch(cmd.Example, -1) {
			called, args, err := root.Find(strings.Fields(call[1]))
			if err == nil {
				err = called.ParseFlags(args)
			}
			if err != nil {
				t.Errorf("the example %q: %v", call[0], err)
			}
		}
		for _, sub := range cmd.Commands() {
			visit(sub)
		}
	}
	visit(root)
}
