// Package sideeffect tells how much it matters whether, and when, an expression is evaluated.
package sideeffect

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/program"
)

// A Level is an upper bound on what evaluating an expression does.
type Level int

const (
	None  Level = iota // it gives the same whenever it is evaluated
	Reads              // it reads package-level variables
	Acts               // it may write, print, block or panic
)

// harmless lists the standard functions, beside those of math, that do nothing but make their result.
var harmless = []string{
	"errors.New", "bufio.NewReader", "bufio.NewReaderSize", "bufio.NewScanner", "bufio.NewWriter",
	"bufio.NewWriterSize", "math/big.NewInt", "reflect.TypeFor", "reflect.TypeOf",
}

// maxDepth bounds how far calls are followed, which also ends recursion.
const maxDepth = 3

// Of returns the effect of a declaration's initialisers.
func Of(prog *program.Program, decl *program.Decl) Level {
	return OfExprs(prog, decl.Info(), decl.Values()...)
}

// OfExprs returns the effect of some expressions of a package. Reading a local variable is none.
func OfExprs(prog *program.Program, info *types.Info, exprs ...ast.Expr) Level {
	return judge{prog: prog, info: info}.all(exprs...)
}

type judge struct {
	prog  *program.Program
	info  *types.Info
	depth int
}

func (j judge) all(exprs ...ast.Expr) Level {
	level := None
	for _, expr := range exprs {
		level = max(level, j.expr(expr))
	}
	return level
}

func (j judge) isConstant(expr ast.Expr) bool { return j.info.Types[expr].Value != nil }

func (j judge) expr(expr ast.Expr) Level {
	if j.isConstant(expr) || j.info.Types[expr].IsType() {
		return None
	}
	switch expr := ast.Unparen(expr).(type) {
	case *ast.FuncLit:
		return None
	case *ast.Ident:
		if v, ok := j.info.Uses[expr].(*types.Var); ok && program.IsGlobal(v) {
			return Reads
		}
		return None
	case *ast.SelectorExpr:
		switch sel := j.info.Selections[expr]; {
		case sel == nil:
			return j.expr(expr.Sel)
		case sel.Kind() == types.MethodExpr, sel.Kind() == types.FieldVal && !sel.Indirect(), bindsDirectly(sel):
			return j.expr(expr.X)
		}
	case *ast.KeyValueExpr:
		return j.all(expr.Key, expr.Value)
	case *ast.CompositeLit:
		if !j.mayNotHash(expr) {
			return j.all(expr.Elts...)
		}
	case *ast.UnaryExpr:
		if expr.Op != token.ARROW {
			return j.expr(expr.X)
		}
	case *ast.BinaryExpr:
		if !j.mayPanic(expr) {
			return j.all(expr.X, expr.Y)
		}
	case *ast.CallExpr:
		return max(j.call(expr), j.all(expr.Args...))
	}
	return Acts
}

// bindsDirectly reports whether sel is a method value that follows no pointer or interface, either of which may be nil.
func bindsDirectly(sel *types.Selection) bool {
	if sel.Kind() != types.MethodVal || len(sel.Index()) > 1 || types.IsInterface(sel.Recv()) {
		return false
	}
	_, given := sel.Recv().Underlying().(*types.Pointer)
	_, wanted := sel.Obj().(*types.Func).Signature().Recv().Type().Underlying().(*types.Pointer)
	return wanted || !given
}

// mayNotHash reports whether lit is a map with a key that may turn out not to be comparable.
func (j judge) mayNotHash(lit *ast.CompositeLit) bool {
	m, ok := program.Under(program.Deref(j.info.TypeOf(lit))).(*types.Map)
	return ok && !program.Is(m.Key(), types.IsConstType) && slices.ContainsFunc(lit.Elts, func(elt ast.Expr) bool {
		return !j.isConstant(elt.(*ast.KeyValueExpr).Key)
	})
}

func (j judge) mayPanic(expr *ast.BinaryExpr) bool {
	switch expr.Op {
	case token.QUO, token.REM, token.SHL, token.SHR:
		return !j.isConstant(expr.Y) && program.Is(j.info.TypeOf(expr), types.IsInteger)
	case token.EQL, token.NEQ:
		plain := func(x ast.Expr) bool {
			return program.Is(j.info.TypeOf(x), types.IsConstType) || j.info.Types[x].IsNil()
		}
		return !plain(expr.X) && !plain(expr.Y)
	}
	return false
}

// call returns the effect of a call, apart from that of its arguments.
func (j judge) call(call *ast.CallExpr) Level {
	if fun := j.info.Types[call.Fun]; fun.IsType() {
		if _, fromSlice := program.Under(j.info.TypeOf(call.Args[0])).(*types.Slice); fromSlice {
			switch program.Under(fun.Type).(type) {
			case *types.Array, *types.Pointer:
				return Acts // the slice may be too short
			}
		}
		return None
	}
	switch program.Builtin(j.info, call) {
	case "len", "cap", "new", "min", "max", "complex", "real", "imag":
		return None
	case "make":
		if j.allConstant(call.Args[1:]) || len(call.Args) == 2 && j.isLength(call.Args[1]) {
			return None
		}
	}
	fn := typeutil.StaticCallee(j.info, call)
	if fn == nil || program.IsMethod(fn) {
		return Acts
	}
	if decl := j.prog.DeclOf(fn); decl != nil {
		return j.body(decl)
	}
	name := fn.FullName()
	if fn.Pkg().Path() == "math" || slices.Contains(harmless, name) || name == "fmt.Errorf" && len(call.Args) == 1 {
		return None
	}
	return Acts
}

func (j judge) allConstant(exprs []ast.Expr) bool {
	return !slices.ContainsFunc(exprs, func(expr ast.Expr) bool { return !j.isConstant(expr) })
}

func (j judge) isLength(expr ast.Expr) bool {
	call, ok := ast.Unparen(expr).(*ast.CallExpr)
	return ok && program.Builtin(j.info, call) == "len"
}

// body sees through a function that is one return statement, as most constructors are.
func (j judge) body(decl *program.Decl) Level {
	body := decl.Node.(*ast.FuncDecl).Body
	if body != nil && len(body.List) == 1 && j.depth < maxDepth {
		if ret, ok := body.List[0].(*ast.ReturnStmt); ok {
			return judge{j.prog, decl.Info(), j.depth + 1}.all(ret.Results...)
		}
	}
	return Acts
}
