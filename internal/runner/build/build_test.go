package build

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// A text is a Builder whose program is its source and the platform's name.
type text string

func (t text) String() string { return "the text" }

func (t text) Build(_ context.Context, target Platform, dir string) (Program, error) {
	return Install([]byte(string(t)+" for "+target.String()), dir)
}

func TestPortBuildsOnlyTheSameSource(t *testing.T) {
	dir, other := t.TempDir(), Platform{"plan9", "arm"}
	native, err := text("old").Build(t.Context(), Host(), dir)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := Port(t.Context(), text("new"), native, Host(), dir); got != native || err != nil {
		t.Errorf("for this machine: got %v and %v, want the first build", got, err)
	}
	ported, err := Port(t.Context(), text("old"), native, other, dir)
	if data, _ := os.ReadFile(ported.Path); string(data) != "old for plan9/arm" || err != nil {
		t.Errorf("for another: got %q and %v", data, err)
	}
	if _, err := Port(t.Context(), text("new"), native, other, dir); err == nil || !strings.Contains(err.Error(), "the source of the text has changed") {
		t.Errorf("after an edit: got %v", err)
	}
}

func TestAnErrorInAnOverlayNamesTheUsersFile(t *testing.T) {
	root, scratch := t.TempDir(), t.TempDir()
	if err := os.WriteFile(filepath.Join(root, "go.mod"), []byte("module entry\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	g := Go{Dir: root, Package: []string{"."}, Overlay: map[string][]byte{"main.go": []byte("package main\n\nfunc main() { missing() }\n")}}
	err := g.Compile(t.Context(), scratch)
	if refusal, ok := errors.AsType[*Error](err); !ok || !strings.Contains(refusal.Output, "main.go:3:15: undefined: missing") {
		t.Errorf("got %v", err)
	}
	if left, _ := os.ReadDir(scratch); len(left) > 0 {
		t.Errorf("%v is left behind", left)
	}
}

func TestASolverIsBuiltAsAJudgeWould(t *testing.T) {
	files := map[string]string{
		"go.mod":  "module entry\n",
		"main.go": "package main\n\nvar flag string\n\nfunc main() { println(flag) }\n",
	}
	buildAnew := func() Program {
		root := t.TempDir()
		for name, text := range files {
			if err := os.WriteFile(filepath.Join(root, name), []byte(text), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		program, err := Go{Dir: root, Package: []string{"."}, AsJudge: true}.Build(t.Context(), Host(), root)
		if err != nil {
			t.Fatal(err)
		}
		return program
	}
	plain := buildAnew()
	if !strings.HasPrefix(plain.Settings, "go1.") || !strings.Contains(plain.Settings, "GOARCH="+Host().Arch) || strings.Contains(plain.Settings, "GOEXPERIMENT") {
		t.Errorf("the settings are %q", plain.Settings)
	}

	files["default.pgo"] = "no profile"
	written := filepath.Join(t.TempDir(), "env") // as by `go env -w`
	if err := os.WriteFile(written, []byte("GOAMD64=v3\nGOARM64=v9.0\nGOEXPERIMENT=jsonv2\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	t.Setenv("GOENV", written)
	t.Setenv("GOFLAGS", "-race -cover -buildmode=pie -gcflags=-N -ldflags=-X=main.flag=set -toolexec=false")
	if got := buildAnew(); got.Hash != plain.Hash {
		t.Errorf("in another folder and with the user's settings it is another program, with %q", got.Settings)
	}
}

func TestNoMultiplyAddIsFusedOnArm64(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "a.go"), []byte("package a\n\nfunc F(x, y, z float64) float64 { return x*y + z }\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	fuses := func(flags ...string) bool {
		cmd := exec.Command("go", slices.Concat([]string{"tool", "compile", "-S"}, flags, []string{"a.go"})...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOOS=linux", "GOARCH=arm64")
		assembly, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%v: %s", err, assembly)
		}
		return strings.Contains(string(assembly), "FMADD")
	}
	if usual, ours := fuses(), fuses(strings.TrimPrefix(CompilerFlag("arm64"), "-gcflags=all=")); !usual || ours {
		t.Errorf("Go fuses: %v; with the flag: %v", usual, ours)
	}
}
