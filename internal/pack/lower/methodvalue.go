package lower

import (
	"go/ast"
	"go/types"
	"slices"
	"strconv"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
)

// Old compilers call a method value through a function that they do not mark as a wrapper. A method that is
// deferred as a value is then not called by the panic itself, and its recover returns nil.

// methodValue rewrites a method value that might be deferred and could not recover.
func (l *lowerer) methodValue(expr *ast.SelectorExpr, stack []ast.Node) {
	if isCalled(expr, stack) || !l.losesRecover(expr) {
		return
	}
	if l.info.TypeOf(expr).(*types.Signature).Results().Len() > 0 {
		l.refuse(expr.Pos(), "a method value that has results and calls recover", goversion.ValuesRecover)
		return
	}
	l.Replace(expr, l.recoveringValue(expr))
}

// deferredValue returns the function of a deferred call as a value, which may lack its results.
func (l *lowerer) deferredValue(fun ast.Expr) codegen.Text {
	if expr, ok := ast.Unparen(fun).(*ast.SelectorExpr); ok && l.losesRecover(expr) {
		return l.recoveringValue(expr)
	}
	return codegen.Of(fun)
}

func isCalled(expr ast.Expr, stack []ast.Node) bool {
	for _, node := range slices.Backward(stack) {
		if _, ok := node.(*ast.ParenExpr); !ok {
			call, ok := node.(*ast.CallExpr)
			return ok && ast.Unparen(call.Fun) == expr
		}
	}
	return false
}

// losesRecover reports whether expr selects a method that may call recover, and the judge's method values cannot.
func (l *lowerer) losesRecover(expr *ast.SelectorExpr) bool {
	sel := l.info.Selections[expr]
	if l.target >= goversion.ValuesRecover || sel == nil || sel.Kind() != types.MethodVal || !l.recovers() {
		return false
	}
	if !program.IsAbstract(sel.Obj()) {
		decl := l.Prog.DeclOf(sel.Obj())
		return decl != nil && callsRecover(decl)
	}
	return slices.ContainsFunc(l.live.Decls, func(decl *program.Decl) bool {
		method := decl.Objects[0]
		return method.Name() == sel.Obj().Name() && l.live.Dynamic(method) && callsRecover(decl)
	})
}

// callsRecover reports whether a function calls recover outside its function literals.
func callsRecover(decl *program.Decl) (found bool) {
	ast.Inspect(decl.Node, func(node ast.Node) bool {
		call, isCall := node.(*ast.CallExpr)
		found = found || isCall && program.Builtin(decl.Info(), call) == "recover"
		_, isLiteral := node.(*ast.FuncLit)
		return !isLiteral
	})
	return found
}

// recoveringValue returns a function without results that binds the receiver as the method value does,
// and hands a panic on to the method.
func (l *lowerer) recoveringValue(expr *ast.SelectorExpr) codegen.Text {
	sel := l.info.Selections[expr]
	sig := sel.Obj().(*types.Func).Signature()
	operand, t := codegen.Of(expr.X), sel.Recv()
	for _, field := range program.Path(sel) {
		operand, t = l.Format("$1.$2", operand, l.Ref(field)), field.Type()
	}
	receiver := l.reuse("receiver")
	method, bind := l.Format("$1.$2", receiver, l.Ref(sel.Obj())), "$1 := $2"
	switch byPointer := isPointer(sig.Recv().Type()); {
	case types.IsInterface(t):
		bind = "$1 := $2\n_ = $3" // which panics now if it is nil
	case byPointer && !isPointer(t):
		bind = "$1 := &$2"
	case !byPointer && isPointer(t):
		bind = "$1 := *$2"
	}
	var params, args []codegen.Text
	for i, t := range program.Parts(sig)[:sig.Params().Len()] {
		name, dots := l.reuse("operand"+strconv.Itoa(i+1)), codegen.Literal("")
		if sig.Variadic() && i == sig.Params().Len()-1 {
			t, dots = t.(*types.Slice).Elem(), codegen.Literal("...")
		}
		params, args = append(params, l.Format("$1 $2$3", name, dots, l.spell(t, expr.Pos()))), append(args, l.Format("$1$2", name, dots))
	}
	return l.Format("func() func($1) {\n$2\nreturn func($1) {\ndefer $3($4)\n$5}\n}()",
		codegen.Join(params, ", "), l.Format(bind, receiver, operand, method), method, codegen.Join(args, ", "), l.panicAgain(l.reuse("fault")))
}
