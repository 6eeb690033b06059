// Package outfile decides whether a command's output may replace a file.
//
// A file that -o names is replaced, unless the command reads it or it is the project's own: contest.toml,
// go.mod, go.sum, anything in tuned/ or .quench/, a tool or test that contest.toml names, or a Go file that
// is not marked as generated. A file that the command does not name is never replaced by other content.
// The rule holds through symbolic links and "..". Commands skip it if they are given --force.
package outfile

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"quench/internal/files/atomicfile"
)

// CheckName returns an error if path is written as a folder, such as "submit/". --force does not skip it.
func CheckName(path string) error {
	if _, name := filepath.Split(path); name == "" || name == "." || name == ".." {
		return fmt.Errorf("%s is a folder; name a file in it", path)
	}
	return nil
}

// Check returns an error if the file that -o names is the project's own, or one of the command's inputs.
func Check(path string, inputs ...string) error {
	if info, err := os.Stat(path); atomicfile.IsStream(path) || err == nil && !info.Mode().IsRegular() {
		return nil // a device or a pipe loses nothing, and a write to a folder fails
	}
	if slices.ContainsFunc(inputs, func(input string) bool { return sameFile(input, path) }) {
		return refusal(path, "an input")
	}
	role, err := roleInProject(path)
	if err != nil {
		return fmt.Errorf("cannot tell whether %s is one of the project's own files; name another file, or pass --force: %w", path, err)
	} else if role != "" {
		return refusal(path, role)
	}
	return nil
}

func refusal(path, role string) error {
	return fmt.Errorf("%s is %s, and the output would overwrite it; name another file, or pass --force", path, role)
}

// CheckUnnamed is [Check] for a file whose name the command chooses. It also returns an error if the
// file exists and holds anything other than data.
func CheckUnnamed(path string, data []byte) error {
	if !isRegular(path) {
		return Check(path)
	}
	old, err := os.ReadFile(path)
	if err == nil && !bytes.Equal(old, data) {
		err = fmt.Errorf("%s exists with other content, and the output would overwrite it; name another folder, or pass --force", path)
	}
	return err
}

// isRegular reports whether path is an existing file that a write would replace.
func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && !atomicfile.IsStream(path)
}

// sameFile reports whether two paths lead to one file or folder, which exists.
func sameFile(a, b string) bool {
	first, _ := os.Stat(a)
	second, _ := os.Stat(b)
	return os.SameFile(first, second)
}
