//go:build unix

package workdir

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func likeness(t *testing.T, output string) (f Folder, project string) {
	t.Helper()
	files := fstest.MapFS{"project/large.bin": {Data: make([]byte, maxCopied+1)}, "project/run": {Mode: 0o755}}
	for name := range strings.FieldsSeq("../beside.txt vis.html notes.txt .git/HEAD out/1.txt tools/rules.txt tools/in/0000.txt tools/in/0001.txt tools/in/sizes.csv") {
		files[filepath.Join("project", name)] = &fstest.MapFile{Data: []byte("mine")}
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	project = filepath.Join(dir, "project")
	f, err := Make(filepath.Join(t.TempDir(), "work"), project, output)
	if err != nil {
		t.Fatal(err)
	}
	return f, project
}

func TestWhatAFolderShows(t *testing.T) {
	f, _ := likeness(t, "tools/in/0000.txt")
	for name, want := range map[string]bool{
		"notes.txt": true, "large.bin": true, "run": true, "out/1.txt": true, "tools/rules.txt": true, "tools/in/sizes.csv": true,
		"vis.html": false, ".git": false, "tools/in/0000.txt": false, "tools/in/0001.txt": false,
	} {
		if got := exists(filepath.Join(f.Path, name)); got != want {
			t.Errorf("%s: shown is %v", name, got)
		}
	}
}

func TestWritesStayInTheFolder(t *testing.T) {
	f, project := likeness(t, "tools/in/0000.txt")
	for _, name := range []string{"vis.html", "notes.txt", "new.txt", "out/1.txt", "out/2.txt", "tools/in/0000.txt", "tools/in/0001.txt"} {
		if err := os.WriteFile(filepath.Join(f.Path, name), []byte("the tool's"), 0o644); err != nil {
			t.Fatal(err)
		}
		if data, err := os.ReadFile(filepath.Join(project, name)); err == nil && string(data) != "mine" {
			t.Errorf("%s was written in the project", name)
		}
	}
	if err := os.RemoveAll(f.Path); err != nil || !exists(filepath.Join(project, "tools/rules.txt")) || !exists(filepath.Join(project, "large.bin")) {
		t.Errorf("removing the folder: %v, or the project's files went with it", err)
	}
}

func TestArgumentsFindTheProjectsFiles(t *testing.T) {
	f, project := likeness(t, "tools/in/0000.txt")
	beside := filepath.Join(project, "../beside.txt")
	got := f.Args([]string{"./run", "../beside.txt", "--rules=../beside.txt", "tools/in/0001.txt", "tools/in/0000.txt", "vis.html", "-n", "{in}", ""})
	want := []string{"./run", beside, "--rules=" + beside, filepath.Join(project, "tools/in/0001.txt"), "tools/in/0000.txt", "vis.html", "-n", "{in}", ""}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}
