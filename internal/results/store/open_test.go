package store

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
)

// A folder in the lock's place stands in for a read-only store, since permissions do not bind root.
func TestAStoreThatCannotBeWrittenIsRead(t *testing.T) {
	_, want := dump(t, unmigrated(t, released(t)))
	root, temp := released(t), t.TempDir()
	lock, database := filepath.Join(root, Dir, "lock"), filepath.Join(root, Dir, fileName)
	os.Remove(lock)
	must(0, os.Mkdir(lock, 0o755))
	t.Setenv("TMPDIR", temp)
	before := must(os.ReadFile(database))

	s := must(OpenOrCopy(root))
	if version, got := dump(t, s); version != len(migrations()) || !slices.Equal(got, want) {
		t.Errorf("version %d has %d rows of %d", version, len(got), len(want))
	}
	if s.Forget(must(s.Run("base"))) == nil {
		t.Error("a run was forgotten in the copy alone")
	}
	must(0, s.Close())
	if left := must(os.ReadDir(temp)); len(left) > 0 || !slices.Equal(before, must(os.ReadFile(database))) {
		t.Errorf("the database has changed, or its copy is left: %v", left)
	}
}

func TestReadingMakesNoStore(t *testing.T) {
	root := t.TempDir()
	s := must(OpenOrCopy(root))
	defer s.Close()
	if runs, left := must(s.Runs()), must(os.ReadDir(root)); len(runs)+len(left) > 0 {
		t.Errorf("got %v, and the project holds %v", runs, left)
	}
}

// strace stands in for a virtual machine's shared folder, by failing the mapping of one file.
func TestAFolderWithoutSharedMemory(t *testing.T) {
	const inFolder = "QUENCH_TEST_FOLDER"
	if root := os.Getenv(inFolder); root != "" {
		first, second := open(t, root), open(t, root)
		for _, s := range []*Store{first, second, first} {
			must(s.AddRun(&Run{}))
		}
		return
	}
	if exec.Command("strace", "-V").Run() != nil || exec.Command("strace", "true").Run() != nil {
		t.Skip("needs strace")
	}
	for root, want := range map[string][]int{t.TempDir(): {3, 0}, released(t): {6, 40}} {
		root := must(filepath.EvalSymlinks(root))
		cmd := exec.Command("strace", "-f", "-P", filepath.Join(root, Dir, fileName+"-shm"), "-e", "trace=mmap", "-e", "inject=mmap:error=EINVAL",
			os.Args[0], "-test.run="+t.Name())
		cmd.Env = append(os.Environ(), inFolder+"="+root)
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		s := open(t, root)
		same(t, []string{"delete"})(list(s, oneColumn[string], "PRAGMA journal_mode"))
		if got := []int{len(must(s.Runs())), len(must(s.Trials(1)))}; !slices.Equal(got, want) {
			t.Errorf("got %v runs and trials, want %v", got, want)
		}
	}
}
