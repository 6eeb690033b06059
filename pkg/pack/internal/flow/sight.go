package flow

import (
	"go/ast"
	"go/constant"
	"go/types"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"quench/pkg/pack/internal/program"
)

// Sight tells which names of types, fields and methods a running program may see.
//
// Formatted printing is followed operand by operand. Any other reflection is taken to see all
// that is boxed.
type Sight struct {
	Inspectors map[string]bool // the standard packages in use that reflect on what they are given
	Traces     bool            // the program asks the runtime for the names of functions

	prog    *program.Program
	boxed   *Boxed
	names   map[types.Object]bool
	printed map[types.Object]bool // those of names that are seen without the inspectors
	visited [showAll + 1]typeutil.Map
	widest  shown // what has been shown of every boxed type
}

// shown is a set of the kinds of name that printing a value shows.
type shown int

const (
	showTypes shown = 1 << iota
	showFields
	showAll = showTypes | showFields
)

// blind lists the packages that take values of any type and never tell their names.
// Those of fmt and log that do are known by their format.
var blind = []string{
	"cmp", "container/heap", "container/list", "container/ring", "encoding/binary", "errors", "fmt",
	"hash/maphash", "iter", "log", "maps", "math/rand/v2", "runtime", "slices", "sort", "sync",
	"sync/atomic", "unique", "unsafe", "weak",
}

// See works out what the declarations let the program see.
func See(prog *program.Program, decls []*program.Decl, boxed *Boxed) *Sight {
	s := &Sight{prog: prog, boxed: boxed, names: map[types.Object]bool{}, Inspectors: map[string]bool{}}
	for _, decl := range decls {
		s.scan(decl)
	}
	s.printed = maps.Clone(s.names)
	if len(s.Inspectors) > 0 {
		s.showBoxed(showAll)
		for _, t := range boxed.Types {
			for _, member := range program.Members(t) {
				if member.Exported() && program.IsMethod(member) {
					s.names[member] = true
				}
			}
		}
	}
	return s
}

// Sees reports whether the name of a type, field or method may be seen.
func (s *Sight) Sees(obj types.Object) bool { return s.names[program.Origin(obj)] }

// Prints reports whether the name may be seen through fmt or in a run-time error.
func (s *Sight) Prints(obj types.Object) bool { return s.printed[program.Origin(obj)] }

func (s *Sight) scan(decl *program.Decl) {
	info := decl.Info()
	followed := map[*ast.Ident]bool{}
	for node := range ast.Preorder(decl.Node) {
		switch node := node.(type) {
		case *ast.CallExpr:
			if fn := typeutil.StaticCallee(info, node); fn != nil && isPrintf(fn) && s.printf(info, node) {
				followed[calleeName(node)] = true
			}
		case *ast.Ident:
			if obj := info.Uses[node]; obj != nil && !s.prog.Owns(obj) && !followed[node] {
				s.use(obj)
			}
		}
	}
}

func calleeName(call *ast.CallExpr) *ast.Ident {
	if sel, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok {
		return sel.Sel
	}
	id, _ := ast.Unparen(call.Fun).(*ast.Ident)
	return id
}

// use notes a use of something predeclared or of the standard library.
func (s *Sight) use(obj types.Object) {
	if obj.Pkg() == nil {
		if obj.Name() == "recover" {
			s.showRuntimeErrors()
		}
		return
	}
	switch path, name := obj.Pkg().Path(), obj.Name(); {
	case isPrintf(obj):
		s.showBoxed(showAll)
	case path == "runtime" && (name == "FuncForPC" || name == "CallersFrames" || name == "Stack"),
		path == "runtime/debug" && name == "Stack":
		s.Traces = true
	case path == "reflect" && name == "DeepEqual", slices.Contains(blind, path):
	case path == "reflect", takesAnything(obj.Type()):
		s.Inspectors[path] = true
	}
}

