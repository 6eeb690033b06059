// Package smith generates random Go programs of several packages, in the manner of Csmith (Yang, Chen, Eide
// and Regehr, "Finding and Understanding Bugs in C Compilers", 2011).
//
// A program takes no input, and writes what it does with println. By construction it compiles, ends, and
// prints the same under every correct compiler:
//
//   - A call that changes variables is the only such thing in its statement, so the order of evaluation that
//     Go leaves open cannot show.
//   - A declaration uses only those made before it, so nothing recurses. They are then shuffled among the
//     files, and Go has to work out the order of initialisation.
//   - A method that an interface may call uses nothing else of its package, so no variable has a hidden dependency.
//   - Code panics only after it has deferred a call that recovers.
//
// The grammar is data, in grammar.go and declarations.go. Each program leaves a random part of it out, which is
// swarm testing (Groce and others, 2012): what is left then meets more often. Last, names.go makes names clash.
package smith

import (
	"fmt"
	"go/types"
	"math/rand/v2"
	"path"
	"slices"
	"strings"
)

// Root is the import path of a program's main package. Its other packages are one folder below.
const Root = "zoo/p"

// Standard lists the standard packages that a program may import.
var Standard = []string{"errors", "fmt", "iter", "maps", "slices"}

// A Program is a list of packages, each after its imports, so main is last.
type Program []Package

// A Package is a folder of Go files.
type Package struct {
	Dir   string // below Root; empty for main
	Files []File // in the order of their names
}

// A File is a source file.
type File struct{ Name, Text string }

// File returns the file at a path below Root, or nil.
func (p Program) File(name string) *File {
	for _, pkg := range p {
		for i, file := range pkg.Files {
			if path.Join(pkg.Dir, file.Name) == name {
				return &pkg.Files[i]
			}
		}
	}
	return nil
}

// Lines returns how many lines the program has.
func (p Program) Lines() (n int) {
	for _, pkg := range p {
		for _, file := range pkg.Files {
			n += strings.Count(file.Text, "\n")
		}
	}
	return n
}

// Archive returns the program as a module in the txtar format, for a release of Go such as "1.26".
func (p Program) Archive(release string) string {
	var text strings.Builder
	fmt.Fprintf(&text, "-- go.mod --\nmodule %s\n\ngo %s\n", Root, release)
	for _, pkg := range p {
		for _, file := range pkg.Files {
			fmt.Fprintf(&text, "-- %s --\n%s", path.Join(pkg.Dir, file.Name), file.Text)
		}
	}
	return text.String()
}

type generator struct {
	rand    *rand.Rand
	enabled map[string]bool // the rules of this program's swarm, by their text
	library bool            // the program calls the standard library
	// onlyStartUp keeps to small start-up code. Compilers try to do its work themselves, but give up after one real call.
	onlyStartUp bool
	names       int // how many have been made
	steps       int // an estimate of how many the code so far takes to run
}

// Generate returns the program of a seed. The importer must have the [Standard] packages.
// An error is a fault in the grammar.
func Generate(seed uint64, std types.Importer) (Program, error) {
	g := &generator{rand: rand.New(rand.NewPCG(seed, 0)), enabled: map[string]bool{}}
	g.library, g.onlyStartUp = g.oneIn(10), g.oneIn(6)
	dirs := shuffled(g, []string{"grid", "heap", "tree", "util"})[:1+g.rand.IntN(3)]

	var prog Program
	var made []scope
	for _, name := range append(slices.Clip(dirs), "main") {
		s := scope{generator: g, pkg: name, modern: !g.oneIn(8), repeats: 1}
		for _, earlier := range made {
			if name == "main" || !g.oneIn(3) {
				s.add(earlier.items...)
				s.structs = append(s.structs, earlier.structs...)
			}
		}
		imported, importedStructs := len(s.items), len(s.structs)
		decls := s.declarations()
		prog = append(prog, s.files(decls, dirs))
		made = append(made, scope{items: s.items[imported:], structs: s.structs[importedStructs:]})
	}
	clashing, err := g.rename(prog, std)
	if err != nil {
		return prog, fmt.Errorf("seed %d gives an invalid program: %w", seed, err)
	}
	return clashing, nil
}

// declarations returns those of the scope's package, and adds what they declare to the scope.
func (s *scope) declarations() []string {
	imported, typeNames := *s, shuffled(s.generator, typeNames)
	decls := []string{s.expand(rule{"var $1 = $number", nil, aPlace})}
	for range 2 + s.rand.IntN(5) {
		switch {
		case s.onlyStartUp:
			decls = append(decls, s.expand(s.choose(pick(s.generator, [][]rule{copies, stores}))))
		case s.oneIn(6) && len(typeNames) > 0:
			decls, typeNames = append(decls, s.structType(typeNames[0], imported)...), typeNames[1:]
		default:
			decls = append(decls, s.expand(s.choose(pick(s.generator, [][]rule{s.variables(), s.variables(), startUp, functions, functions, helpers}))))
		}
	}
	if s.pkg == "main" {
		decls = append(decls, s.mainFunction())
	}
	return shuffled(s.generator, decls)
}

// mainFunction uses most of what there is, and leaves the rest to tree shaking.
func (s scope) mainFunction() string {
	s.depth = 1
	var body strings.Builder
	for _, it := range s.items {
		if text, ok := trials[it.kind]; ok && s.canFill(it.text) && !s.oneIn(4) && (s.modern || it.kind != sequence) {
			body.WriteString(s.fill(strings.ReplaceAll(text, "@", it.text)) + "\n")
		}
	}
	return "func main() {\n" + s.statements() + body.String() + "}"
}

// files deals the declarations out to one or two files. Until here, every name at the top level is qualified.
func (s *scope) files(decls, dirs []string) Package {
	pkg := Package{Dir: s.pkg}
	// Which packages start before a package without start-up code is known only to the compiler. Asking it
	// would take longer than all else, and one that imports errors always has such code.
	blank := []string{"errors"}
	if s.pkg == "main" {
		pkg.Dir, blank = "", nil
		for _, dir := range dirs {
			blank = append(blank, Root+"/"+dir)
		}
	}
	for part := range slices.Chunk(decls, len(decls)/2+1+s.rand.IntN(len(decls))) {
		body := strings.ReplaceAll(strings.Join(part, "\n\n"), s.pkg+".", "")
		var head strings.Builder
		if !s.modern {
			head.WriteString("//go:build go1.21\n\n")
		}
		fmt.Fprintf(&head, "package %s\n\n", s.pkg)
		for _, name := range slices.Concat(Standard, dirs) {
			imported := name
			if slices.Contains(dirs, name) {
				imported = Root + "/" + name
			}
			if strings.Contains(body, name+".") {
				fmt.Fprintf(&head, "import %q\n", imported)
			} else if len(pkg.Files) == 0 && slices.Contains(blank, imported) {
				fmt.Fprintf(&head, "import _ %q\n", imported)
			}
		}
		pkg.Files = append(pkg.Files, File{fmt.Sprintf("%c.go", 'a'+len(pkg.Files)), head.String() + "\n" + body + "\n"})
	}
	return pkg
}

func (g *generator) oneIn(n int) bool { return g.rand.IntN(n) == 0 }

func pick[T any](g *generator, from []T) T { return from[g.rand.IntN(len(from))] }

func shuffled[T any](g *generator, list []T) []T {
	list = slices.Clone(list)
	g.rand.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	return list
}
