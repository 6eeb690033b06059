package lower

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
)

// This file rewrites valid code that old compilers get wrong. Where a test of the Go distribution shows
// the fault, the comment names it.

// calleeFirst rewrites a().m(b()), where b has many results, since older compilers call b before a
// (fixedbugs/issue50672). The callee gets a statement of its own.
func (l *lowerer) calleeFirst(call *ast.CallExpr, stack []ast.Node) {
	if l.target >= goversion.UnifiedIR || len(call.Args) != 1 || !program.IsTuple(l.info.TypeOf(call.Args[0])) || !l.hasCall(call.Fun, call.Pos()) {
		return
	}
	callee := l.invent("callee")
	rest := l.Format("$1$2", callee, codegen.Source(call.Lparen, call.End()))
	switch stmt := stack[len(stack)-1].(type) {
	case *ast.GoStmt, *ast.DeferStmt:
		l.Replace(stmt, l.Format("{\n$1 := $2\n$3$4\n}", callee, l.deferredValue(call.Fun), codegen.Source(stmt.Pos(), call.Pos()), rest))
	default:
		var results []codegen.Text
		for result := range l.info.TypeOf(call.Fun).Underlying().(*types.Signature).Results().Variables() {
			results = append(results, l.spell(result.Type(), call.Pos()))
		}
		if results != nil {
			rest = l.Format("return $1", rest)
		}
		l.nestedClosure(stack)
		l.Replace(call, l.Format("func() ($1) {\n$2 := $3\n$4\n}()", codegen.Join(results, ", "), callee, codegen.Of(call.Fun), rest))
	}
}

// reassignedFunction reads a variable through its address if it starts as one function and may be given
// another. Once older compilers have inlined the code around it, they call the first (fixedbugs/issue54632).
func (l *lowerer) reassignedFunction(id *ast.Ident) {
	v, ok := l.info.Uses[id].(*types.Var)
	if l.target >= goversion.UnifiedIR || !ok || v.IsField() || program.IsGlobal(v) {
		return
	}
	if _, isFunction := v.Type().Underlying().(*types.Signature); !isFunction {
		return
	}
	if u := l.usage(); len(u.writes[v]) > 0 && !u.startsZero[v] && !slices.Contains(u.writes[v], id.Pos()) {
		l.Wrap(id, codegen.Literal("(*&"), codegen.Literal(")"))
	}
}

// intrinsicPair calls bits.Mul64 and its like through a function that takes their results apart. They are
// single instructions, and the compiler of Go 1.12 crashes where a result goes straight into an interface.
func (l *lowerer) intrinsicPair(call *ast.CallExpr, stack []ast.Node) {
	if l.target >= goversion.IntrinsicPairs || !program.IsTuple(l.info.TypeOf(call)) {
		return
	}
	fn := typeutil.StaticCallee(l.info, call)
	if fn == nil || fn.Pkg() == nil || fn.Pkg().Path() != "math/bits" {
		return
	}
	if assign, ok := stack[len(stack)-1].(*ast.AssignStmt); ok && !slices.ContainsFunc(assign.Lhs, l.isInterface) {
		return
	}
	l.Replace(call.Fun, l.Helper("bits"+fn.Name(), func(name codegen.Text) codegen.Text {
		params := codegen.Literal([]string{2: "x, y", 3: "x, y, z"}[fn.Signature().Params().Len()])
		return l.Format("func $1($2 $3) (a, b $3) {\na, b = $4($2)\nreturn a, b\n}",
			name, params, l.spell(fn.Signature().Results().At(0).Type(), call.Pos()), l.Ref(fn))
	}))
}

func (l *lowerer) isInterface(expr ast.Expr) bool {
	t := l.info.TypeOf(expr) // nil for a blank
	return t != nil && types.IsInterface(t)
}

// calledLiteral keeps the callee of "func() { … }()" from being inlined if it calls an interface's method. Older compilers
// crash where they can tell the type in that interface (fixedbugs/issue57309). None of them inlines a select.
func (l *lowerer) calledLiteral(callee ast.Expr, stack []ast.Node) {
	if l.target >= goversion.UnifiedIR {
		return
	}
	switch stack[len(stack)-1].(type) {
	case *ast.GoStmt, *ast.DeferStmt:
		return
	}
	switch callee := ast.Unparen(callee).(type) {
	case *ast.CallExpr:
		if l.info.Types[callee.Fun].IsType() {
			l.calledLiteral(callee.Args[0], stack)
		}
	case *ast.FuncLit:
		if l.callsInterface(l.info, callee.Body, map[*program.Decl]bool{}) {
			l.ReplaceRange(callee.Body.Lbrace, callee.Body.Lbrace+1, codegen.Literal("{\nselect {\ndefault:\n};"))
		}
	}
}

