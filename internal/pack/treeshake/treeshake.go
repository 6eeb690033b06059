// Package treeshake does tree shaking: it finds the declarations that a program can reach.
//
// The roots are main, the init functions, and the variables whose initialisers have effects. But start-up
// code that only changes variables is kept only if one of those is.
// A declaration keeps what it names. A method is also kept if its type may be found in an interface,
// and either an interface asks for a method of its name or reflection looks methods up.
package treeshake

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"quench/internal/pack/program"
	"quench/internal/pack/sideeffect"
	"quench/internal/pack/typeflow"
)

// Live is the part of a program that is kept.
type Live struct {
	Decls       []*program.Decl       // in the order of the program
	Conversions []typeflow.Conversion // in those declarations
	Boxed       *typeflow.Boxed
	Visibility  *typeflow.Visibility // which of their names the running program may see

	reasons  map[*program.Decl]Reason
	named    map[types.Object]bool
	dynamic  map[types.Object]bool
	standard map[types.Object]bool
	wanted   map[string]bool // the methods of live interfaces, by Id
}

// A Reason says what keeps a declaration.
type Reason struct {
	By  *program.Decl // nil for a root
	Pos token.Pos     // the place in By
	How string
}

// Has reports whether decl is kept.
func (l *Live) Has(decl *program.Decl) bool {
	_, ok := l.reasons[decl]
	return ok
}

// Why returns what keeps a live declaration.
func (l *Live) Why(decl *program.Decl) Reason { return l.reasons[decl] }

// Names reports whether live code names a package-level object, be it the program's own, the standard
// library's or predeclared.
func (l *Live) Names(obj types.Object) bool { return l.named[obj] }

// Dynamic reports whether a method may be called through an interface or by reflection.
func (l *Live) Dynamic(method types.Object) bool { return l.dynamic[method] }

// Standard reports whether a method may be called through an interface of the standard library.
func (l *Live) Standard(method types.Object) bool { return l.standard[method] }

type shaker struct {
	*Live
	prog  *program.Program
	queue []*program.Decl

	changers map[*program.Decl][]*program.Decl // the start-up code that stays if a variable does

	stdInterfaces map[string][][]string // by the name of their first method
	reflects      bool                  // the program may look any exported method up
	waiting       map[string][]offer    // by Id
	exported      []offer
	offered       int // how many of Boxed.Types have offered their methods
}

// An offer is a method of a boxed type, with the place where that is boxed.
type offer struct {
	method types.Object
	by     *program.Decl
	pos    token.Pos
}

// Reachable returns the live part of prog.
func Reachable(prog *program.Program) (*Live, error) {
	return reach(prog, sideeffect.NewStartup(prog).Confined)
}

// Everything returns what there is to know of a program that has been through tree shaking already, and keeps all of it.
func Everything(prog *program.Program) (*Live, error) {
	return reach(prog, func(*program.Decl) ([]*program.Decl, bool) { return nil, false })
}

// A confiner returns the variables that some start-up code changes, if that is all that it does.
type confiner func(*program.Decl) (variables []*program.Decl, ok bool)

func reach(prog *program.Program, confined confiner) (*Live, error) {
	s := &shaker{
		Live: &Live{
			Boxed:    typeflow.NewBoxed(prog),
			reasons:  map[*program.Decl]Reason{},
			named:    map[types.Object]bool{},
			dynamic:  map[types.Object]bool{},
			standard: map[types.Object]bool{},
			wanted:   map[string]bool{},
		},
		prog:          prog,
		changers:      map[*program.Decl][]*program.Decl{},
		stdInterfaces: map[string][][]string{},
		waiting:       map[string][]offer{},
	}
	interfaces, err := prog.Std.Interfaces()
	if err != nil {
		return nil, err
	}
	for _, names := range interfaces {
		s.stdInterfaces[names[0]] = append(s.stdInterfaces[names[0]], names)
	}

	s.keepRoots(confined)
	for len(s.queue) > 0 {
		wave := s.queue
		s.queue = nil
		go func() { // finding conversions is half the work, so another goroutine starts on it at once
			for _, decl := range wave {
				typeflow.ConversionsIn(decl)
			}
		}()
		for _, decl := range wave {
			s.visit(decl)
		}
	}
	for _, pkg := range prog.Packages {
		for _, decl := range pkg.Decls {
			if s.Has(decl) {
				s.Decls = append(s.Decls, decl)
			}
		}
	}
	s.Visibility = typeflow.VisibleNames(prog, s.Decls, s.Boxed, s.Dynamic)
	return s.Live, nil
}

func (s *shaker) keepRoots(confined confiner) {
	s.keep(s.prog.DeclOf(s.prog.Main().Types.Scope().Lookup("main")), Reason{How: "is where the program starts"})
	for _, pkg := range s.prog.Packages {
		if pkg.IsShim {
			continue // its initialisers only make values
		}
		for _, decl := range pkg.Decls {
			how := "runs at start-up"
			if !decl.IsInit() {
				if how = "has an initialiser that may have effects"; sideeffect.Of(s.prog, decl) != sideeffect.Acts {
					continue
				}
			}
			variables, ok := confined(decl)
			if !ok {
				s.keep(decl, Reason{How: how})
				continue
			}
			for _, variable := range variables {
				s.changers[variable] = append(s.changers[variable], decl)
			}
		}
	}
}

