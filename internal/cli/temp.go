package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// prepareTempDir makes TMPDIR and GOTMPDIR usable by children that run in other folders. It returns a function that cleans up.
func prepareTempDir() (remove func()) {
	for _, name := range []string{"TMPDIR", "GOTMPDIR"} {
		if dir := os.Getenv(name); dir != "" && !filepath.IsAbs(dir) {
			if abs, err := filepath.Abs(dir); err == nil {
				os.Setenv(name, abs)
			}
		}
	}
	// The go command ignores a go.mod that lies in TMPDIR itself, as the project's does after TMPDIR=.
	if dir := os.Getenv("TMPDIR"); dir != "" {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			if own, err := os.MkdirTemp(dir, ".quench-tmp-"); err == nil {
				os.Setenv("TMPDIR", own)
				return func() { os.RemoveAll(own) }
			}
		}
	}
	return func() {}
}

// tempAdvice returns a line to follow an error whose real cause is that there is no folder for temporary files.
func tempAdvice(err error) string {
	dir := os.TempDir()
	if !strings.Contains(err.Error(), dir) {
		return ""
	}
	if info, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) || err == nil && !info.IsDir() {
		return fmt.Sprintf("\ntemporary files go in %s, which is not a folder; make it, or set TMPDIR to another", dir)
	}
	return ""
}
