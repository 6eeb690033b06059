// Package program is the packer's view of a type-checked program: its packages outside the standard
// library, their files, and their declarations.
package program

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"sync"

	"quench/internal/pack/goversion"
	"quench/internal/pack/stdlib"
)

// A Program is a main package and all that it imports from outside the standard library.
type Program struct {
	Fset     *token.FileSet
	Std      *stdlib.Library
	Packages []*Package         // each after its imports, so main is last
	Go       goversion.Go       // the main module's version
	Debug    map[string]Setting // the GODEBUG settings that the main module and package state
	// Origin, for a program that the packer has made, maps its positions to those of the user's source.
	Origin func(token.Pos) token.Pos

	packages map[*types.Package]*Package
	decls    map[types.Object]*Decl
	files    map[*token.File]*File
}

// A Setting is the value of a GODEBUG setting, and the place that states it.
type Setting struct{ Value, Place string }

// A Package is one of the packages that get inlined.
type Package struct {
	Path     string
	Types    *types.Package
	Info     *types.Info
	Files    []*File  // in the order that the compiler reads them
	Decls    []*Decl  // in the order of the source
	Imports  []string // the paths of all its imports, standard ones too
	Assembly []Asset
	Licence  *Asset // of its module, if that is a third party's
	// Published says that it is part of a released version of a module, and so not the user's to edit.
	Published bool
	// IsShim says that it holds polyfills: parts of the standard library that the judge lacks. No Imports list it.
	IsShim bool
}

// An Asset is a file that is not Go source.
type Asset struct {
	Name string
	Data []byte
}

// A File is a source file.
type File struct {
	Pkg    *Package
	Syntax *ast.File
	Source []byte
	Go     goversion.Go // its language version
}

// A Decl is the smallest part of a package that can be kept or dropped: a function, a method, or one
// specification of a type, constant or variable declaration.
type Decl struct {
	File    *File
	Node    ast.Node       // *ast.FuncDecl, *ast.TypeSpec or *ast.ValueSpec
	Group   *ast.GenDecl   // around a specification
	Objects []types.Object // what it declares, blanks included
	Repeats *Decl          // for constants without values, the specification whose values they repeat
	Embed   *Asset         // for a go:embed variable, the file that it holds

	facts sync.Map // by their reflect.Type
}

// Fact returns what compute finds out about a declaration that will not be pruned any more. It is computed once for
// each type T, and serves every program that shares the package, so it must depend on no package that imports this one.
func Fact[T any](decl *Decl, compute func() T) T {
	fact, _ := decl.facts.LoadOrStore(reflect.TypeFor[T](), sync.OnceValue(compute))
	return fact.(func() T)()
}

// Index records the declarations of p.Packages, which must have been type-checked.
func (p *Program) Index() {
	p.packages = map[*types.Package]*Package{}
	p.decls = map[types.Object]*Decl{}
	p.files = map[*token.File]*File{}
	for _, pkg := range p.Packages {
		p.packages[pkg.Types] = pkg
		if pkg.Decls == nil { // else another program shares the package, and has found them
			pkg.findDecls()
		}
		for _, file := range pkg.Files {
			p.files[p.Fset.File(file.Syntax.Package)] = file
		}
		for _, decl := range pkg.Decls {
			for _, obj := range decl.Objects {
				p.decls[obj] = decl
			}
		}
	}
}

func (pkg *Package) findDecls() {
	rebindRepeated(pkg.Info)
	for _, file := range pkg.Files {
		for _, decl := range file.Syntax.Decls {
			file.index(decl)
		}
	}
}

// rebindRepeated gives each name the meaning that it has where it is written. In a function's
// "const (A = A + 1; B)", the type checker leaves the meaning that the second A has in B's repetition.
func rebindRepeated(info *types.Info) {
	for id, obj := range info.Uses {
		if _, ok := obj.(*types.Const); ok && obj.Pkg() != nil && !IsGlobal(obj) {
			if _, outer := obj.Parent().LookupParent(id.Name, id.Pos()); outer != nil {
				info.Uses[id] = outer
			}
		}
	}
}

