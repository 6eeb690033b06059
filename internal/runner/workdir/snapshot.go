package workdir

import (
	"cmp"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"time"
)

const (
	// maxCopied is how many bytes of files are copied, the smallest first. The others are linked.
	maxCopied = 32 << 20
	// maxEntries is the most that a subfolder may hold, at any depth, and still be copied.
	maxEntries = 2000
)

// A snapshot is a project as it was at one time. Its names are relative to the project.
type snapshot struct {
	project string
	folders []string
	links   []string
	files   map[string]file
	names   map[string]bool // of all three
}

type file struct {
	info fs.FileInfo
	data []byte
}

// An entry is a file, a folder or, without info, something to link to.
type entry struct {
	name string
	info fs.FileInfo
}

func takeSnapshot(project string, outputs []string) *snapshot {
	s := &snapshot{project: project, folders: []string{"."}, files: make(map[string]file)}
	for _, output := range outputs {
		for dir := filepath.Dir(filepath.FromSlash(output)); dir != "."; dir = filepath.Dir(dir) {
			s.folders = append(s.folders, dir)
		}
	}
	entries := list(project, ".", s.folders)
	size := func(e entry) int64 {
		if e.info == nil {
			return 0
		}
		return e.info.Size()
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(size(a), size(b)) })
	room := int64(maxCopied)
	for _, e := range entries {
		if e.info != nil && e.info.IsDir() {
			s.folders = append(s.folders, e.name)
			continue
		}
		if e.info != nil && e.info.Size() <= room {
			if data, err := os.ReadFile(filepath.Join(project, e.name)); err == nil {
				s.files[e.name], room = file{e.info, data}, room-e.info.Size()
				continue
			}
		}
		s.links = append(s.links, e.name)
	}
	s.names = make(map[string]bool)
	for _, name := range slices.Concat(s.folders, s.links, slices.Collect(maps.Keys(s.files))) {
		s.names[name] = true
	}
	return s
}

// list returns what is in and below dir. The folders in private are listed whatever their size.
func list(project, dir string, private []string) (entries []entry) {
	children, err := os.ReadDir(filepath.Join(project, dir))
	mayLink := !slices.Contains(private, dir)
	if mayLink && (err != nil || IsCache(filepath.Join(project, dir))) {
		return []entry{{name: dir}}
	}
	for _, child := range children {
		switch name := filepath.Join(dir, child.Name()); {
		case name == ".git" || name == ".quench":
		case child.IsDir() || slices.Contains(private, name):
			entries = append(entries, list(project, name, private)...)
		case child.Type().IsRegular():
			if info, err := child.Info(); err == nil {
				entries = append(entries, entry{name, info})
			}
		default:
			entries = append(entries, entry{name: name})
		}
		if mayLink && len(entries) > maxEntries {
			return []entry{{name: dir}}
		}
	}
	if info, err := os.Stat(filepath.Join(project, dir)); err == nil && info.IsDir() {
		entries = append(entries, entry{dir, info})
	}
	return entries
}

// IsCache reports whether a folder is marked as a cache, as cargo marks target/. See https://bford.info/cachedir.
func IsCache(dir string) bool {
	return exists(filepath.Join(dir, "CACHEDIR.TAG"))
}

func (s *snapshot) writeTo(dir string) error {
	for _, name := range s.folders {
		if err := os.MkdirAll(filepath.Join(dir, name), 0o755); err != nil {
			return err
		}
	}
	for name, f := range s.files {
		if err := f.writeTo(filepath.Join(dir, name)); err != nil {
			return err
		}
	}
	for _, name := range s.links {
		// On Windows links need a privilege, and Folder.Args makes up for them.
		if err := os.Symlink(filepath.Join(s.project, name), filepath.Join(dir, name)); err != nil && runtime.GOOS != "windows" {
			return err
		}
	}
	return nil
}

// cleaned is the modification time that marks a folder as having no added files. Adding one changes it.
var cleaned = time.Unix(1e9, 0)

// clean removes from a copy what is not in the snapshot. It reads only the folders that have changed.
func (s *snapshot) clean(dir string) error {
	for _, folder := range s.folders {
		path := filepath.Join(dir, folder)
		if info, err := os.Stat(path); err == nil && info.ModTime().Equal(cleaned) {
			continue
		}
		children, err := os.ReadDir(path)
		for _, child := range children {
			if name := filepath.Join(folder, child.Name()); !s.names[name] {
				err = cmp.Or(err, os.RemoveAll(filepath.Join(dir, name)))
			}
		}
		if err := cmp.Or(err, os.Chtimes(path, cleaned, cleaned)); err != nil {
			return err
		}
	}
	return nil
}

func (f file) writeTo(path string) error {
	// A process that was forked while a program was open for writing would keep it from starting (ETXTBSY).
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	if err := os.WriteFile(path, f.data, f.info.Mode().Perm()); err != nil {
		return err
	}
	return os.Chtimes(path, f.info.ModTime(), f.info.ModTime()) // for make and the like
}
