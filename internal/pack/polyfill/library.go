package polyfill

import (
	"bytes"
	"cmp"
	"go/token"
	"go/types"
	"os"
	"regexp"

	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
	"quench/internal/pack/stdlib"
)

// A library is the user's standard library, as far as it is newer than the judge's.
type library struct {
	prog     *program.Program
	judge    Judge
	shims    map[string]*shim   // by the path of the standard package
	packages []*program.Package // the shims that have anything, each after its imports
	err      error              // the first failure to read the library

	wanted  map[stdlib.Name]bool            // what the shims start from; with a Type, a method that is made into a function
	order   []string                        // the paths of the shims, among others, as they are first asked for
	rebound map[*program.Package]*rebinding // the last of each package
}

func newLibrary(prog *program.Program, judge Judge) *library {
	return &library{prog: prog, judge: judge, shims: map[string]*shim{}, rebound: map[*program.Package]*rebinding{}}
}

// revised are the names that no list of the API shows to be lacking, each with the first release that will do.
var revised = map[string]goversion.Go{
	"unsafe.Add": 17, "unsafe.Slice": 17, "unsafe.SliceData": 20, "unsafe.String": 20, "unsafe.StringData": 20,
	// These know errors with many causes, and standard errors that they can see through.
	"errors.Is": goversion.ManyWraps, "errors.As": goversion.ManyWraps, "errors.Unwrap": goversion.LibraryUnwraps,
	// These clear the elements that they give up.
	"slices.Compact": 22, "slices.CompactFunc": 22, "slices.Delete": 22, "slices.DeleteFunc": 22,
	"slices.Replace": 23,
}

// counterparts are the public packages that have all that some internal ones are used for.
var counterparts = map[string]string{"internal/reflectlite": "reflect", "internal/stringslite": "strings"}

// lacks reports whether a package-level name must come from a shim, if from anywhere.
func (l *library) lacks(path, name string) bool {
	if path = cmp.Or(counterparts[path], path); !token.IsExported(name) || stdlib.IsInternal(path) {
		return true
	}
	_, lacks := l.prog.Std.Lacks(l.judge.Go, stdlib.Name{Path: path, Name: name})
	return lacks || l.judge.Go < revised[path+"."+name] || l.replacesSort(path+"."+name)
}

// lacksObject is [library.lacks] for anything that the standard library exports, but for fields,
// which do not know their type.
func (l *library) lacksObject(obj types.Object) bool {
	if !program.IsMember(obj) {
		return l.lacks(obj.Pkg().Path(), obj.Name())
	}
	_, lacks := l.prog.Std.Lacks(l.judge.Go, stdlib.Member(program.Receiver(obj), obj))
	return program.IsMethod(obj) && (lacks || obj.Pkg().Path() == "sort" && l.replacesSort(program.Name(obj)))
}

// isJudges reports whether the values of a standard type are those of the judge's library, and not a shim's.
func (l *library) isJudges(t *types.TypeName) bool {
	if t.Exported() {
		return !l.lacksObject(t)
	}
	return !l.isNew(t.Pkg().Path())
}

// isNew reports whether the judge lacks all of a public package.
func (l *library) isNew(path string) bool {
	_, lacks := l.prog.Std.Lacks(l.judge.Go, stdlib.Name{Path: path})
	return lacks
}

// wants returns what must be taken into shims. That includes what only dead code names, which must still
// agree with live code on what an iter.Seq is.
func (l *library) wants(n needs) map[stdlib.Name]bool {
	wanted := map[stdlib.Name]bool{}
	for _, pkg := range l.prog.Packages {
		for _, obj := range pkg.Info.Uses {
			if obj.Pkg() != nil && obj.Pkg() != pkg.Types && !l.prog.Owns(obj) && !program.IsMember(obj) && l.lacksObject(obj) {
				wanted[stdlib.Global(obj)] = true
			}
		}
	}
	for _, d := range n.rewrites {
		wanted[d.to] = true
	}
	return wanted
}

// gather takes what is wanted into shims, unless they have it.
func (l *library) gather() error {
	for name := range l.wanted {
		if name.Type == "" {
			l.shim(name.Path).take(name.Name)
		} else {
			l.shim(name.Path).takeMethod(name.Type, name.Name)
		}
	}
	return l.err
}

// A patch changes Go's source as it is read, and moves none of it to another line.
type patch struct {
	path    string
	below   goversion.Go
	pattern string
	with    string
}

var patches = []patch{
	{"errors", goversion.LibraryUnwraps, `\b(\w+)\.\((interface|type)\b`, "Modern($1).($2"},
	{"internal/chacha8rand", goversion.Newest + 1, `\tblock\(`, "\tblock_generic("}, // rather than the assembly
	// In this form it is plain that sort.Slice asks reflect for no names, so the program's can still be shortened.
	{"sort", goversion.SortTies, `rv := reflectlite\.ValueOf\(x\)(\n.*\n\tlength := )rv`, "${1}reflectlite.ValueOf(x)"},
}

// read returns the files of a standard package that the judge's system would build.
func (l *library) read(path string) *source {
	s := newSource()
	if !l.prog.Std.Links(path) || isReleaseBound(path) {
		return s
	}
	for _, name := range l.prog.Std.Linked[path].GoFiles {
		text, err := os.ReadFile(name)
		l.err = cmp.Or(l.err, err)
		text = bytes.ReplaceAll(text, []byte("\r\n"), newline)
		for _, p := range patches {
			if p.path == path && l.judge.Go < p.below {
				text = regexp.MustCompile(p.pattern).ReplaceAll(text, []byte(p.with))
			}
		}
		s.add(&file{name: name, text: text})
	}
	return s
}
