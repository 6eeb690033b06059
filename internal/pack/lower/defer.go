package lower

import (
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/codegen"
	"quench/internal/pack/program"
)

// deferLater rewrites a defer statement in the body of an iterator. Its call belongs to the function
// around the loop, so it goes on a list, and that function defers the list before the outermost loop starts.
func (it *iterating) deferLater(stmt *ast.DeferStmt, outermost *iterator) {
	if outermost.deferred == nil {
		outermost.deferred = it.reuse("deferred")
	}
	call := stmt.Call
	if sig, ok := program.Under(it.info.TypeOf(call.Fun)).(*types.Signature); ok && len(program.Parts(sig)) == 0 && program.Builtin(it.info, call) == "" {
		it.Replace(stmt, it.Format("$1 = #append($1, $2)", outermost.deferred, it.deferredValue(call.Fun)))
		return
	}
	// Variables are read after the calls among the operands, so all are saved in one statement.
	var names, values, args []codegen.Text
	fun := it.deferredValue(call.Fun)
	if fn, ok := typeutil.Callee(it.info, call).(*types.Func); (!ok || program.IsMethod(fn)) && !it.info.Types[call.Fun].IsBuiltin() {
		names, values = append(names, it.invent("call")), append(values, fun)
		fun = names[0]
	}
	var saves, spread codegen.Text
	for _, arg := range call.Args {
		switch tv := it.info.Types[arg]; {
		case tv.Value != nil, tv.IsNil(), it.isFunctionName(arg):
			args = append(args, codegen.Of(arg))
		case program.IsTuple(tv.Type):
			for range tv.Type.(*types.Tuple).Len() {
				args = append(args, it.invent("arg"))
			}
			spread = it.Format("$1 := $2\n", codegen.Join(args, ", "), codegen.Of(arg))
		default:
			names, values = append(names, it.invent("arg")), append(values, it.typedValue(arg))
			args = append(args, names[len(names)-1])
		}
	}
	if names != nil {
		saves = it.Format("$1 := $2\n", codegen.Join(names, ", "), codegen.Join(values, ", "))
	}
	later := it.Format("$1($2)", fun, codegen.Join(args, ", "))
	if call.Ellipsis.IsValid() {
		later = it.Format("$1($2...)", fun, codegen.Join(args, ", "))
	}
	if it.recovers() {
		later = it.Format("\ndefer $1\n$2", later, it.panicAgain(it.reuse("fault")))
	}
	it.Replace(stmt, it.Format("{\n$1$2$3 = #append($3, func() { $4 })\n}", saves, spread, outermost.deferred, later))
}

// isFunctionName reports whether expr names a function, whose type arguments may depend on its context.
func (l *lowerer) isFunctionName(expr ast.Expr) bool {
	fn, ok := l.info.Uses[program.LastName(expr)].(*types.Func)
	return ok && !program.IsMethod(fn)
}

// typedValue returns expr so that it has its type in any context. That of a comparison or a shift may come from there.
func (l *lowerer) typedValue(expr ast.Expr) codegen.Text {
	switch ast.Unparen(expr).(type) {
	case *ast.BinaryExpr, *ast.UnaryExpr:
		if t := types.Default(l.info.TypeOf(expr)); program.Is(t, types.IsBoolean|types.IsInteger) {
			return l.Format("$1($2)", l.spell(t, expr.Pos()), codegen.Of(expr))
		}
	}
	return codegen.Of(expr)
}

// panicAgain returns a statement for a deferred function that has just deferred others. Only a function
// that a panic calls itself can recover it, so the panic is taken up and started anew for those.
func (l *lowerer) panicAgain(fault codegen.Text) codegen.Text {
	return l.Format("if $1 := #recover(); $1 != #nil {\n#panic($1)\n}\n", fault)
}

// runDeferred returns the function that makes the calls on a list as if its caller had deferred them.
func (it *iterating) runDeferred() codegen.Text {
	return it.Helper("runDeferred", func(name codegen.Text) codegen.Text {
		var again codegen.Text
		if it.recovers() {
			again = it.panicAgain(codegen.Literal("fault"))
		}
		return it.Format("func $1(calls *[]func()) {\nfor _, call := range *calls {\ndefer call()\n}\n$2}", name, again)
	})
}
