package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"testing"
)

// The tar archive is unpacked and run by `make test-install`; nothing else opens the zip.
func TestZipped(t *testing.T) {
	files := []file{{"quench.exe", 0o755, []byte("program")}, {"docs/pack.md", 0o644, []byte("manual")}}
	data, err := zipped(inFolder("top", files))
	if err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	modes := make(map[string]fs.FileMode)
	for _, f := range archive.File {
		modes[f.Name] = f.Mode()
	}
	for _, f := range files {
		got, err := fs.ReadFile(archive, "top/"+f.name)
		if mode := modes["top/"+f.name]; err != nil || !bytes.Equal(got, f.data) || mode != f.mode {
			t.Errorf("%s reads back as %q with mode %v, error %v", f.name, got, mode, err)
		}
	}
	if want := fs.ModeDir | 0o755; modes["top/"] != want || modes["top/docs/"] != want {
		t.Errorf("the folders are not writable: %v", modes)
	}
}
