package minify

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/sync/errgroup"

	"quench/internal/pack/codegen"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

// Names holds the symbol to write for each identifier, and before each import's path that needs one.
type Names map[token.Pos]*codegen.Symbol

// A name is a symbol with its uses.
type name struct {
	codegen.Symbol
	uses     []token.Pos
	fixed    bool      // its Name is settled
	from, to token.Pos // a local's scope
}

type shortener struct {
	prog *program.Program
	file *program.File
	live *treeshake.Live

	names    Names
	lexical  map[lexicalKey]*name
	globals  []*name
	decls    []*declNames
	members  map[string]*member
	ordered  []*member
	reserved map[string]bool // the names that no local may take
}

// A lexicalKey is where one of the file's own names is declared, or else a predeclared name.
type lexicalKey struct {
	pos  token.Pos
	name string
}

// declNames are the names within one top-level declaration.
type declNames struct {
	locals, labels []*name
	outer          map[*name][]token.Pos
}

// Shorten gives short names to the locals of a packed file, or if all is set, to everything that the
// running program cannot see.
func Shorten(prog *program.Program, all bool) (Names, error) {
	s := &shortener{
		prog:     prog,
		file:     prog.Main().Files[0],
		names:    make(Names, len(prog.Main().Info.Uses)+len(prog.Main().Info.Defs)),
		lexical:  map[lexicalKey]*name{},
		members:  map[string]*member{},
		reserved: map[string]bool{"init": true},
	}
	var group errgroup.Group
	group.Go(func() (err error) {
		s.live, err = treeshake.Everything(prog)
		return err
	})
	for _, decl := range s.file.Syntax.Decls {
		s.collect(decl)
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	s.fixLexical(all)
	s.shortenMembers(all)
	s.shortenGlobals()
	for _, decl := range s.decls {
		s.shortenLocals(decl)
	}
	return s.names, nil
}

func (s *shortener) collect(decl ast.Decl) {
	info, d := s.file.Pkg.Info, &declNames{outer: map[*name][]token.Pos{}}
	s.decls = append(s.decls, d)
	var repeating []*ast.GenDecl
	ast.PreorderStack(decl, nil, func(node ast.Node, stack []ast.Node) bool {
		switch node := node.(type) {
		case *ast.ReturnStmt:
			// A bare return uses the results, and does not compile where one is hidden.
			if len(node.Results) == 0 {
				for result := range program.Enclosing(info, stack).Results().Variables() {
					if n := s.lexicalName(result); n != nil {
						n.uses = append(n.uses, node.Pos())
					}
				}
			}
		case *ast.GenDecl:
			if node.Tok == token.CONST && node != decl {
				repeating = append(repeating, node)
			}
		case *ast.TypeSwitchStmt:
			// The variable has an object in each clause, and none where it is declared.
			if assign, ok := node.Assign.(*ast.AssignStmt); ok {
				n := s.use(assign.Lhs[0].Pos(), info.Implicits[node.Body.List[0]], d)
				n.from, n.to = node.Pos(), node.End()
				for _, clause := range node.Body.List {
					n.uses = append(n.uses, clause.Pos())
				}
			}
		case *ast.Ident:
			obj := info.Uses[node]
			if obj == nil {
				obj = info.Defs[node]
			}
			switch {
			case obj == nil, obj.Name() == "_", obj.Parent() != types.Universe && !s.prog.Owns(obj):
			case program.IsMember(obj):
				s.useMember(node.Pos(), obj)
			default:
				s.use(node.Pos(), obj, d)
			}
		}
		return true
	})
	for _, group := range repeating {
		s.fixRepeated(group)
	}
}

func (s *shortener) lexicalName(obj types.Object) *name {
	return s.lexical[lexicalKey{obj.Pos(), obj.Name()}]
}

func (s *shortener) use(pos token.Pos, obj types.Object, d *declNames) *name {
	n := s.lexicalName(obj)
	if n == nil {
		n = &name{Symbol: codegen.Symbol{Name: obj.Name(), Kind: codegen.Local, Object: obj}}
		s.lexical[lexicalKey{obj.Pos(), obj.Name()}] = n
		_, isLabel := obj.(*types.Label)
		_, isImport := obj.(*types.PkgName)
		switch {
		case isLabel:
			d.labels = append(d.labels, n)
		case isImport, obj.Pkg() == nil, s.prog.DeclOf(obj) != nil:
			n.Kind, s.globals = codegen.Global, append(s.globals, n)
		default:
			n.from, n.to, d.locals = obj.Parent().Pos(), obj.Parent().End(), append(d.locals, n)
		}
	}
	if n.uses = append(n.uses, pos); n.Kind == codegen.Global {
		d.outer[n] = append(d.outer[n], pos)
	}
	s.names[pos] = &n.Symbol
	return n
}

// fixRepeated keeps the names that a local group of constants both declares and uses, if it has a
// line that repeats another. The same identifier may then mean an outer constant on its own line,
// and the new one on the next.
func (s *shortener) fixRepeated(group *ast.GenDecl) {
	if !slices.ContainsFunc(group.Specs, func(spec ast.Spec) bool { return len(spec.(*ast.ValueSpec).Values) == 0 }) {
		return
	}
	declared := map[string]bool{}
	for _, spec := range slices.Backward(group.Specs) {
		spec := spec.(*ast.ValueSpec)
		for _, id := range spec.Names {
			declared[id.Name] = true
		}
		for node := range ast.Preorder(spec) {
			if id, ok := node.(*ast.Ident); ok && declared[id.Name] && !slices.Contains(spec.Names, id) {
				s.reserved[id.Name] = true
			}
		}
	}
}

// fixLexical settles the names outside types that must stay.
func (s *shortener) fixLexical(all bool) {
	for _, n := range s.lexical {
		obj := n.Object
		_, isImport := obj.(*types.PkgName)
		_, isFunc := obj.(*types.Func)
		_, isType := obj.(*types.TypeName)
		n.fixed = obj.Pkg() == nil || s.reserved[n.Name] || s.live.Visibility.Sees(obj) ||
			n.Kind == codegen.Global && (!all || n.Name == "main" || s.live.Visibility.Traces && (isFunc || isType)) ||
			isImport && len(n.uses)*(len(n.Name)-2) <= 2 // the new name must pay for itself
	}
	for _, n := range s.lexical {
		if n.fixed {
			s.reserved[n.Name] = true
		}
	}
}

func byUse(a, b *name) int { return cmp.Compare(len(b.uses), len(a.uses)) }

// shortenGlobals gives the shortest names to the most used.
func (s *shortener) shortenGlobals() {
	slices.SortStableFunc(s.globals, byUse)
	next := 0
	for _, n := range s.globals {
		for !n.fixed {
			n.Name, next = shortName(next), next+1
			n.fixed = isUsable(n.Name) && !s.reserved[n.Name]
		}
	}
	for _, spec := range s.file.Syntax.Imports {
		imported := s.file.Pkg.Info.PkgNameOf(spec)
		if n := s.lexicalName(imported); n != nil && spec.Name == nil && n.Name != imported.Name() {
			s.names[spec.Path.Pos()] = &n.Symbol
		}
	}
}

// shortenLocals gives each local the first name that nothing else has within its scope, from the
// outer scopes inwards.
func (s *shortener) shortenLocals(d *declNames) {
	used := map[string][]token.Pos{} // in order
	note := func(name string, uses []token.Pos) {
		for _, pos := range uses {
			i, _ := slices.BinarySearch(used[name], pos)
			used[name] = slices.Insert(used[name], i, pos)
		}
	}
	for n, uses := range d.outer {
		note(n.Name, uses)
	}
	slices.SortStableFunc(d.locals, func(a, b *name) int { return cmp.Or(int(a.from-b.from), int(b.to-a.to), byUse(a, b)) })
	resume := map[token.Pos]int{} // where each scope's search for a name got to
	for _, n := range d.locals {
		for ; !n.fixed; resume[n.from]++ {
			n.Name = shortName(resume[n.from])
			i, _ := slices.BinarySearch(used[n.Name], n.from)
			n.fixed = isUsable(n.Name) && !s.reserved[n.Name] && (i == len(used[n.Name]) || used[n.Name][i] >= n.to)
		}
		note(n.Name, n.uses)
	}
	next := 0
	for _, label := range d.labels {
		for label.fixed = false; !label.fixed; next++ {
			label.Name = shortName(next)
			label.fixed = isUsable(label.Name)
		}
	}
}

const (
	letters    = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
	characters = letters + "0123456789_"
)

// shortName returns the ith of all names, shortest first.
func shortName(i int) string {
	name := []byte{letters[i%len(letters)]}
	for i /= len(letters); i > 0; i /= len(characters) {
		i--
		name = append(name, characters[i%len(characters)])
	}
	return string(name)
}

func isUsable(name string) bool { return !token.IsKeyword(name) }
