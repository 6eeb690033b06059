package codegen

import (
	"go/ast"
	"go/token"
	"go/types"

	"quench/internal/pack/program"
)

// A Symbol is something that has a name in the packed file.
type Symbol struct {
	Name       string // Preferred, until renaming settles it
	Preferred  string // its name in the user's source, or the one that the packer would like
	Kind       Kind
	Object     types.Object  // nil for an import, and for what the packer invents
	Path       string        // of an import
	Decl       *program.Decl // around a local
	Type       *Symbol       // of an embedded field, which is called after it
	Sites      []token.Pos   // where it is used and was not before, so that a local could hide it
	Widened    ast.Node      // code that a rewrite has brought into a local's scope, where the local could hide others
	Clash      bool          // it cannot keep its name
	InstanceOf string        // of a type that an earlier pass has instantiated, the name of the generic type

	text Text // shared by its uses; it has no room to spare, so appending to it copies it
}

// A Kind is the scope of a symbol.
type Kind int

const (
	Predeclared Kind = iota
	Import
	Global
	Local  // declared in a function; labels and type parameters too
	Member // an embedded field, or all unexported methods that one package has of one name
)

type symbolKey struct {
	kind   Kind
	pos    token.Pos // all objects of a type switch's variable share one
	object types.Object
	name   string
}

// Renamed reports whether the symbol has lost its preferred name.
func (s *Symbol) Renamed() bool { return s.Name != s.Preferred }

// Text returns a use of the symbol.
func (s *Symbol) Text() Text {
	if s.text == nil {
		s.text = Text{{symbol: s}}
	}
	return s.text
}

// Invent returns a new symbol, which is local to decl, or global if that is nil.
func (d *Draft) Invent(name string, decl *program.Decl) *Symbol {
	s := &Symbol{Name: name, Preferred: name, Kind: Global, Decl: decl}
	if decl != nil {
		s.Kind = Local
	}
	d.Symbols = append(d.Symbols, s)
	return s
}

func (d *Draft) intern(key symbolKey, name string, obj types.Object) *Symbol {
	s := d.symbols[key]
	if s == nil {
		s = &Symbol{Name: name, Preferred: name, Kind: key.kind, Object: obj}
		d.symbols[key] = s
		d.Symbols = append(d.Symbols, s)
	}
	return s
}

// Symbol returns the symbol of obj, or nil if obj keeps its name whatever happens.
func (d *Draft) Symbol(obj types.Object) *Symbol {
	obj = d.Prog.Resolve(obj)
	name := obj.Name()
	switch embedded := program.EmbeddedType(obj); {
	case obj.Parent() == types.Universe:
		return d.intern(symbolKey{kind: Predeclared, name: name}, name, obj)
	case name == "_" || !d.Prog.Owns(obj):
		return nil
	case embedded != nil:
		s := d.intern(symbolKey{kind: Member, object: obj}, name, obj)
		s.Type = d.Symbol(embedded)
		return s
	case program.IsMethod(obj) && !obj.Exported():
		return d.intern(symbolKey{kind: Member, name: obj.Id()}, name, obj)
	case program.IsMember(obj):
		return nil
	case d.Prog.DeclOf(obj) != nil:
		return d.intern(symbolKey{kind: Global, object: obj}, name, obj)
	}
	return d.intern(symbolKey{kind: Local, pos: obj.Pos()}, name, obj)
}

// Predeclared returns a use of a predeclared name.
func (d *Draft) Predeclared(name string) Text { return d.Ref(types.Universe.Lookup(name)) }

// Standard returns a use of a name in the standard package at path, whose own name is pkg.
func (d *Draft) Standard(path, pkg, name string) Text {
	s := d.intern(symbolKey{kind: Import, name: path}, pkg, nil)
	s.Path = path
	return Text{{symbol: s}, {literal: "." + name}}
}

// Ref returns a use of obj.
func (d *Draft) Ref(obj types.Object) Text {
	if program.IsGlobal(obj) && !d.Prog.Owns(obj) {
		return d.Standard(obj.Pkg().Path(), obj.Pkg().Name(), obj.Name())
	}
	if s := d.Symbol(obj); s != nil {
		return s.Text()
	}
	return Literal(obj.Name())
}

// bind turns the names in decl into symbols.
func (d *Draft) bind(decl *program.Decl) {
	info := decl.Info()
	ast.Inspect(decl.Node, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.SelectorExpr:
			qualifier, _ := node.X.(*ast.Ident)
			if _, ok := info.Uses[qualifier].(*types.PkgName); ok {
				d.edit(node.Pos(), node.End(), d.Ref(info.Uses[node.Sel]), bound)
				return false
			}
		case *ast.TypeSwitchStmt:
			// The variable has an object in each clause, and none where it is declared.
			if assign, ok := node.Assign.(*ast.AssignStmt); ok && len(node.Body.List) > 0 {
				d.bindName(assign.Lhs[0].(*ast.Ident), info.Implicits[node.Body.List[0]], decl)
			}
		case *ast.Ident:
			if obj := info.Uses[node]; obj != nil {
				d.bindName(node, obj, decl)
			} else if obj := info.Defs[node]; obj != nil && !(decl.IsInit() && obj == decl.Objects[0]) {
				d.bindName(node, obj, decl)
			}
		}
		return true
	})
}

func (d *Draft) bindName(id *ast.Ident, obj types.Object, decl *program.Decl) {
	if program.IsGlobal(obj) && obj.Pkg() != decl.File.Pkg.Types { // through a dot import
		d.edit(id.Pos(), id.End(), d.Ref(obj), bound)
	} else if s := d.Symbol(obj); s != nil {
		if s.Kind == Local {
			s.Decl = decl
		}
		d.edits = append(d.edits, edit{from: id.Pos(), to: id.End(), text: s.Text(), layer: bound})
	}
}
