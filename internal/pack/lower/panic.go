package lower

import (
	"go/ast"
	"go/types"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
)

// recovers reports whether the program may see the value of a panic.
func (l *lowerer) recovers() bool { return l.live.Names(types.Universe.Lookup("recover")) }

// runtimeError returns a string type that passes for the runtime's own error.
func (l *lowerer) runtimeError() codegen.Text {
	return l.Helper("runtimeError", func(name codegen.Text) codegen.Text {
		return l.Format("type $1 #string\n\nfunc ($1) RuntimeError() {}\nfunc (e $1) Error() #string { return #string(e) }", name)
	})
}

// panicWithNil has recover return an error after a panic with nil, as it does from Go 1.21 on.
func (l *lowerer) panicWithNil(value ast.Expr) {
	if tv := l.info.Types[value]; l.target >= goversion.PanicNilError || l.Prog.PanicsWithNil() || !l.recovers() || !tv.IsNil() && !types.IsInterface(tv.Type) {
		return
	}
	l.convert(value, l.Helper("notNil", func(name codegen.Text) codegen.Text {
		return l.Format("func $1(value interface{}) interface{} {\nif value == #nil {\n"+
			"return $2(\"panic called with nil argument\")\n}\nreturn value\n}", name, l.runtimeError())
	}))
}
