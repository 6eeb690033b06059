//go:build unix

package workdir

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

const output = "tools/in/0000.txt"

func newPool(t *testing.T) (p *Pool, project string) {
	t.Helper()
	files := fstest.MapFS{"project/large.bin": {}, "project/run": {Mode: 0o755}}
	for name := range strings.FieldsSeq("../beside.txt notes.txt .git/HEAD any/name/1.txt target/CACHEDIR.TAG " + output) {
		files[filepath.Join("project", name)] = &fstest.MapFile{Data: []byte("mine")}
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	project = filepath.Join(dir, "project")
	if err := os.Truncate(filepath.Join(project, "large.bin"), maxCopied+1); err != nil {
		t.Fatal(err)
	}
	p = NewPool(project, t.TempDir(), output, "")
	t.Cleanup(func() { p.Close() })
	return p, project
}

func get(t *testing.T, p *Pool) *Folder {
	t.Helper()
	f, err := p.Get(output)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func put(t *testing.T, dir, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func content(dir, name string) string {
	data, _ := os.ReadFile(filepath.Join(dir, name))
	return string(data)
}

func TestWhatIsCopiedAndWhatIsLinked(t *testing.T) {
	p, project := newPool(t)
	for i := range maxEntries + 1 {
		if err := os.Link(filepath.Join(project, "notes.txt"), filepath.Join(project, "any/name", fmt.Sprint(i))); err != nil {
			t.Fatal(err)
		}
	}
	f := get(t, p)
	for name, want := range map[string]string{
		"notes.txt": "-", "run": "-", "any": "d", "tools/in": "d", "large.bin": "L", "target": "L", "any/name": "L", ".git": "", output: "",
	} {
		var got string
		if info, err := os.Lstat(filepath.Join(f.Path, name)); err == nil {
			got = info.Mode().String()[:1]
		}
		if got != want || name != output && p.Copied(name) != (want == "-") {
			t.Errorf("%s is %q, want %q; Copied is %v", name, got, want, p.Copied(name))
		}
	}
}

func TestWritesStayInTheFolder(t *testing.T) {
	p, project := newPool(t)
	f, other := get(t, p), get(t, p)
	for _, name := range []string{"notes.txt", "new.txt", "run", "any/name/1.txt", "any/name/2.txt", output} {
		put(t, f.Path, name, "the tool's")
		if content(project, name) == "the tool's" || content(other.Path, name) == "the tool's" {
			t.Errorf("%s is shared", name)
		}
	}
	if err := p.Close(); err != nil || exists(f.Path) || !exists(filepath.Join(project, "target/CACHEDIR.TAG")) {
		t.Errorf("Close: %v, or it removed the wrong files", err)
	}
}

func TestAFolderIsMadeOnce(t *testing.T) {
	p, project := newPool(t)
	first := get(t, p)
	for range 2 {
		for _, name := range []string{"scratch", "any/name/scratch", output} {
			put(t, first.Path, name, "stale")
		}
		p.Put(first)
		if get(t, p) != first || content(first.Path, "scratch")+content(first.Path, "any/name/scratch")+content(first.Path, output) != "" {
			t.Error("the folder was made anew, or still has the last call's files")
		}
	}
	put(t, project, "notes.txt", "edited")
	if got := content(get(t, p).Path, "notes.txt"); got != "mine" {
		t.Errorf("a later slot has %q", got)
	}
}

func TestArgumentsFindTheProjectsFiles(t *testing.T) {
	p, project := newPool(t)
	beside := filepath.Join(project, "../beside.txt")
	got := get(t, p).Args([]string{"./run", "../beside.txt", "--rules=../beside.txt", output, "-n", "{in}", ""})
	want := []string{"./run", beside, "--rules=" + beside, output, "-n", "{in}", ""}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}
