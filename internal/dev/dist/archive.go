package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"os"
	"path"
	"testing/fstest"
	"time"
)

// modTime is every file's time, so that an archive depends on its contents alone.
var modTime = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

type file struct {
	name string // with slashes
	mode fs.FileMode
	data []byte
}

// readAll reads the plain files in dir that match any of the patterns.
func readAll(dir string, patterns ...string) ([]file, error) {
	root := os.DirFS(dir)
	var files []file
	for _, pattern := range patterns {
		names, err := fs.Glob(root, pattern)
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			if info, err := fs.Stat(root, name); err == nil && info.IsDir() {
				continue
			}
			data, err := fs.ReadFile(root, name)
			if err != nil {
				return nil, err
			}
			files = append(files, file{name, 0o644, data})
		}
	}
	return files, nil
}

// inFolder returns a file system that holds the files under one folder.
func inFolder(folder string, files []file) fs.FS {
	tree := make(fstest.MapFS)
	for _, f := range files {
		name := path.Join(folder, f.name)
		tree[name] = &fstest.MapFile{Data: f.data, Mode: f.mode, ModTime: modTime}
		tree[path.Dir(name)] = &fstest.MapFile{Mode: fs.ModeDir | 0o755, ModTime: modTime} // or it would be read-only
	}
	return tree
}

func tarred(files fs.FS) ([]byte, error) {
	var out bytes.Buffer
	compressed := gzip.NewWriter(&out)
	archive := tar.NewWriter(compressed)
	err := errors.Join(archive.AddFS(files), archive.Close(), compressed.Close())
	return out.Bytes(), err
}

func zipped(files fs.FS) ([]byte, error) {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	err := errors.Join(archive.AddFS(files), archive.Close())
	return out.Bytes(), err
}
