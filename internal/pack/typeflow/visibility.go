package typeflow

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/program"
)

// Visibility tells which names of types, fields and methods a running program may see, and through what.
//
// It follows each operand that is handed to fmt or to a standard package that reflects. Where an
// operand is or holds an interface, it takes that to be anything that is boxed.
type Visibility struct {
	Printed   *View // through fmt
	JSON      *View // through encoding/json
	Reflected *View // through reflect, templates and every other package that looks into values
	Traces    bool  // the program asks the runtime for the names of functions

	prog     *program.Program
	errors   *View // in the run-time errors that the program recovers
	wrappers map[types.Object]bool
	recovers bool
	asserted []types.Type // the interfaces from which values are taken
}

// blind lists the packages that take values of any type and never tell their names.
// The functions of fmt and log that do are known by their format.
var blind = []string{
	"cmp", "container/heap", "container/list", "container/ring", "encoding/binary", "errors", "fmt",
	"hash/maphash", "iter", "log", "maps", "math/rand/v2", "runtime", "slices", "sort", "sync",
	"sync/atomic", "unique", "unsafe", "weak",
}

// VisibleNames works out what the declarations let the program see. Dynamic reports whether a method may be
// called without being named.
func VisibleNames(prog *program.Program, decls []*program.Decl, boxed *Boxed, dynamic func(types.Object) bool) *Visibility {
	view := func() *View { return &View{boxed: boxed, names: map[types.Object]bool{}} }
	s := &Visibility{prog: prog, Printed: view(), JSON: view(), Reflected: view(), errors: view()}
	s.Reflected.callsMethods = true
	s.findWrappers(decls, dynamic)
	for _, decl := range decls {
		s.scan(decl)
	}
	if s.recovers {
		s.errors.runtimeErrors(s.asserted)
	}
	return s
}

// Sees reports whether the name of a type, field or method may be seen in any way.
func (s *Visibility) Sees(obj types.Object) bool {
	return s.Printed.Has(obj) || s.JSON.Has(obj) || s.Reflected.Has(obj) || s.errors.Has(obj)
}

func (s *Visibility) scan(decl *program.Decl) {
	info := decl.Info()
	followed := map[*ast.Ident]bool{} // the functions whose operands are accounted for
	for node := range ast.Preorder(decl.Node) {
		switch node := node.(type) {
		case *ast.CallExpr:
			if valueOf := measured(info, node); valueOf != nil {
				followed[calleeName(valueOf)] = true
			} else if fn, ok := typeutil.Callee(info, node).(*types.Func); ok && !followed[calleeName(node)] && s.call(decl, node, fn) {
				followed[calleeName(node)] = true
			}
		case *ast.TypeAssertExpr:
			if node.Type != nil {
				s.asserted = append(s.asserted, info.TypeOf(node.X))
			}
		case *ast.Ident:
			if obj := info.Uses[node]; obj != nil && !followed[node] && (!s.prog.Owns(obj) || s.wrappers[obj]) {
				s.use(obj)
			}
		}
	}
}

// measured returns the inner call of reflect.ValueOf(x).Len(), which shows no name, or nil for another call.
func measured(info *types.Info, call *ast.CallExpr) *ast.CallExpr {
	if method, ok := call.Fun.(*ast.SelectorExpr); ok && method.Sel.Name == "Len" {
		if inner, ok := method.X.(*ast.CallExpr); ok {
			if fn := typeutil.StaticCallee(info, inner); fn != nil && fn.FullName() == "reflect.ValueOf" {
				return inner
			}
		}
	}
	return nil
}

func calleeName(call *ast.CallExpr) *ast.Ident {
	fun := ast.Unparen(call.Fun)
	if index, ok := fun.(*ast.IndexExpr); ok {
		fun = index.X
	}
	if sel, ok := fun.(*ast.SelectorExpr); ok {
		return sel.Sel
	}
	id, _ := fun.(*ast.Ident)
	return id
}

// call notes what a call shows, and reports whether it could tell the operands.
func (s *Visibility) call(decl *program.Decl, call *ast.CallExpr, fn *types.Func) bool {
	info := decl.Info()
	if s.isPrintf(fn) {
		return s.wrappers[decl.Objects[0]] && forwards(decl, call) || s.printf(info, call)
	}
	view := s.viewOf(fn)
	if view == nil || !hasPlainOperands(info, call) {
		return false
	}
	params := info.TypeOf(call.Fun).(*types.Signature).Params()
	for i, arg := range call.Args {
		if takesAnything(params.At(min(i, params.Len()-1)).Type()) {
			view.value(info.TypeOf(arg), showAll)
		}
	}
	for t := range info.Instances[calleeName(call)].TypeArgs.Types() {
		view.value(t, showAll)
	}
	return true
}

// hasPlainOperands reports whether each operand of a call is an argument of its own.
func hasPlainOperands(info *types.Info, call *ast.CallExpr) bool {
	return !call.Ellipsis.IsValid() && !slices.ContainsFunc(call.Args, func(arg ast.Expr) bool {
		_, isTuple := info.TypeOf(arg).(*types.Tuple)
		return isTuple
	})
}

// use notes a use of something whose operands are unknown.
func (s *Visibility) use(obj types.Object) {
	if obj.Pkg() == nil {
		s.recovers = s.recovers || obj.Name() == "recover"
		return
	}
	switch path, name, view := obj.Pkg().Path(), obj.Name(), s.viewOf(obj); {
	case s.isPrintf(obj):
		s.Printed.everything(showAll)
	case path == "runtime" && (name == "FuncForPC" || name == "CallersFrames" || name == "Stack"),
		path == "runtime/debug" && name == "Stack":
		s.Traces = true
	case view != nil:
		view.everything(showAll)
	}
}

// viewOf returns the view of a standard function, variable or field that may look into any value, or nil.
func (s *Visibility) viewOf(obj types.Object) *View {
	if _, isType := obj.(*types.TypeName); isType || obj.Pkg() == nil || s.prog.Owns(obj) || !takesAnything(obj.Type()) {
		return nil
	}
	switch path := obj.Pkg().Path(); {
	case slices.Contains(blind, path), path == "reflect" && (obj.Name() == "DeepEqual" || obj.Name() == "Swapper"):
		return nil
	case path == "encoding/json":
		return s.JSON
	}
	return s.Reflected
}

// takesAnything reports whether a function or variable of type t accepts values of any type.
func takesAnything(t types.Type) bool {
	switch under := t.Underlying().(type) {
	case *types.Interface:
		return under.NumMethods() == 0
	case *types.Signature:
		return under == t && (under.TypeParams().Len() > 0 || slices.ContainsFunc(program.Parts(t)[:under.Params().Len()], takesAnything))
	case *types.Slice:
		return under == t && takesAnything(under.Elem())
	case *types.Map: // such as template.FuncMap
		return types.IsInterface(under.Elem()) && takesAnything(under.Elem())
	}
	return false
}
