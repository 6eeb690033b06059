package kit

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"quench/internal/runner/process"
)

// Needs returns an error that says what to install, if the kit cannot run on this machine as it is.
func (k *Kit) Needs() error {
	switch k.form {
	case sources:
		if err := process.Installed("cargo", "."); err != nil {
			return fmt.Errorf("the kit is built from Rust sources: %w", err)
		}
	case jar:
		if err := process.Installed("java", "."); err != nil {
			return fmt.Errorf("the kit's tester is a Java program: %w", err)
		}
	}
	return nil
}

// Install copies the kit into the project's Folder. It replaces nothing: a file that is there already must be
// the kit's own, as it is if the kit was unpacked there. Undo takes the copy away again, also after an error.
func (k *Kit) Install(ctx context.Context, project string) (undo func(), err error) {
	var written []string
	folder := filepath.Join(project, Folder)
	newProject, newFolder := missing(project), missing(folder)
	undo = func() {
		if newFolder {
			os.RemoveAll(folder) // with what cargo has built
		}
		for _, name := range written {
			os.Remove(filepath.Join(folder, name))
		}
		if newProject {
			os.Remove(project)
		}
	}
	wanted, err := k.lacking(folder)
	if err != nil {
		return undo, err
	}
	if err := os.MkdirAll(project, 0o755); err != nil {
		return undo, err
	}
	root, err := os.OpenRoot(project) // which follows no link out of the project
	if err != nil {
		return undo, err
	}
	defer root.Close()
	for _, name := range wanted {
		if err := ctx.Err(); err != nil {
			return undo, err
		}
		if err := k.files[name].copyTo(root, path.Join(Folder, name)); err != nil {
			return undo, fmt.Errorf("cannot copy the kit's %s into %s: %w", name, folder, err)
		}
		written = append(written, name)
	}
	return undo, k.makeRunnable(folder)
}

func missing(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist)
}

// Holds reports whether path is a regular file with just this content.
func Holds(path string, data []byte) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() != int64(len(data)) {
		return false
	}
	there, err := os.ReadFile(path)
	return err == nil && bytes.Equal(there, data)
}

// cargoLock may differ from the kit's own, since cargo rewrites it when it builds.
const cargoLock = "Cargo.lock"

// lacking returns the kit's files that are not yet in folder.
func (k *Kit) lacking(folder string) (names []string, err error) {
	for _, name := range k.files.names() {
		there := filepath.Join(folder, name)
		if missing(there) {
			names = append(names, name)
		} else if name != cargoLock && !Holds(there, k.files.start(name, maxBytes)) {
			return nil, fmt.Errorf("%s is in the way of the kit's own %s; nothing was written, so choose another folder or move %s away", there, name, folder)
		}
	}
	return names, nil
}

// makeRunnable gives ready programs the permission that a zip from Windows cannot carry.
func (k *Kit) makeRunnable(folder string) error {
	if k.form != programs {
		return nil
	}
	for _, name := range k.tools {
		program := filepath.Join(folder, name)
		if info, err := os.Stat(program); err == nil && info.Mode()&0o100 == 0 {
			if err := os.Chmod(program, info.Mode()|0o111); err != nil {
				return err
			}
		}
	}
	return nil
}

// copyTo writes the file under another name first, so that no part of one is in the way of a second try.
func (f file) copyTo(root *os.Root, name string) error {
	if err := root.MkdirAll(path.Dir(name), 0o755); err != nil {
		return err
	}
	mode, part := fs.FileMode(0o644), name+".quench-part"
	if f.executable {
		mode = 0o755
	}
	r, err := f.open()
	if err != nil {
		return err
	}
	defer r.Close()
	w, err := root.OpenFile(part, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, mode)
	if err != nil {
		return err
	}
	defer root.Remove(part)
	_, err = io.Copy(w, r)
	if err := errors.Join(err, w.Close()); err != nil {
		return err
	}
	return root.Rename(part, name)
}
