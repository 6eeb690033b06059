package tester

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing/fstest"

	"quench/internal/files/textfile"
	"quench/internal/runner/workdir"
)

const (
	// archiveIndex is the file in an archive that describes the tester.
	archiveIndex = ".quench-tester.json"
	maxArchive   = 256 << 20
)

// Pack returns the tester as one zip archive for [Unpack]. Files gives the path on this
// machine of each file that it needs, by the name, with slashes, under which Args find it.
func (t Tester) Pack(files map[string]string) ([]byte, error) {
	index, err := json.Marshal(t)
	if err != nil {
		return nil, err
	}
	tree, size := fstest.MapFS{archiveIndex: {Data: index}}, 0
	for name, path := range files {
		data, err := textfile.ReadFile(path, maxArchive)
		if err != nil {
			return nil, err
		}
		if size += len(data); size > maxArchive {
			return nil, fmt.Errorf("the tester's files are more than %d MiB, which is too much to send to a worker", maxArchive>>20)
		}
		tree[name] = &fstest.MapFile{Data: data, Mode: 0o755} // Windows cannot tell which are programs
	}
	var zipped bytes.Buffer
	archive := zip.NewWriter(&zipped)
	err = errors.Join(archive.AddFS(tree), archive.Close())
	return zipped.Bytes(), err
}

// Unpack writes an archive's files into dir, which must hold none of them, and returns the tester that they make up.
// Its private folders are made beside dir, for the caller to remove with it.
func Unpack(zipped []byte, dir string) (*Tester, error) {
	archive, err := zip.NewReader(bytes.NewReader(zipped), int64(len(zipped)))
	if err == nil {
		err = os.CopyFS(dir, archive)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot unpack the tester: %w", err)
	}
	index, err := os.ReadFile(filepath.Join(dir, archiveIndex))
	if err != nil {
		return nil, err
	}
	t := new(Tester)
	if err := json.Unmarshal(index, t); err != nil {
		return nil, err
	}
	dir, err = filepath.Abs(dir)
	t.Folders = workdir.NewPool(dir, filepath.Dir(dir), t.Picture)
	return t, err
}