// callsInterface reports whether node names an interface's method, itself or through functions that could be inlined into it.
func (l *lowerer) callsInterface(info *types.Info, node ast.Node, seen map[*program.Decl]bool) bool {
	return program.HasIdent(node, func(id *ast.Ident) bool {
		fn, ok := info.Uses[id].(*types.Func)
		if !ok || program.IsAbstract(fn) {
			return ok
		}
		decl := l.Prog.DeclOf(fn)
		if decl == nil || seen[decl] {
			return false
		}
		seen[decl] = true
		return l.callsInterface(decl.Info(), decl.Node, seen)
	})
}

// nestedClosure keeps a method from being inlined if a function literal, whose ancestors are in stack, lies in a loop or in
// another literal. Older compilers crash when they inline it into a wrapper, as for an embedded field (fixedbugs/issue53702).
func (l *lowerer) nestedClosure(stack []ast.Node) {
	nests := func(node ast.Node) bool {
		_, isLiteral := node.(*ast.FuncLit)
		return isLiteral || isLoop(node)
	}
	if l.target < goversion.UnifiedIR && !l.notInlined && program.IsMethod(l.decl.Objects[0]) && slices.ContainsFunc(stack, nests) {
		l.notInlined = true
		l.Wrap(l.decl.Node, codegen.Literal("//go:noinline\n"), nil)
	}
}

// aliasedLiteral builds the literal of "v = T{p.y, p.x}" in a place of its own, if p may point into v. Older
// compilers clear v first, and build the literal there (fixedbugs/issue52953).
func (l *lowerer) aliasedLiteral(stmt *ast.AssignStmt) {
	if l.target >= goversion.UnifiedIR || len(stmt.Lhs) != len(stmt.Rhs) {
		return
	}
	for i, value := range stmt.Rhs {
		literal, ok := ast.Unparen(value).(*ast.CompositeLit)
		target, _ := ast.Unparen(stmt.Lhs[i]).(*ast.Ident)
		if v := l.info.Uses[target]; ok && v != nil && !program.IsGlobal(v) && len(l.usage().escapes[v]) > 0 && l.isShared(literal) {
			l.Wrap(literal, codegen.Literal("*&"), nil)
		}
	}
}

// cancellation multiplies constant fractions by zero where they are equal and compared, or cancel out. Older
// compilers round them to 512 bits, so that 0.1+0.2 == 0.3 may be false, and the difference not 0 (fixedbugs/issue7740).
func (l *lowerer) cancellation(expr *ast.BinaryExpr) {
	x, y := l.info.Types[expr.X], l.info.Types[expr.Y]
	if l.target >= goversion.ExactFractions || x.Value == nil || y.Value == nil || !isUntyped(x.Type) || !isUntyped(y.Type) ||
		!program.Is(x.Type, types.IsFloat|types.IsComplex) && !program.Is(y.Type, types.IsFloat|types.IsComplex) {
		return
	}
	switch expr.Op {
	case token.ADD:
		y.Value = constant.UnaryOp(token.SUB, y.Value, 0)
	case token.SUB, token.EQL, token.NEQ, token.LSS, token.LEQ, token.GTR, token.GEQ:
	default:
		return
	}
	isIota := func(id *ast.Ident) bool { return id.Name == "iota" } // with which one expression has many values
	if constant.Compare(x.Value, token.EQL, y.Value) && !program.HasIdent(expr, isIota) && !l.Prog.DependsOnWordSize(l.decl, expr) {
		l.Wrap(expr.X, codegen.Literal("0*("), codegen.Literal(")"))
		l.Wrap(expr.Y, codegen.Literal("0*("), codegen.Literal(")"))
	}
}

// refuseDependentOK refuses "i, found[i] = m[k]", where older compilers index by the new i.
func (l *lowerer) refuseDependentOK(stmt *ast.AssignStmt) {
	if l.target >= goversion.Generics || len(stmt.Lhs) != 2 || len(stmt.Rhs) != 1 {
		return
	}
	_, isCall := ast.Unparen(stmt.Rhs[0]).(*ast.CallExpr)
	first, _ := ast.Unparen(stmt.Lhs[0]).(*ast.Ident)
	if v := l.info.Uses[first]; !isCall && v != nil && program.HasIdent(stmt.Lhs[1], func(id *ast.Ident) bool { return l.info.Uses[id] == v }) {
		l.refuse(stmt.Pos(), "a comma-ok assignment whose second target depends on its first", goversion.Generics)
	}
}
