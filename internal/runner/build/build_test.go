package build

import (
	"context"
	"errors"
	"os"
	"path/filepath"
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
