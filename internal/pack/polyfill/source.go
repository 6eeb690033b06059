package polyfill

import (
	"embed"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"

	"quench/internal/pack/program"
	"quench/internal/pack/stdlib"
)

// overrideFiles has a folder for each standard package that has any. A declaration there takes the place
// of Go's own of that name, and a function TypeMethod that of a method.
//
//go:embed override
var overrideFiles embed.FS

// A source is the Go files of one package, or its overrides, cut into units.
type source struct {
	files   []*file
	units   map[string]*unit   // by name, which for a method is "Type.Method"
	methods map[string][]*unit // by the name of their type
	funcs   []*unit            // all functions and methods
}

// A file is parsed by itself, so its positions are offsets from 1.
type file struct {
	name       string
	text       []byte
	syntax     *ast.File
	isOverride bool
	imports    map[string]string // paths by the name that the file knows them by
	units      []*unit
}

// A unit is the least that can be taken from a source: a function, a specification, or a group of
// constants whose values depend on their order.
type unit struct {
	file     *file
	node     ast.Node
	keyword  token.Token // of a specification
	names    []string
	receiver string // the type of a method

	state    state
	function string   // the name that a method of the judge's type gets as a function
	imports  []string // the names of the packages that it mentions, once it is taken
}

// A state is how much of a unit its shim has.
type state int

const (
	untouched state = iota
	taken
	bodiless // a method without its body, so that its type can still be copied
	unavailable
)

func newSource() *source {
	return &source{units: map[string]*unit{}, methods: map[string][]*unit{}}
}

// overridesFor returns the overrides for a standard package, which may be none.
func overridesFor(pkg string) *source {
	s := newSource()
	names, _ := fs.Glob(overrideFiles, path.Join("override", pkg, "*.go"))
	for _, name := range names {
		text, _ := overrideFiles.ReadFile(name) // it was just listed
		s.add(&file{name: "quench/" + name, text: text, isOverride: true})
	}
	return s
}

// add takes in what can be parsed of a file. That is not all of it if the user's Go has newer syntax than quench knows.
func (s *source) add(f *file) {
	f.syntax, _ = parser.ParseFile(token.NewFileSet(), f.name, f.text, parser.SkipObjectResolution|parser.AllErrors)
	f.imports = map[string]string{}
	for _, spec := range f.syntax.Imports {
		imported, _ := strconv.Unquote(spec.Path.Value)
		name := path.Base(strings.TrimSuffix(imported, "/v2"))
		if spec.Name != nil {
			name = spec.Name.Name
		}
		f.imports[name] = imported
	}
	s.files = append(s.files, f)
	for _, decl := range f.syntax.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			s.addFunction(f, decl)
		case *ast.GenDecl:
			if countsOn(decl) {
				s.addUnit(&unit{file: f, node: decl, names: namesIn(decl.Specs...)})
			} else if decl.Tok != token.IMPORT {
				for _, spec := range decl.Specs {
					s.addUnit(&unit{file: f, node: spec, keyword: decl.Tok, names: namesIn(spec)})
				}
			}
		}
	}
}

func (s *source) addUnit(u *unit) {
	u.file.units = append(u.file.units, u)
	for _, name := range u.names {
		if name != "_" && name != "init" {
			s.units[name] = u
		}
	}
}

func (s *source) addFunction(f *file, decl *ast.FuncDecl) {
	u := &unit{file: f, node: decl, names: []string{decl.Name.Name}}
	if decl.Recv != nil {
		if stdlib.IsGenericMethod(decl, f.syntax, f.text) {
			return // no judge that needs a shim could compile it
		}
		u.receiver = rootName(decl.Recv.List[0].Type)
		u.names[0] = u.receiver + "." + decl.Name.Name
		s.methods[u.receiver] = append(s.methods[u.receiver], u)
	}
	s.funcs = append(s.funcs, u)
	s.addUnit(u)
}

// countsOn reports whether decl is a group of constants whose values depend on their places.
func countsOn(decl *ast.GenDecl) bool {
	return decl.Tok == token.CONST && (mentions(decl, "iota") ||
		slices.ContainsFunc(decl.Specs, func(spec ast.Spec) bool { return spec.(*ast.ValueSpec).Values == nil }))
}

func namesIn(specs ...ast.Spec) (names []string) {
	for _, spec := range specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			names = append(names, spec.Name.Name)
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				names = append(names, name.Name)
			}
		}
	}
	return names
}

// rootName returns the x of *x, x[i], x.f and their mixtures, or "".
func rootName(expr ast.Expr) string {
	for id := range program.Idents(expr) {
		return id.Name
	}
	return ""
}

// mentions reports whether root has name, other than after a dot.
func mentions(root ast.Node, name string) bool {
	selected := map[*ast.Ident]bool{}
	for node := range ast.Preorder(root) {
		if sel, ok := node.(*ast.SelectorExpr); ok {
			selected[sel.Sel] = true
		} else if id, ok := node.(*ast.Ident); ok && id.Name == name && !selected[id] {
			return true
		}
	}
	return false
}

// references visits each name in u that may be declared outside it, with the package that qualifies
// it, if any. A local that has such a name only brings along something that tree shaking then drops.
func (u *unit) references(visit func(qualifier, name string)) {
	var walk func(ast.Node) bool
	walk = func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.SelectorExpr:
			if id, ok := node.X.(*ast.Ident); ok && u.file.imports[id.Name] != "" {
				visit(id.Name, node.Sel.Name)
			}
			ast.Inspect(node.X, walk)
			return false
		case *ast.Field:
			ast.Inspect(node.Type, walk)
			return false
		case *ast.FuncDecl:
			// The receiver of a method that becomes a function is the judge's type, or is not needed.
			if ast.Inspect(node.Type, walk); node.Body != nil {
				ast.Inspect(node.Body, walk)
			}
			return false
		case *ast.Ident:
			visit("", node.Name)
		}
		return true
	}
	ast.Inspect(u.node, walk)
}

// functionName returns the name of the function that does the job of a method.
func functionName(receiver, method string) string { return program.Title(receiver) + method }
