package initorder

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"quench/internal/pack/program"
)

// Unchanged refuses a merged file that a pass has left with another order of initialisation.
// A method that is called through a type parameter is no dependency of a variable, but in a monomorphised instance it is.
func Unchanged(before, after *program.Program) error {
	was, is := initialised(before), initialised(after)
	place := map[token.Pos]int{}
	for i, v := range was {
		place[before.Original(v.Pos())] = i
	}
	is = slices.DeleteFunc(is, func(v *types.Var) bool {
		_, known := place[after.Original(v.Pos())]
		return !known
	})
	for i := 1; i < len(is); i++ {
		if early, late := is[i-1], is[i]; place[after.Original(early.Pos())] > place[after.Original(late.Pos())] {
			return after.TooNewf(late.Pos(), "once generic code is monomorphised, %s would be initialised after %s instead of before it; "+
				"declare %[2]s first, or set %[1]s in an init function", late.Name(), early.Name())
		}
	}
	return nil
}

// initialised returns in order the user's variables that do not have their value before the program starts.
func initialised(prog *program.Program) []*types.Var {
	var vars []*types.Var
	info := prog.Main().Info
	for _, init := range info.InitOrder {
		if !isStatic(info, init.Rhs) && prog.Original(init.Lhs[0].Pos()).IsValid() {
			vars = append(vars, init.Lhs[0])
		}
	}
	return vars
}

// isStatic reports whether expr is a constant, or an array, slice or struct of such.
func isStatic(info *types.Info, expr ast.Expr) bool {
	lit, ok := ast.Unparen(expr).(*ast.CompositeLit)
	if !ok {
		return info.Types[expr].Value != nil
	}
	_, isMap := info.TypeOf(lit).Underlying().(*types.Map)
	return !isMap && !slices.ContainsFunc(lit.Elts, func(elt ast.Expr) bool {
		if pair, ok := elt.(*ast.KeyValueExpr); ok {
			elt = pair.Value
		}
		return !isStatic(info, elt)
	})
}
