package sideeffect

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/program"
	"quench/internal/pack/typeflow"
)

// A Startup analysis finds out what start-up code can change.
//
// Such code has no arguments, so all the memory that it can reach hangs from the package-level
// variables that it names. That spares following pointers: it is enough to know which of those
// variables it does more with than read a plain value.
type Startup struct{ prog *program.Program }

// A footprint is what one declaration does by itself.
type footprint struct {
	runs    []*program.Decl // the functions that it may call
	touches []*program.Decl // the variables that it may change, or take a reference from
	escapes bool            // it may act outside the program's memory, or wait
	asserts bool            // it may panic on purpose
	risks   bool            // it may panic by mistake
	loops   bool
}

// NewStartup returns an analysis of prog.
func NewStartup(prog *program.Program) *Startup { return &Startup{prog} }

// Confined reports whether an init function, or the initialiser of a variable, does nothing but change
// variables, and returns those.
//
// Confined code takes no input, so it fails always or never. A published module is trusted not to.
// The user's own code is trusted only where it fills a table, and never if it calls panic.
func (s *Startup) Confined(root *program.Decl) (variables []*program.Decl, ok bool) {
	var asserts, risks, loops bool
	seen := map[*program.Decl]bool{root: true}
	for queue := []*program.Decl{root}; len(queue) > 0; queue = queue[1:] {
		f := s.footprint(queue[0])
		if f.escapes {
			return nil, false
		}
		asserts, risks, loops = asserts || f.asserts, risks || f.risks, loops || f.loops
		variables = append(variables, f.touches...)
		// A variable's initialiser tells what the variable may refer to.
		for _, next := range slices.Concat(f.runs, f.touches) {
			if !seen[next] {
				seen[next], queue = true, append(queue, next)
			}
		}
	}
	stores := len(variables) > 0 || !root.IsInit() && root.Objects[0].Name() != "_"
	return variables, root.File.Pkg.Published || !asserts && (!risks || loops && stores)
}

func (s *Startup) footprint(decl *program.Decl) *footprint {
	return program.Fact(decl, func() *footprint {
		t := tracker{new(footprint), s.prog, decl.Info()}
		ast.PreorderStack(decl.Node, nil, t.visit)
		t.followInterfaces(decl)
		return t.footprint
	})
}

type tracker struct {
	*footprint
	prog *program.Program
	info *types.Info
}

func (t tracker) visit(node ast.Node, stack []ast.Node) bool {
	if expr, ok := node.(ast.Expr); ok && (t.info.Types[expr].Value != nil || t.info.Types[expr].IsType()) {
		return false
	}
	t.risks = t.risks || t.mayFail(node)
	switch node := node.(type) {
	case *ast.FuncDecl:
		t.escapes = t.escapes || node.Body == nil
	case *ast.GoStmt, *ast.SelectStmt, *ast.SendStmt:
		t.escapes = true
	case *ast.UnaryExpr:
		t.escapes = t.escapes || node.Op == token.ARROW
	case *ast.ForStmt:
		t.loops = true
	case *ast.RangeStmt:
		_, waits := program.Under(t.info.TypeOf(node.X)).(*types.Chan)
		t.loops, t.escapes = true, t.escapes || waits
	case *ast.CallExpr:
		return !t.compilesPattern(node)
	case *ast.Ident:
		t.name(node, stack)
	}
	return true
}

func (t tracker) name(id *ast.Ident, stack []ast.Node) {
	switch obj := t.info.Uses[id].(type) {
	case *types.Builtin:
		t.asserts = t.asserts || obj.Name() == "panic"
		t.escapes = t.escapes || obj.Pkg() != nil || strings.HasPrefix(obj.Name(), "print") // the package is unsafe
	case *types.Func:
		if decl := t.prog.DeclOf(obj); decl != nil {
			t.runs = append(t.runs, decl)
		} else if !program.IsAbstract(obj) {
			t.escapes = t.escapes || !computes(obj)
			t.asserts = t.asserts || strings.HasPrefix(obj.Name(), "Must")
		}
	case *types.Var:
		if !program.IsGlobal(obj) {
			return
		}
		switch use, decl := useOf(t.info, id, stack), t.prog.DeclOf(obj); {
		case decl == nil:
			t.escapes = t.escapes || use == written || !isTable(obj)
		case use != copied:
			t.touches = append(t.touches, decl)
		}
	}
}

