package stdlib

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"quench/pkg/pack/internal/release"
)

// ErrNoAPI means that the Go distribution came without the lists of what each release added.
var ErrNoAPI = errors.New("this Go installation has no api folder")

// A Name is a part of the standard library: a package, a name in it, or a field or method.
type Name struct {
	Path string
	Type string // for a field or method; AnyType if its type is unexported or has no name
	Name string // empty for the package itself
}

// AnyType stands for whichever type of a package was first to have a field or method.
const AnyType = "*"

// IsNewer reports whether this library is of a later release than target.
func (l *Library) IsNewer(target release.Go) bool { return l.version > target }

// Newer returns those of names that the library of Go target lacks, each with the release that added it.
func (l *Library) Newer(target release.Go, names map[Name]bool) (map[Name]release.Go, error) {
	if _, err := os.Stat(l.apiFile(0)); errors.Is(err, fs.ErrNotExist) {
		return nil, ErrNoAPI
	}
	newer := map[Name]release.Go{}
	if tzdata := (Name{Path: "time/tzdata"}); names[tzdata] && target < 15 {
		newer[tzdata] = 15 // it has no names to list
	}
	paths := pathsOf(names)
	for r, more := target+1, true; more; r++ {
		err := l.readAPI(r, paths, func(name Name) {
			if _, seen := newer[name]; !seen && names[name] {
				newer[name] = r
			}
		})
		if more = err == nil; !more && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	// A release lists a name again when it deprecates it or respells its type, and lists a package
	// whenever it adds to it. The small lists come first, as they mostly settle it.
	for r := target; r >= 0 && len(newer) > 0; r-- {
		err := l.readAPI(r, pathsOf(newer), func(name Name) {
			delete(newer, name)
			if name.Path == "os" && MovedToFS(name.Type) {
				delete(newer, Name{"io/fs", name.Type, name.Name})
				delete(newer, Name{"io/fs", AnyType, name.Name})
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return newer, nil
}

// MovedToFS reports whether io/fs took over the type of this name from os, which kept an alias.
func MovedToFS(name string) bool {
	return name == "FileInfo" || name == "FileMode" || name == "PathError"
}

func pathsOf[V any](names map[Name]V) map[string]bool {
	paths := map[string]bool{}
	for name := range names {
		paths[name.Path] = true
	}
	paths["os"] = paths["os"] || paths["io/fs"]
	return paths
}

func (l *Library) apiFile(r release.Go) string {
	return filepath.Join(l.root, "api", strings.TrimSuffix(r.Lang(), ".0")+".txt")
}

// readAPI visits what a release lists for the packages at paths, on the judge's platform.
func (l *Library) readAPI(r release.Go, paths map[string]bool, visit func(Name)) error {
	data, err := os.ReadFile(l.apiFile(r))
	if err != nil {
		return err
	}
	for line := range bytes.Lines(data) {
		head, feature, _ := bytes.Cut(bytes.TrimPrefix(line, []byte("pkg ")), []byte(", "))
		path := bytes.TrimSuffix(head, []byte(" (linux-amd64)"))
		if !paths[string(path)] {
			continue
		}
		name := Name{Path: string(path)}
		visit(name)
		name.Type, name.Name = parseFeature(string(feature))
		visit(name)
		if name.Type != "" {
			visit(Name{name.Path, AnyType, name.Name})
		}
	}
	return nil
}

// parseFeature reads the likes of "func Cut(string) bool", "method (*Builder) Cap() int" and
// "type Cmd struct, Err error".
func parseFeature(feature string) (typ, name string) {
	kind, rest, _ := strings.Cut(feature, " ")
	switch kind {
	case "method":
		recv, method, _ := strings.Cut(rest, ") ")
		return firstWord(strings.TrimLeft(recv, "(*")), firstWord(method)
	case "type":
		for _, marker := range []string{" struct, ", " interface, "} {
			if _, member, ok := strings.Cut(rest, marker); ok {
				if embedded, ok := strings.CutPrefix(member, "embedded "); ok {
					member = embedded[strings.LastIndexAny(firstWord(embedded), "*.")+1:]
				}
				return firstWord(rest), firstWord(member)
			}
		}
	}
	return "", firstWord(rest)
}

func firstWord(s string) string {
	if end := strings.IndexAny(s, " ([\r\n"); end >= 0 {
		return s[:end]
	}
	return s
}