func (s *shaker) keep(decl *program.Decl, reason Reason) {
	if decl != nil && !s.Has(decl) {
		s.reasons[decl] = reason
		s.queue = append(s.queue, decl)
	}
}

func (s *shaker) visit(decl *program.Decl) {
	info := decl.Info()
	s.keep(decl.Repeats, Reason{decl, decl.Node.Pos(), "has its value repeated by"})
	for _, changer := range s.changers[decl] {
		s.keep(changer, Reason{decl, decl.Node.Pos(), "runs at start-up, and may change"})
	}
	for node := range ast.Preorder(decl.Node) {
		switch node := node.(type) {
		case *ast.Ident:
			if obj := info.Uses[node]; obj != nil {
				s.use(s.prog.Resolve(obj), decl, node.Pos())
			}
		case *ast.InterfaceType:
			for _, field := range node.Methods.List {
				for _, name := range field.Names {
					s.want(info.Defs[name].Id())
					if slices.Contains(methodFinders, name.Name) {
						s.reflect() // a reflect.Value may satisfy this interface
					}
				}
			}
		}
	}
	for _, c := range typeflow.ConversionsIn(decl) {
		if s.Conversions = append(s.Conversions, c); c.Boxes() {
			s.box(c.From, decl, c.Pos)
		}
	}
}

func (s *shaker) use(obj types.Object, by *program.Decl, pos token.Pos) {
	if s.named[obj] || s.prog.Owns(obj) && s.prog.DeclOf(obj) == nil {
		return
	}
	s.named[obj] = true
	s.keep(s.prog.DeclOf(obj), Reason{by, pos, "is used by"})
	if !s.prog.Owns(obj) && obj.Pkg() != nil {
		path := obj.Pkg().Path()
		if slices.Contains(methodCallers, path) || path == "reflect" && slices.Contains(methodFinders, obj.Name()) {
			s.reflect()
		}
	}
}

// What in the standard library finds methods by their name or number: whole packages, and parts of reflect.
var (
	methodCallers = []string{"text/template", "html/template", "net/rpc", "net/rpc/jsonrpc"}
	methodFinders = []string{"Method", "MethodByName", "Methods", "NumMethod", "StructOf"}
)

// reflect notes that the program may look any exported method up.
func (s *shaker) reflect() {
	if !s.reflects {
		s.reflects = true
		for _, offer := range s.exported {
			s.keepForReflection(offer)
		}
	}
}

// want notes that a live interface has the method id.
func (s *shaker) want(id string) {
	s.wanted[id] = true
	offers := s.waiting[id]
	delete(s.waiting, id)
	for _, offer := range offers {
		s.keepDynamic(offer, "may be called through an interface, which its type enters in")
	}
}

// box notes that a value of type t enters an interface, and has the types that are new offer their methods.
// Hidden and ambiguous methods are offered too: dropping one could bring another to light.
func (s *shaker) box(t types.Type, by *program.Decl, pos token.Pos) {
	s.Boxed.Add(t)
	for s.offered < len(s.Boxed.Types) {
		members := program.Members(s.Boxed.Types[s.offered])
		s.offered++
		standard := s.askedByStandard(members)
		for _, member := range members {
			if program.IsMethod(member) && s.prog.Owns(member) {
				s.offer(offer{member, by, pos}, standard[member.Name()])
			}
		}
	}
}

func (s *shaker) offer(o offer, standard bool) {
	if standard {
		s.standard[o.method] = true
		s.keepDynamic(o, "may be called by the standard library, as its type enters an interface in")
	}
	id := o.method.Id()
	if s.waiting[id] = append(s.waiting[id], o); s.wanted[id] {
		s.want(id)
	}
	if o.method.Exported() {
		if s.exported = append(s.exported, o); s.reflects {
			s.keepForReflection(o)
		}
	}
}

// askedByStandard returns the methods of those standard interfaces that a type with these members may satisfy.
func (s *shaker) askedByStandard(members []types.Object) map[string]bool {
	if len(members) == 0 {
		return nil
	}
	has, asked := map[string]bool{}, map[string]bool{}
	for _, member := range members {
		has[member.Name()] = has[member.Name()] || program.IsMethod(member)
	}
	for first := range has {
		for _, names := range s.stdInterfaces[first] {
			if !slices.ContainsFunc(names, func(name string) bool { return !has[name] }) {
				for _, name := range names {
					asked[name] = token.IsExported(name)
				}
			}
		}
	}
	return asked
}

// keepForReflection also boxes the method's signature, since reflection can call it and look at the results.
func (s *shaker) keepForReflection(o offer) {
	s.keepDynamic(o, "may be found by reflection, as its type enters an interface in")
	for _, part := range program.Parts(o.method.Type()) {
		s.box(part, o.by, o.pos)
	}
}

func (s *shaker) keepDynamic(o offer, how string) {
	s.dynamic[o.method] = true
	s.keep(s.prog.DeclOf(o.method), Reason{o.by, o.pos, how})
}
