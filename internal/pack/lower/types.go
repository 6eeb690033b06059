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

// flatten rewrites an interface that has a method twice, or embeds anything but the name of an interface.
func (l *lowerer) flatten(node *ast.InterfaceType) {
	if l.target >= goversion.Generics {
		return
	}
	if !l.info.TypeOf(node).(*types.Interface).IsMethodSet() { // a constraint, which nothing needs any more
		l.Replace(node, codegen.Literal("interface{}"))
		return
	}
	var elements []codegen.Text
	has, changed := map[string]bool{}, false
	// What is embedded goes first, as only its name can bring the unexported methods of the standard library.
	for _, field := range slices.SortedStableFunc(slices.Values(node.Methods.List), func(a, b *ast.Field) int { return len(a.Names) - len(b.Names) }) {
		methods := l.methodsOf(field)
		fresh := slices.DeleteFunc(slices.Clone(methods), func(m *types.Func) bool { return has[m.Id()] })
		for _, method := range fresh {
			has[method.Id()] = true
		}
		switch field.Type.(type) {
		case *ast.FuncType, *ast.Ident, *ast.SelectorExpr:
			if len(fresh) == len(methods) || l.target >= goversion.OverlappingMethods {
				elements = append(elements, codegen.Of(field))
				continue
			}
		}
		changed = true
		for _, method := range fresh {
			text, err := l.Method(method)
			l.cannotSpell(err, field.Pos())
			elements = append(elements, text)
		}
	}
	if changed {
		l.Replace(node, l.Format("interface {\n$1\n}", codegen.Join(elements, "\n")))
	}
}

// methodsOf returns the methods that one element of an interface brings.
func (l *lowerer) methodsOf(field *ast.Field) []*types.Func {
	if len(field.Names) > 0 {
		return []*types.Func{l.info.Defs[field.Names[0]].(*types.Func)}
	}
	if embedded, ok := l.info.TypeOf(field.Type).Underlying().(*types.Interface); ok {
		return slices.Collect(embedded.Methods())
	}
	return nil // a union with any
}

// methodOfLiteral rewrites interface{ M() }.M, for which older compilers forget to make the function.
func (l *lowerer) methodOfLiteral(expr *ast.SelectorExpr) {
	sel := l.info.Selections[expr]
	if l.target >= goversion.UnifiedIR || sel == nil || sel.Kind() != types.MethodExpr {
		return
	}
	if _, named := program.Deref(sel.Recv()).(*types.Named); named {
		return
	}
	sig := sel.Type().(*types.Signature)
	var params, args, results []codegen.Text
	for i, t := range program.Parts(sig) {
		name, dots := l.reuse("operand"+strconv.Itoa(i+1)), codegen.Literal("")
		if sig.Variadic() && i == sig.Params().Len()-1 {
			t, dots = t.(*types.Slice).Elem(), codegen.Literal("...")
		}
		if spelled := l.spell(t, expr.Pos()); i < sig.Params().Len() {
			params, args = append(params, l.Format("$1 $2$3", name, dots, spelled)), append(args, l.Format("$1$2", name, dots))
		} else {
			results = append(results, spelled)
		}
	}
	call := l.Format("$1.$2($3)", args[0], codegen.Of(expr.Sel), codegen.Join(args[1:], ", "))
	if results != nil {
		call = l.Format("return $1", call)
	}
	l.Replace(expr, l.Format("func($1) ($2) { $3 }", codegen.Join(params, ", "), codegen.Join(results, ", "), call))
}

// breakAliasCycle writes out an alias where a type's declaration uses it and the alias leads back there.
// Whether older compilers accept such a cycle depends on the order in which they meet it.
func (l *lowerer) breakAliasCycle(id *ast.Ident, stack []ast.Node) {
	if _, inType := l.decl.Node.(*ast.TypeSpec); !inType || l.target >= goversion.AliasCycles {
		return
	}
	alias, ok := l.info.Uses[id].(*types.TypeName)
	if ok && alias.IsAlias() && l.info.Defs[id] == nil && l.leadsTo(l.Prog.DeclOf(alias), l.decl, map[*program.Decl]bool{}) {
		text := l.spell(alias.Type(), id.Pos())
		if codegen.NeedsParens(alias.Type(), id, stack) {
			text = l.Format("($1)", text)
		}
		l.Replace(id, text)
	}
}

// leadsTo reports whether the declaration of one type mentions another, directly or through further types.
func (l *lowerer) leadsTo(from, goal *program.Decl, seen map[*program.Decl]bool) bool {
	if from == nil || from.File.Pkg != goal.File.Pkg || seen[from] {
		return false
	}
	seen[from] = true
	return program.HasIdent(from.Node, func(id *ast.Ident) bool {
		name, ok := l.info.Uses[id].(*types.TypeName)
		return ok && (l.Prog.DeclOf(name) == goal || l.leadsTo(l.Prog.DeclOf(name), goal, seen))
	})
}
