package sourcemap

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
	mapsKept      = 20 // for each project
	cacheLifetime = 90 * 24 * time.Hour
)

// A Cache is the folder in the user's cache that holds the source maps of one project's last packed files.
type Cache string

// CacheFor returns the source-map cache of the contest project or module that the folder dir is in.
func CacheFor(dir string) (Cache, error) {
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
	return Cache(filepath.Join(cache, "quench", "maps-2", fmt.Sprintf("%x", key[:12]))), nil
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
func (c Cache) Put(m *Map) error {
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(m); err != nil {
		return err
	}
	if err := os.MkdirAll(string(c), 0o700); err != nil {
		return err
	}
	// Half a map does not decode, so it is not worth waiting for the disk.
	if err := os.WriteFile(filepath.Join(string(c), fmt.Sprintf("%x", m.Digest[:12])), data.Bytes(), 0o600); err != nil {
		return err
	}
	for i, info := range newestFirst(string(c)) {
		if i >= mapsKept {
			os.Remove(filepath.Join(string(c), info.Name()))
		}
	}
	all := filepath.Dir(string(c))
	for _, info := range newestFirst(all) {
		if time.Since(info.ModTime()) > cacheLifetime {
			os.RemoveAll(filepath.Join(all, info.Name()))
		}
	}
	return nil
}

// Maps returns those that can be read, newest first.
func (c Cache) Maps() []*Map {
	var maps []*Map
	for _, info := range newestFirst(string(c)) {
		m := new(Map)
		if data, err := os.ReadFile(filepath.Join(string(c), info.Name())); err == nil && gob.NewDecoder(bytes.NewReader(data)).Decode(m) == nil {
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