// showRuntimeErrors covers messages such as "interface conversion: main.T is not main.I: missing method M".
func (s *Sight) showRuntimeErrors() {
	for _, t := range s.boxed.Types {
		s.showType(t)
		if iface, ok := t.Underlying().(*types.Interface); ok {
			s.showType(iface)
		}
	}
}

// takesAnything reports whether a function or variable of type t accepts values of any type.
func takesAnything(t types.Type) bool {
	switch t := types.Unalias(t).(type) {
	case *types.Interface:
		return t.NumMethods() == 0
	case *types.Signature:
		return t.TypeParams().Len() > 0 || slices.ContainsFunc(program.Parts(t)[:t.Params().Len()], takesAnything)
	case interface{ Elem() types.Type }:
		return takesAnything(t.Elem())
	}
	return false
}

func isPrintf(obj types.Object) bool {
	fn, ok := obj.(*types.Func)
	return ok && fn.Pkg() != nil && (fn.Pkg().Path() == "fmt" || fn.Pkg().Path() == "log") &&
		fn.Signature().Variadic() && strings.HasSuffix(fn.Name(), "f") && !strings.HasSuffix(fn.Name(), "canf")
}

// printf notes what a call with a format shows, and reports whether it could tell the operands.
func (s *Sight) printf(info *types.Info, call *ast.CallExpr) bool {
	first := info.TypeOf(call.Fun).(*types.Signature).Params().Len() - 1
	if call.Ellipsis.IsValid() || len(call.Args) < first {
		return false
	}
	if _, spread := info.TypeOf(call.Args[0]).(*types.Tuple); spread {
		return false
	}
	operands := call.Args[first:]
	var verbs []verb
	if format := info.Types[call.Args[first-1]].Value; format != nil {
		verbs = parseFormat(constant.StringVal(format))
	}
	for i, operand := range operands {
		t := info.TypeOf(operand)
		if len(verbs) != len(operands) {
			s.showValue(t, showAll)
		} else if verbs[i].letter == 'T' {
			s.showDynamicType(t)
		} else {
			s.showValue(t, verbs[i].shows(t))
		}
	}
	return true
}

func (s *Sight) showDynamicType(t types.Type) {
	if !types.IsInterface(t) {
		s.showType(t)
		return
	}
	for _, t := range s.boxed.Types {
		s.showType(t)
	}
}

// showType notes the names in t as it is written.
func (s *Sight) showType(t types.Type) {
	switch t := types.Unalias(t).(type) {
	case *types.TypeParam:
		s.showBoxed(showTypes)
	case *types.Named:
		s.names[t.Obj()] = true
	case *types.Struct:
		for field := range t.Fields() {
			s.names[field.Origin()] = true
		}
	case *types.Interface:
		for method := range t.Methods() {
			s.names[method.Origin()] = true
		}
	}
	for _, part := range program.Parts(t) {
		s.showType(part)
	}
}

// showValue notes the names that printing a value of type t may show, at any depth.
func (s *Sight) showValue(t types.Type, what shown) {
	t = types.Unalias(t)
	named, isNamed := t.(*types.Named)
	if what == 0 || isNamed && s.visited[what].Set(t, true) != nil {
		return
	}
	if what&showTypes != 0 {
		s.showType(t)
	}
	if types.IsInterface(t) {
		s.showBoxed(what)
	}
	if fields, ok := t.Underlying().(*types.Struct); ok && what&showFields != 0 {
		for field := range fields.Fields() {
			s.names[field.Origin()] = true
		}
	}
	parts := program.Parts(t)
	if isNamed && s.prog.Owns(named.Obj()) {
		parts = append(parts, program.Parts(named.Underlying())...)
	} else if isNamed && !program.Is(t, types.IsConstType) {
		s.showBoxed(what) // a standard type, such as list.List, may hold values of any type
	}
	for _, part := range parts {
		s.showValue(part, what)
	}
}

func (s *Sight) showBoxed(what shown) {
	if s.widest&what == what {
		return
	}
	s.widest |= what
	for _, t := range s.boxed.Types {
		s.showValue(t, what)
	}
}
