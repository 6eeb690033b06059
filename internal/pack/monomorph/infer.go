package monomorph

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"quench/internal/pack/codegen"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

// SpellArguments writes out the type arguments of generic functions, except where the first compilers
// with generics are sure to infer the same. The type checker cannot be asked, as it infers in today's way
// for every release.
func SpellArguments(draft *codegen.Draft, live *treeshake.Live) error {
	e := &editor{Draft: draft}
	for _, decl := range live.Decls {
		info := decl.Info()
		if len(info.Instances) == 0 {
			continue
		}
		ast.PreorderStack(decl.Node, nil, func(node ast.Node, stack []ast.Node) bool {
			id, _ := node.(*ast.Ident)
			if fn, ok := info.Uses[id].(*types.Func); ok && info.Instances[id].TypeArgs != nil {
				u := newUse(info, id, stack)
				if u.written < len(u.args) && (fn.Origin() == decl.Objects[0] || !u.isPlain(fn.Origin().Signature())) {
					e.spellRest(u)
				}
			}
			return true
		})
	}
	return program.Join(e.errs)
}

// A use is a mention of a generic function.
type use struct {
	info    *types.Info
	args    []types.Type
	last    ast.Expr      // the function's name, or the last type argument that is written
	close   token.Pos     // the bracket after that
	written int           // how many there are
	call    *ast.CallExpr // if it is called
}

func newUse(info *types.Info, id *ast.Ident, stack []ast.Node) *use {
	u := &use{info: info, args: slices.Collect(info.Instances[id].TypeArgs.Types()), last: id}
	var whole ast.Expr = id
	for _, parent := range slices.Backward(stack) {
		switch parent := parent.(type) {
		case *ast.SelectorExpr:
			u.last = parent
		case *ast.ParenExpr:
		case *ast.IndexExpr:
			if parent.X != whole {
				return u
			}
			u.last, u.close, u.written = parent.Index, parent.Rbrack, 1
		case *ast.IndexListExpr:
			u.last, u.close, u.written = parent.Indices[len(parent.Indices)-1], parent.Rbrack, len(parent.Indices)
		case *ast.CallExpr:
			if parent.Fun == whole {
				u.call = parent
			}
			return u
		default:
			return u
		}
		whole = parent.(ast.Expr)
	}
	return u
}

func (e *editor) spellRest(u *use) {
	var texts []codegen.Text
	for _, arg := range u.args[u.written:] {
		texts = append(texts, e.spell(arg, u.last.Pos()))
	}
	if rest := codegen.Join(texts, ", "); u.written == 0 {
		e.Wrap(u.last, nil, e.Format("[$1]", rest))
	} else {
		e.ReplaceRange(u.last.End(), u.close+1, e.Format(", $1]", rest))
	}
}

// isPlain reports whether each type argument can be read off an operand of just the parameter's type, off
// a constraint such as ~[]E, or off constants that all have it as their default type.
func (u *use) isPlain(sig *types.Signature) bool {
	if u.call == nil {
		return false
	}
	params := slices.Collect(sig.TypeParams().TypeParams())
	known := make([]bool, len(params))
	learn := func(t types.Type) {
		for i, param := range params {
			known[i] = known[i] || i < u.written || mentions(t, param)
		}
	}
	var constants []ast.Expr
	var takers []*types.TypeParam
	for i, operand := range u.call.Args {
		t := parameterType(sig, u.call, i)
		switch param, bare := types.Unalias(t).(*types.TypeParam); {
		case !program.Mentions(t, program.IsTypeParam), u.info.Types[operand].IsNil():
		case untyped(u.info, operand) != nil:
			if bare {
				constants, takers = append(constants, operand), append(takers, param)
			}
		case types.Identical(substitution{args: u.args}.apply(t), u.info.TypeOf(operand)):
			learn(t)
		default:
			return false
		}
	}
	learn(types.Typ[types.Invalid])
	for i, param := range params { // a constraint usually tells of later parameters
		if terms := program.Terms(param); known[i] && len(terms) == 1 && !types.IsInterface(terms[0]) && !program.IsTypeParam(u.args[i]) {
			learn(terms[0])
		}
	}
	for i, param := range takers {
		if !known[param.Index()] && !types.Identical(types.Default(untyped(u.info, constants[i])), u.args[param.Index()]) {
			return false
		}
	}
	for _, param := range takers {
		known[param.Index()] = true
	}
	return !slices.Contains(known, false)
}

func parameterType(sig *types.Signature, call *ast.CallExpr, i int) types.Type {
	last := sig.Params().Len() - 1
	if sig.Variadic() && i >= last && !call.Ellipsis.IsValid() {
		return sig.Params().At(last).Type().(*types.Slice).Elem()
	}
	return sig.Params().At(min(i, last)).Type()
}

var literalKinds = map[token.Token]types.BasicKind{
	token.INT: types.UntypedInt, token.CHAR: types.UntypedRune, token.FLOAT: types.UntypedFloat,
	token.IMAG: types.UntypedComplex, token.STRING: types.UntypedString,
}

// untyped returns the type that expr has before its context converts it, or nil if that is no untyped one.
// It is the invalid type where that would take a type checker to tell.
func untyped(info *types.Info, expr ast.Expr) *types.Basic {
	switch expr := ast.Unparen(expr).(type) {
	case *ast.BasicLit:
		return types.Typ[literalKinds[expr.Kind]]
	case *ast.Ident, *ast.SelectorExpr:
		if c, ok := info.Uses[program.LastName(expr)].(*types.Const); ok && program.Is(c.Type(), types.IsUntyped) {
			return c.Type().(*types.Basic)
		}
	case *ast.UnaryExpr:
		return untyped(info, expr.X)
	case *ast.BinaryExpr:
		x, y := untyped(info, expr.X), untyped(info, expr.Y)
		switch {
		case expr.Op.Precedence() == token.EQL.Precedence():
			return types.Typ[types.UntypedBool]
		case x == nil:
		case expr.Op == token.SHL || expr.Op == token.SHR:
			y = types.Typ[types.UntypedInt]
			fallthrough
		case y != nil:
			if x != y {
				return types.Typ[types.Invalid]
			}
			return x
		}
	case *ast.CallExpr:
		if name := program.Builtin(info, expr); name != "" && name != "len" && name != "cap" && info.Types[expr].Value != nil {
			return types.Typ[types.Invalid]
		}
	}
	return nil
}
