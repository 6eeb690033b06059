package kit

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// The limits of a download. A real kit has a few hundred files, and some tens of megabytes.
const (
	maxFiles = 50_000
	maxBytes = 2 << 30
)

var errTooMany = fmt.Errorf("it holds more than %d files; name the kit's own folder", maxFiles)

// litter matches what archivers, git and cargo leave in a kit. Of cargo's, the finished programs stay.
var litter = regexp.MustCompile(`(^|/)(\.git|\.quench|__MACOSX|\.DS_Store|\._[^/]*|target/(.*/)?(debug|deps|build|incremental|quench|\.fingerprint))(/|$)`)

// A file is a regular file of a download.
type file struct {
	open       func() (io.ReadCloser, error)
	size       uint64
	executable bool
}

// files are known by their slashed paths, none of which leads out of its folder.
type files map[string]file

func (f files) names() []string { return slices.Sorted(maps.Keys(f)) }

// below returns the files in and below dir, named from there.
func (f files) below(dir string) files {
	inside := make(files)
	for name, file := range f {
		if rest, ok := strings.CutPrefix(name, dir+"/"); ok || dir == "." {
			inside[rest] = file
		}
	}
	return inside
}

// start returns up to n bytes of a file, and none if it cannot be read, which copying it will report.
func (f files) start(name string, n int64) []byte {
	file, ok := f[name]
	if !ok {
		return nil
	}
	r, err := file.open()
	if err != nil {
		return nil
	}
	defer r.Close()
	data, _ := io.ReadAll(io.LimitReader(r, n))
	return data
}

func (f files) checkSize() error {
	var total uint64
	for _, file := range f {
		if total += min(file.size, maxBytes+1); total > maxBytes {
			return fmt.Errorf("it holds more than %d GiB; leave out what the tools do not need", maxBytes>>30)
		}
	}
	return nil
}

func onDisk(path string, info fs.FileInfo) file {
	return file{func() (io.ReadCloser, error) { return os.Open(path) }, uint64(info.Size()), info.Mode()&0o100 != 0}
}

// listFolder takes a link to a file for that file, and passes over a link to a folder.
func listFolder(dir string) (files, error) {
	dir, err := filepath.EvalSymlinks(dir)
	if err != nil {
		return nil, err
	}
	found := make(files)
	return found, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		name, _ := filepath.Rel(dir, path) // path starts with dir
		name = filepath.ToSlash(name)
		switch littered := litter.MatchString(name); {
		case littered && entry.IsDir():
			return fs.SkipDir
		case littered || err != nil:
			return err
		case len(found) >= maxFiles:
			return errTooMany
		}
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			found[name] = onDisk(path, info)
		}
		return nil
	})
}

// listZip passes over links, through which a later file could be written anywhere.
func listZip(archive string) (files, io.Closer, error) {
	z, err := zip.OpenReader(archive)
	if errors.Is(err, zip.ErrFormat) {
		return nil, nil, errors.New("it is no zip, or its download was cut short; download it again, or unpack it and name the folder")
	} else if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // which is named below
		return nil, nil, err
	}
	if len(z.File) > maxFiles {
		return nil, z, errTooMany
	}
	found := make(files)
	for _, entry := range z.File {
		slashed := strings.ReplaceAll(entry.Name, `\`, "/") // as some of Windows' archivers write them
		name := path.Clean(slashed)
		if !filepath.IsLocal(filepath.FromSlash(name)) {
			return nil, z, fmt.Errorf("its file %q would land outside the project; no contest's kit has such a file, so download it again", entry.Name)
		}
		if entry.Mode().IsRegular() && !strings.HasSuffix(slashed, "/") && !litter.MatchString(name) {
			found[name] = file{entry.Open, entry.UncompressedSize64, entry.Mode()&0o100 != 0}
		}
	}
	return found, z, nil
}
