package scaffold

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quench/internal/files/atomicfile"
	"quench/internal/settings/params"
)

func TestStarterConstantsAreFresh(t *testing.T) {
	set, err := params.Load(starterDir)
	if err != nil {
		t.Fatal(err)
	}
	want, err := set.Source(nil)
	if err != nil {
		t.Fatal(err)
	}
	if got := read(t, filepath.Join(starterDir, params.SourceFile)); got != string(want) {
		t.Errorf("%s/%s must be\n%s", starterDir, params.SourceFile, want)
	}
}

func TestStartKeepsOptionalFiles(t *testing.T) {
	dir := folderWith(t, "README.md")
	project, err := Start(t.Context(), dir, Options{})
	if err != nil || !slices.Equal(project.Kept, []string{"README.md"}) {
		t.Fatalf("kept %q, error %v", project.Kept, err)
	}
	if got := read(t, filepath.Join(dir, "README.md")); got != "mine" {
		t.Errorf("README.md became %q", got)
	}
	for _, name := range list(t, dir) {
		if strings.Contains(read(t, filepath.Join(dir, name)), `"quench/`) {
			t.Errorf("%s still refers to this module", name)
		}
	}
	if got := read(t, filepath.Join(dir, ".gitignore")); !strings.Contains(got, ".quench") {
		t.Errorf(".gitignore is %q", got)
	}
}

func TestStartOverwritesNothing(t *testing.T) {
	// The last is a file where the project has a folder.
	for _, name := range []string{"go.mod", "contest.toml", "tuned/space.toml", "submit/main.go", "tools"} {
		dir := folderWith(t, name)
		if _, err := Start(t.Context(), dir, Options{}); err == nil || !strings.Contains(filepath.ToSlash(err.Error()), name) {
			t.Errorf("with %s in the way, the error is %v", name, err)
		}
		if got := list(t, dir); !slices.Equal(got, []string{name}) || read(t, filepath.Join(dir, name)) != "mine" {
			t.Errorf("with %s in the way, the folder changed; it holds %q", name, got)
		}
	}
}

func TestAnInterruptedStartGoesOn(t *testing.T) {
	dir := t.TempDir()
	if _, err := Start(t.Context(), dir, Options{}); err != nil {
		t.Fatal(err)
	}
	want, edited := list(t, dir), filepath.Join(dir, "contest.toml")
	if err := errors.Join(os.RemoveAll(filepath.Join(dir, "tuned")), os.WriteFile(edited, []byte("mine"), 0o644)); err != nil {
		t.Fatal(err)
	}
	if _, err := Start(t.Context(), dir, Options{Judge: "atcoder"}); err == nil {
		t.Error("another command went on with the project")
	}
	project, err := Start(t.Context(), dir, Options{})
	if got := list(t, dir); err != nil || !slices.Equal(got, want) || !slices.Equal(project.Kept, []string{"contest.toml"}) || read(t, edited) != "mine" {
		t.Fatalf("the folder holds %q, of which %q were kept: %v", got, project.Kept, err)
	}
	if err := Finish(dir); err != nil {
		t.Fatal(err)
	}
	if _, err := Start(t.Context(), dir, Options{}); err == nil {
		t.Error("a finished project was started again")
	}
}

func folderWith(t *testing.T, name string) string {
	t.Helper()
	dir := t.TempDir()
	if err := atomicfile.Write(filepath.Join(dir, name), []byte("mine")); err != nil {
		t.Fatal(err)
	}
	return dir
}

func list(t *testing.T, dir string) []string {
	t.Helper()
	var names []string
	err := fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			names = append(names, path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return names
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}
