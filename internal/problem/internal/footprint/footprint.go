// Package footprint finds the files that a command is made of, without running it.
//
// Those are its program, the files and folders among its arguments, whatever its scripts name or import in turn,
// and the sources behind a go or cargo command. The system's own programs and libraries are left out.
// It goes by names, so it misses a file whose name is computed, and takes in one that is named and never read.
package footprint

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const (
	maxFiles = 5000
	// maxHashed is how much of a file is read. Beyond that, only its size counts.
	maxHashed = 256 << 20
)

// A Footprint is the files of a command, as they were at one time.
type Footprint struct {
	Files []string          // absolute, in order
	Sum   [sha256.Size]byte // of their contents, and their names within the root
	infos map[string]fs.FileInfo
}

// A Command is a tool as it is run.
type Command struct {
	Args []string // its program may be empty, if that is accounted for
	Go   []string // the package that such a program was built from, or its files; may be nil
}

// Of returns the footprint of a command that runs in root.
// Foreign are paths from root that are no part of any tool, such as the solver's.
func Of(ctx context.Context, root string, command Command, foreign []string) (*Footprint, error) {
	s := &survey{ctx: ctx, root: root, foreign: make(map[string]bool), found: make(map[string]fs.FileInfo), listed: make(map[string]bool)}
	for _, name := range foreign {
		s.foreign[resolve(root, name)] = true
	}
	s.foreign[root] = true
	s.command(command.Args)
	s.goPackage(command.Go)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	maps.DeleteFunc(s.found, func(path string, _ fs.FileInfo) bool { return s.foreign[path] }) // which a script was seen to write
	f := &Footprint{Files: slices.Sorted(maps.Keys(s.found)), infos: s.found}
	var lines []string
	for _, path := range f.Files {
		name, err := filepath.Rel(root, path)
		if err != nil || !filepath.IsLocal(name) {
			name = filepath.Base(path)
		}
		lines = append(lines, fmt.Sprintf("%q %d %x", filepath.ToSlash(name), s.found[path].Size(), hash(path)))
	}
	slices.Sort(lines)
	f.Sum = sha256.Sum256([]byte(strings.Join(lines, "\n")))
	return f, nil
}

// Touched returns one of the files that has been written or removed since, or "" if none has.
func (f *Footprint) Touched() string {
	for _, path := range f.Files {
		then := f.infos[path]
		if now, err := os.Stat(path); err != nil || now.Size() != then.Size() || !now.ModTime().Equal(then.ModTime()) {
			return path
		}
	}
	return ""
}

// hash is nil for a file that cannot be read, which the tool cannot read either.
func hash(path string) []byte {
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	h := sha256.New()
	if _, err := io.Copy(h, io.LimitReader(f, maxHashed)); err != nil {
		return nil
	}
	return h.Sum(nil)
}

// A survey gathers a footprint.
type survey struct {
	ctx     context.Context
	root    string
	foreign map[string]bool
	found   map[string]fs.FileInfo
	listed  map[string]bool // the Go packages that have been asked about
}

var (
	// system matches what belongs to the machine. An upgrade of that does not make another tool.
	system = regexp.MustCompile(`(?i)^/(s?bin|lib\w*|usr/(s?bin|lib\w*|share|include)|etc|dev|proc|sys|System)/|^\w:\\Windows\\`)
	// runner matches the programs that run or build others, wherever they are installed.
	runner = regexp.MustCompile(`^(python|pypy|uv|node|deno|bun|ruby|perl|php|lua|julia|Rscript|javac?|dotnet|mono|go|cargo|make|env|(ba|da|z|k)?sh|pwsh)[\d.]*(\.exe)?$`)
	// litter matches what running things leaves behind.
	litter = regexp.MustCompile(`^(\..*|__pycache__|node_modules|target|.*\.(log|pyc))$`)
)

func (s *survey) command(command []string) {
	s.program(command[0])
	for _, arg := range command[1:] {
		if flag, value, ok := strings.Cut(arg, "="); ok && !strings.Contains(flag, " ") {
			arg = value
		}
		for _, name := range append(filepath.SplitList(arg), arg) { // as in a class path
			if path := resolve(s.root, name); !litter.MatchString(filepath.Base(path)) || strings.HasPrefix(name, ".") {
				s.file(path)
				s.namedFolder(path, command)
			}
		}
	}
	s.script(strings.Join(command, " "), s.root, "")
}

// namedFolder takes in a folder among the arguments, unless that is where tests or answers go, or a builder's to choose from.
func (s *survey) namedFolder(path string, command []string) {
	builds := slices.ContainsFunc(command, func(arg string) bool { return arg == "go" || arg == "cargo" || arg == "make" })
	inside, err := filepath.Rel(s.root, path)
	if err == nil && filepath.IsLocal(inside) && !builds && !scratch.MatchString(filepath.Base(path)) {
		s.folder(path, func(name string) bool { return !scratch.MatchString(name) })
	}
}

func (s *survey) program(name string) {
	path := resolve(s.root, name)
	if filepath.Base(name) == name {
		path = name
	}
	if found, err := exec.LookPath(path); err == nil {
		s.file(found)
	} else if path != name {
		s.file(path)
	}
}

// file takes in the file at path, if there is one, and what it names.
func (s *survey) file(path string) {
	if s.add(path) {
		s.follow(path)
	}
}

// add takes in the file at path alone, and reports whether it is a new one.
func (s *survey) add(path string) bool {
	if s.found[path] != nil || s.foreign[path] || len(s.found) >= maxFiles || runner.MatchString(filepath.Base(path)) {
		return false
	}
	if system.MatchString(path) && !strings.HasPrefix(path, s.root+string(filepath.Separator)) {
		return false
	}
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	s.found[path] = info
	return true
}

// folder takes in the files in and below dir whose names are wanted.
func (s *survey) folder(dir string, wanted func(name string) bool) {
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return
	}
	fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		path := resolve(dir, name)
		switch {
		case len(s.found) >= maxFiles || s.ctx.Err() != nil:
			return fs.SkipAll
		case err != nil:
		case entry.IsDir() && (s.foreign[path] || name != "." && (litter.MatchString(entry.Name()) || scratch.MatchString(entry.Name()))):
			return fs.SkipDir
		case !entry.IsDir() && !litter.MatchString(entry.Name()) && wanted(entry.Name()):
			s.add(path)
		}
		return nil
	})
}

func resolve(dir, name string) string {
	if name = filepath.FromSlash(name); filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	return filepath.Join(dir, name)
}