// followInterfaces counts as called every method of the types that decl puts into interfaces.
func (t tracker) followInterfaces(decl *program.Decl) {
	boxed := typeflow.NewBoxed(t.prog)
	for _, c := range typeflow.ConversionsIn(decl) {
		if c.Boxes() {
			boxed.Add(c.From)
		}
	}
	for _, typ := range boxed.Types {
		for _, member := range program.Members(typ) {
			if method := t.prog.DeclOf(member); method != nil {
				t.runs = append(t.runs, method)
			} else if fn, ok := member.(*types.Func); ok && !program.IsAbstract(fn) {
				t.escapes = t.escapes || !computes(fn)
			}
		}
	}
}

// compilesPattern recognises a call of regexp.MustCompile that is sure to succeed.
func (t tracker) compilesPattern(call *ast.CallExpr) bool {
	if fn := typeutil.StaticCallee(t.info, call); fn == nil || fn.FullName() != "regexp.MustCompile" {
		return false
	}
	pattern := t.info.Types[call.Args[0]].Value
	if pattern == nil {
		return false
	}
	_, err := regexp.Compile(constant.StringVal(pattern))
	return err == nil
}

// mayFail reports whether node itself may cause a run-time error.
func (t tracker) mayFail(node ast.Node) bool {
	j := judge{prog: t.prog, info: t.info}
	switch node := node.(type) {
	case *ast.SliceExpr, *ast.StarExpr:
		return true
	case *ast.TypeAssertExpr:
		_, checked := t.info.TypeOf(node).(*types.Tuple)
		return node.Type != nil && !checked
	case *ast.SelectorExpr:
		sel := t.info.Selections[node]
		return sel != nil && (sel.Indirect() || types.IsInterface(sel.Recv()))
	case *ast.BinaryExpr:
		return j.mayPanic(node)
	case *ast.AssignStmt:
		return slices.Contains([]token.Token{token.QUO_ASSIGN, token.REM_ASSIGN, token.SHL_ASSIGN, token.SHR_ASSIGN}, node.Tok) &&
			!j.isConstant(node.Rhs[0])
	case *ast.CompositeLit:
		return j.mayNotHash(node)
	case *ast.IndexExpr:
		switch container := program.Under(t.info.TypeOf(node.X)).(type) {
		case *types.Signature:
			return false
		case *types.Array:
			return !j.isConstant(node.Index)
		case *types.Map:
			return !program.Is(container.Key(), types.IsConstType) || !t.isMade(node.X)
		}
		return true
	case *ast.CallExpr:
		if builtin := program.Builtin(t.info, node); builtin != "" {
			return builtin == "close" || builtin == "make" && !j.allConstant(node.Args[1:])
		}
		if t.info.Types[node.Fun].IsType() {
			return j.call(node) == Acts
		}
		_, isLiteral := ast.Unparen(node.Fun).(*ast.FuncLit)
		return !isLiteral && typeutil.StaticCallee(t.info, node) == nil
	}
	return false
}

// isMade reports whether expr names a package-level map that does not start as nil.
func (t tracker) isMade(expr ast.Expr) bool {
	if selector, ok := expr.(*ast.SelectorExpr); ok {
		expr = selector.Sel
	}
	id, ok := expr.(*ast.Ident)
	if !ok {
		return false
	}
	decl := t.prog.DeclOf(t.info.Uses[id])
	return decl != nil && len(decl.Values()) == 1 && !decl.Info().Types[decl.Values()[0]].IsNil()
}
