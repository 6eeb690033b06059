package stdlib

import (
	_ "embed"
	"go/types"
	"slices"
	"strconv"
	"strings"
	"sync"

	"quench/internal/pack/goversion"
)

//go:generate go run ./apigen $GOROOT/api api.txt

// apiTable says which release added each name. It travels with quench because a toolchain that the go
// command downloaded has no such lists, and a verdict must not depend on how Go was installed.
//
//go:embed api.txt
var apiTable string

// Listed is the last release whose names the table has.
const Listed goversion.Go = 26

// Unlisted stands for the release of a name that is in none of the lists.
const Unlisted = Listed + 1

// A Name is a part of the standard library: a package, a name in it, or a field or method.
type Name struct {
	Path string
	Type string // for a field or method; AnyType if its type is unexported or has no name
	Name string // empty for the package itself
}

// AnyType stands for whichever type of a package was first to have a field or method.
const AnyType = "*"

// Global returns the name of an object at the top level of a package.
func Global(obj types.Object) Name { return Name{Path: obj.Pkg().Path(), Name: obj.Name()} }

// Member returns the name of a field or method as a part of owner, which may be nil.
func Member(owner *types.TypeName, member types.Object) Name {
	if owner == nil || !owner.Exported() {
		return Name{member.Pkg().Path(), AnyType, member.Name()}
	}
	return Name{owner.Pkg().Path(), owner.Name(), member.Name()}
}

// IsNewer reports whether this library is of a later release than target.
func (l *Library) IsNewer(target goversion.Go) bool { return l.Version > target }

// Lacks reports whether the library of Go target lacks something of this one, and which release added it.
func (l *Library) Lacks(target goversion.Go, name Name) (since goversion.Go, lacks bool) {
	if !l.IsNewer(target) || name.Path == "unsafe" || IsInternal(name.Path) || l.Keeps(name.Path) {
		return 0, false
	}
	since = l.api.since(l.System, name)
	if name.Path == "io/fs" && (name.Type == AnyType || MovedToFS(name.Type)) {
		since = min(since, l.api.since(l.System, Name{"os", name.Type, name.Name}))
	}
	if since == Unlisted {
		// The lists leave out the members of unexported types. Anything else came after them, and
		// to be safe, after the judge's release too.
		return max(Unlisted, target+1), name.Type != AnyType
	}
	return since, since > target
}

// IsInternal reports whether only the standard library can import the standard package at path.
func IsInternal(path string) bool {
	return slices.Contains(strings.Split(path, "/"), "internal") || strings.HasPrefix(path, "vendor/")
}

// MovedToFS reports whether io/fs took over the type of this name from os, which kept an alias.
func MovedToFS(name string) bool {
	return name == "FileInfo" || name == "FileMode" || name == "PathError"
}

// An apiIndex reads the table a package at a time, as a program asks about few.
type apiIndex struct {
	mu    sync.Mutex
	read  map[string]bool
	first map[Name]goversion.Go
}

func (x *apiIndex) since(system string, name Name) goversion.Go {
	x.mu.Lock()
	defer x.mu.Unlock()
	if x.read == nil {
		x.read, x.first = map[string]bool{}, map[Name]goversion.Go{}
	}
	if !x.read[name.Path] {
		x.read[name.Path] = true
		x.readSection(name.Path, name.Path)
		x.readSection(name.Path, name.Path+" "+system)
	}
	if first, ok := x.first[name]; ok {
		return first
	}
	return Unlisted
}

// readSection takes in the lines under a heading, whose form apigen describes.
func (x *apiIndex) readSection(path, heading string) {
	_, section, _ := strings.Cut(apiTable, "\n["+heading+"]")
	section, _, _ = strings.Cut(section, "\n[")
	var r goversion.Go
	note := func(typ, name string) {
		if first, ok := x.first[Name{path, typ, name}]; !ok || r < first {
			x.first[Name{path, typ, name}] = r
		}
	}
	top := ""
	for word := range strings.FieldsSeq(section) {
		if member, ok := strings.CutPrefix(word, "."); ok {
			note(top, member)
			note(AnyType, member)
		} else if word[0] <= '9' {
			n, _ := strconv.Atoi(word)
			r = goversion.Go(n)
			note("", "")
		} else {
			top = word
			note("", top)
		}
	}
}