func (f *File) index(decl ast.Decl) {
	add := func(d *Decl, names ...*ast.Ident) *Decl {
		d.File = f
		for _, name := range names {
			d.Objects = append(d.Objects, f.Pkg.Info.Defs[name])
		}
		f.Pkg.Decls = append(f.Pkg.Decls, d)
		return d
	}
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		add(&Decl{Node: decl}, decl.Name)
	case *ast.GenDecl:
		var valued *Decl
		for _, spec := range decl.Specs {
			switch spec := spec.(type) {
			case *ast.TypeSpec:
				add(&Decl{Node: spec, Group: decl}, spec.Name)
			case *ast.ValueSpec:
				d := add(&Decl{Node: spec, Group: decl}, spec.Names...)
				if len(spec.Values) > 0 {
					valued = d
				} else if decl.Tok == token.CONST {
					d.Repeats = valued
				}
			}
		}
	}
}

// Main returns the main package.
func (p *Program) Main() *Package { return p.Packages[len(p.Packages)-1] }

// Era returns the release whose defaults the program has for the settings that it does not state.
func (p *Program) Era() goversion.Go {
	if stated, err := goversion.Parse(p.Debug["default"].Value); err == nil {
		return stated
	}
	return p.Go
}

// PanicsWithNil reports whether recover returns nil after panic(nil), as it did before Go 1.21.
func (p *Program) PanicsWithNil() bool {
	return p.Debug["panicnil"].Value == "1" || p.Debug["panicnil"].Value == "" && p.Era() < goversion.PanicNilError
}

// Owns reports whether obj is the program's own, rather than predeclared or the standard library's.
func (p *Program) Owns(obj types.Object) bool { return p.packages[obj.Pkg()] != nil }

// DeclOf returns the declaration of one of the program's package-level objects or methods, or else nil.
func (p *Program) DeclOf(obj types.Object) *Decl { return p.decls[Origin(obj)] }

// Resolve returns the object that obj stands for: its origin, or for "type T = other.T", the other T.
func (p *Program) Resolve(obj types.Object) types.Object {
	alias, ok := obj.Type().(*types.Alias)
	if !ok || alias.Obj() != obj || alias.TypeParams().Len() > 0 || !IsGlobal(obj) || !p.Owns(obj) {
		return Origin(obj)
	}
	target, ok := alias.Rhs().(interface {
		Obj() *types.TypeName
		TypeArgs() *types.TypeList
	})
	if !ok || target.TypeArgs().Len() > 0 || target.Obj().Name() != obj.Name() || !p.Owns(target.Obj()) {
		return obj
	}
	return p.Resolve(target.Obj())
}

// Original returns the position in the user's source that pos stands for, if there is one.
func (p *Program) Original(pos token.Pos) token.Pos {
	if p == nil || p.Origin == nil || !pos.IsValid() {
		return pos
	}
	return p.Origin(pos)
}

// FileAt returns the file that holds pos.
func (p *Program) FileAt(pos token.Pos) *File { return p.files[p.Fset.File(pos)] }

// Text returns the source from one position of the file up to another.
func (f *File) Text(from, to token.Pos) []byte {
	return f.Source[from-f.Syntax.FileStart : to-f.Syntax.FileStart]
}

// Info returns the type information of the declaration's package.
func (d *Decl) Info() *types.Info { return d.File.Pkg.Info }

// IsInit reports whether d is an init function.
func (d *Decl) IsInit() bool {
	fn, ok := d.Node.(*ast.FuncDecl)
	return ok && fn.Recv == nil && fn.Name.Name == "init"
}

// Values returns the expressions that initialise d, if it declares variables.
func (d *Decl) Values() []ast.Expr {
	if d.Group == nil || d.Group.Tok != token.VAR {
		return nil
	}
	return d.Node.(*ast.ValueSpec).Values
}

// TypeParams returns the type parameters of a function or a type, or of a method's receiver.
func (d *Decl) TypeParams() *types.TypeParamList {
	switch node := d.Node.(type) {
	case *ast.FuncDecl:
		sig := d.Objects[0].(*types.Func).Signature()
		return cmp.Or(sig.TypeParams(), sig.RecvTypeParams())
	case *ast.TypeSpec:
		if node.TypeParams != nil {
			return TypeParams(d.Objects[0])
		}
	}
	return nil
}

// Name names the declaration for people: "pkg.Name", or "pkg.Type.Method".
func (d *Decl) Name() string {
	named := slices.IndexFunc(d.Objects, func(obj types.Object) bool { return obj.Name() != "_" })
	return Name(d.Objects[max(named, 0)])
}

// Mark is the first line of every packed file.
const Mark = "// Code generated by quench pack. DO NOT EDIT."
