package trace

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"
)

const (
	mapsKept    = 20 // for each shelf
	shelvesLast = 90 * 24 * time.Hour
)

// A Shelf is the folder in the user's cache that holds the maps of one project's last packed files.
type Shelf string

// ShelfFor returns the shelf of the contest project or module that the folder dir is in.
func ShelfFor(dir string) (Shelf, error) {
	cache, err := os.UserCacheDir()
	if err == nil {
		dir, err = filepath.Abs(dir)
	}
	if err == nil {
		dir, err = filepath.EvalSymlinks(dir)
	}
	if err != nil {
		return "", err
	}
	key := sha256.Sum256([]byte(root(dir)))
	// The number changes with the form of a Map.
	return Shelf(filepath.Join(cache, "quench", "maps-2", fmt.Sprintf("%x", key[:12]))), nil
}

func root(start string) string {
	for dir := start; filepath.Dir(dir) != dir; dir = filepath.Dir(dir) {
		for _, mark := range []string{"contest.toml", "go.mod"} {
			if _, err := os.Stat(filepath.Join(dir, mark)); err == nil {
				return dir
			}
		}
	}
	return start
}

// Put adds a map, and clears old ones away.
func (s Shelf) Put(m *Map) error {
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(m); err != nil {
		return err
	}
	if err := os.MkdirAll(string(s), 0o700); err != nil {
		return err
	}
	// Half a map does not decode, so it is not worth waiting for the disk.
	if err := os.WriteFile(filepath.Join(string(s), fmt.Sprintf("%x", m.Digest[:12])), data.Bytes(), 0o600); err != nil {
		return err
	}
	for i, info := range newestFirst(string(s)) {
		if i >= mapsKept {
			os.Remove(filepath.Join(string(s), info.Name()))
		}
	}
	all := filepath.Dir(string(s))
	for _, info := range newestFirst(all) {
		if time.Since(info.ModTime()) > shelvesLast {
			os.RemoveAll(filepath.Join(all, info.Name()))
		}
	}
	return nil
}

// Maps returns those that can be read, newest first.
func (s Shelf) Maps() []*Map {
	var maps []*Map
	for _, info := range newestFirst(string(s)) {
		m := new(Map)
		if data, err := os.ReadFile(filepath.Join(string(s), info.Name())); err == nil && gob.NewDecoder(bytes.NewReader(data)).Decode(m) == nil {
			maps = append(maps, m)
		}
	}
	return maps
}

func newestFirst(dir string) []fs.FileInfo {
	var infos []fs.FileInfo
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			infos = append(infos, info)
		}
	}
	slices.SortFunc(infos, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	return infos
}
