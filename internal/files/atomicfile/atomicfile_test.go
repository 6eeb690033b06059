package atomicfile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestWriteReplacesThroughALink(t *testing.T) {
	dir := t.TempDir()
	file, link := filepath.Join(dir, "new", "file"), filepath.Join(dir, "link")
	if err := Write(file, []byte("old")); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(file, link); err != nil {
		t.Skip(err)
	}
	if err := Write(link, []byte("new")); err != nil {
		t.Fatal(err)
	}
	if got, _ := os.ReadFile(file); string(got) != "new" {
		t.Errorf("the file holds %q, want %q", got, "new")
	}
	if left, _ := os.ReadDir(filepath.Dir(file)); len(left) != 1 {
		t.Errorf("the folder holds %v, want the file alone", left)
	}
}

func TestWriteGoesUpFromALinkedFolderAsTheSystemDoes(t *testing.T) {
	real, link := t.TempDir(), filepath.Join(t.TempDir(), "link")
	if err := errors.Join(os.Mkdir(filepath.Join(real, "sub"), 0o755), os.Symlink(filepath.Join(real, "sub"), link)); err != nil || runtime.GOOS == "windows" {
		t.Skip(err)
	}
	t.Chdir(link)
	err := Write("../new", []byte("text"))
	if got, _ := os.ReadFile(filepath.Join(real, "new")); string(got) != "text" {
		t.Errorf("the file holds %q: %v", got, err)
	}
}

func TestWriteNamesTheFileItCannotWrite(t *testing.T) {
	dir := t.TempDir()
	if err := Write(dir, nil); err == nil || !strings.Contains(err.Error(), "cannot write "+dir) {
		t.Errorf("writing over a folder: %v", err)
	}
}

func TestWriteAddsToAStream(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("streams have no paths")
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "log"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	file.WriteString("old ")
	err = Write(fmt.Sprint("/dev/fd/", file.Fd()), []byte("new"))
	if got, _ := os.ReadFile(file.Name()); err != nil || string(got) != "old new" {
		t.Errorf("the stream's file holds %q: %v", got, err)
	}
}
