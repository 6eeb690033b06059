// Package atomicfile writes files whole or not at all.
package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/moby/sys/atomicwriter"
)

// Write replaces the file at path with data, and makes its folder if need be.
// A crash or a power cut leaves the old contents or the new, never a mixture.
// An existing file keeps its permissions, a symbolic link keeps pointing where it did,
// and a device or pipe, such as /dev/stdout, is written to in place.
func Write(path string, data []byte) error {
	if err := write(path, data); err != nil {
		// The temporary file's name would only confuse.
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

var streams = regexp.MustCompile(`^/(dev/(stdout|stderr|fd/\d+)|proc/self/fd/\d+)$`)

// IsStream reports whether path names one of this process's open streams. Write adds to
// such a stream, even where the shell has sent it to a file that holds something already.
func IsStream(path string) bool { return streams.MatchString(path) }

// Resolve returns the absolute path, without links, at which Write puts a file. The file and its folders may be missing.
func Resolve(path string) string {
	if cwd, err := os.Getwd(); err == nil && filepath.VolumeName(path) == "" && path != "" && !os.IsPathSeparator(path[0]) {
		path = cwd + string(filepath.Separator) + path // not cleaned, since "link/.." is not "."
	}
	if real, err := filepath.EvalSymlinks(path); err == nil {
		return real
	}
	dir, name := filepath.Split(strings.TrimRight(filepath.FromSlash(path), string(filepath.Separator)))
	if name == "" {
		return path
	}
	return filepath.Join(Resolve(dir), name)
}

func write(path string, data []byte) error {
	if IsStream(path) {
		stream, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return err
		}
		defer stream.Close()
		_, err = stream.Write(data)
		return err
	}
	mode := fs.FileMode(0o644)
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() {
			return os.WriteFile(path, data, mode)
		}
		mode = info.Mode().Perm()
	}
	path = Resolve(path)
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	if err := atomicwriter.WriteFile(path, data, mode); err != nil {
		return err
	}
	syncFolder(dir)
	return nil
}

// syncFolder makes a rename durable, so that a power cut cannot undo it and keep what the caller
// writes next. Not every system can sync a folder, and the file is whole either way.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		folder.Sync()
		folder.Close()
	}
}
