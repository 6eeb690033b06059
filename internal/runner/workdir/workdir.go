// Package workdir gives each job slot a private copy of the project, in which a contest's tools run.
// What a tool writes there reaches neither another slot nor the user's files.
//
// The project is read once, so every slot has the same files, whatever is edited later. What is too large to copy
// is a symbolic link to the project, and so is shared: see [maxCopied] and [maxEntries].
package workdir

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
)

// Temp is os.MkdirTemp in the default folder, with a path that holds from any other.
func Temp(pattern string) (string, error) {
	return tempIn(os.TempDir(), pattern)
}

func tempIn(parent, pattern string) (string, error) {
	base, err := filepath.Abs(parent)
	if err != nil {
		return "", err
	}
	return os.MkdirTemp(base, pattern)
}

// A Pool lends out private folders. It makes one only when all are in use, so there is one for each job slot.
// Its methods may be called concurrently. Close it afterwards.
type Pool struct {
	project  string
	parent   string
	snapshot func() *snapshot

	mu   sync.Mutex
	made []*Folder
	idle []*Folder
}

// NewPool returns a pool of copies of project, to be made in the folder parent. Outputs are the files that the
// tools are known to write, named from where they run; their folders will be there, and private whatever their size.
func NewPool(project, parent string, outputs ...string) *Pool {
	return &Pool{project: project, parent: parent, snapshot: sync.OnceValue(func() *snapshot { return takeSnapshot(project, outputs) })}
}

// Freeze reads the project now, rather than at the first Get.
func (p *Pool) Freeze() { p.snapshot() }

// Copied reports whether the folders have a copy of the project's file name, and not a link to it.
func (p *Pool) Copied(name string) bool {
	_, copied := p.snapshot().files[filepath.Clean(name)]
	return copied
}

// Get returns a folder that nobody else uses until it is given to Put. It lacks the file output, if one is named.
func (p *Pool) Get(output string) (*Folder, error) {
	f, err := p.idleOrNew()
	if err != nil {
		return nil, err
	}
	if f.output = filepath.Clean(filepath.FromSlash(output)); output != "" {
		err = os.RemoveAll(f.Output())
	}
	return f, err
}

func (p *Pool) idleOrNew() (*Folder, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if last := len(p.idle) - 1; last >= 0 {
		f := p.idle[last]
		p.idle = p.idle[:last]
		return f, nil
	}
	dir, err := tempIn(p.parent, "quench-slot-")
	if err != nil {
		return nil, err
	}
	f := &Folder{Path: filepath.Join(dir, "work"), project: p.project}
	p.made = append(p.made, f)
	return f, p.snapshot().writeTo(f.Path)
}

// Put takes back a folder, and removes the files that a tool has added, so that the next call cannot read them.
func (p *Pool) Put(f *Folder) {
	if p.snapshot().clean(f.Path) != nil {
		return // another is made in its place
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.idle = append(p.idle, f)
}

// Close removes the folders.
func (p *Pool) Close() (err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, f := range p.made {
		err = errors.Join(err, os.RemoveAll(filepath.Dir(f.Path)))
	}
	p.made, p.idle = nil, nil
	return err
}

// A Folder is where the tools of one job slot run.
type Folder struct {
	Path    string
	project string
	output  string
}

// Output returns the path of the file that the tool is known to write.
func (f *Folder) Output() string {
	return filepath.Join(f.Path, f.output)
}

// WriteInput writes a file for the tool to read, beside the folder, and returns its path.
func (f *Folder) WriteInput(name string, data []byte) (string, error) {
	path := filepath.Join(filepath.Dir(f.Path), name)
	os.Remove(path) // ext4 writes a truncated file to the disk when it is closed, but not a new one
	return path, os.WriteFile(path, data, 0o644)
}

// Args returns a command in which each path that the folder lacks, such as "../tools/vis", leads from the project.
func (f *Folder) Args(command []string) []string {
	args := make([]string, len(command))
	for i, arg := range command {
		if flag, value, ok := strings.Cut(arg, "="); ok && strings.HasPrefix(flag, "-") {
			args[i] = flag + "=" + f.find(value)
		} else {
			args[i] = f.find(arg)
		}
	}
	return args
}

func (f *Folder) find(arg string) string {
	name := filepath.Clean(filepath.FromSlash(arg))
	if filepath.IsAbs(name) || name == f.output {
		return arg
	}
	present := filepath.IsLocal(name) && exists(filepath.Join(f.Path, name))
	if original := filepath.Join(f.project, name); !present && exists(original) {
		return original
	}
	return arg
}

func exists(path string) bool {
	_, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) && runtime.GOOS == "windows" {
		_, err = os.Stat(path + ".exe")
	}
	return err == nil
}
