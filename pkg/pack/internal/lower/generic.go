package lower

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"quench/pkg/pack/internal/program"
	"quench/pkg/pack/internal/release"
)

// This file knows limits of older generics that the type checker no longer ties to a release.

// refuseSelfConstraint refuses a type whose constraints lead back to it, as in Adder[A Adder[A]].
func (l *lowerer) refuseSelfConstraint(spec *ast.TypeSpec) {
	if spec.TypeParams == nil || l.target < release.Generics || l.target >= release.SelfConstraints {
		return
	}
	named, ok := l.info.TypeOf(spec.Name).(*types.Named)
	if ok && reaches(constraints(named.TypeParams()), named, map[types.Type]bool{}) {
		l.refuse(spec.TypeParams.Pos(), fmt.Sprintf("a constraint of %s that refers to %[1]s", spec.Name.Name), release.SelfConstraints)
	}
}

// refuseMixedConstants refuses a call such as Add(1, 2.5), where only untyped constants of
// different kinds tell a type argument.
func (l *lowerer) refuseMixedConstants(call *ast.CallExpr) {
	if l.target < release.Generics || l.target >= release.MixedConstants {
		return
	}
	fn, ok := typeutil.Callee(l.info, call).(*types.Func)
	if !ok {
		return
	}
	sig := fn.Origin().Signature()
	for param := range sig.TypeParams().TypeParams() {
		if param.Index() >= explicitTypeArgs(call) && l.mixesConstants(call, sig, param) {
			what := fmt.Sprintf("inferring %s of %s from constants of different kinds", param, fn.Name())
			l.refuse(call.Pos(), what, release.MixedConstants)
		}
	}
}

func (l *lowerer) mixesConstants(call *ast.CallExpr, sig *types.Signature, param *types.TypeParam) bool {
	for other := range sig.TypeParams().TypeParams() {
		if other != param && reaches([]types.Type{other.Constraint()}, param, map[types.Type]bool{}) {
			return false // as S tells E in [S ~[]E, E any]
		}
	}
	kinds, last := map[types.BasicKind]bool{}, sig.Params().Len()-1
	for i, arg := range call.Args {
		t := sig.Params().At(min(i, last)).Type()
		if slice, ok := t.(*types.Slice); ok && sig.Variadic() && i >= last && !call.Ellipsis.IsValid() {
			t = slice.Elem()
		}
		if !reaches([]types.Type{t}, param, map[types.Type]bool{}) || l.info.Types[arg].IsNil() {
			continue
		}
		kind := l.untypedKind(arg)
		if kind == types.Invalid {
			return false
		}
		kinds[kind] = true
	}
	return len(kinds) > 1
}

// untypedKind returns the kind that an untyped constant has before its context converts it,
// and Invalid for any other expression.
func (l *lowerer) untypedKind(expr ast.Expr) types.BasicKind {
	if l.info.Types[expr].Value == nil {
		return types.Invalid
	}
	alone := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
	if types.CheckExpr(l.Prog.Fset, l.decl.Objects[0].Pkg(), expr.Pos(), expr, alone) != nil {
		return types.Invalid
	}
	if basic, ok := alone.TypeOf(expr).(*types.Basic); ok && basic.Info()&types.IsUntyped != 0 {
		return basic.Kind()
	}
	return types.Invalid
}

func explicitTypeArgs(call *ast.CallExpr) int {
	switch fun := ast.Unparen(call.Fun).(type) {
	case *ast.IndexExpr:
		return 1
	case *ast.IndexListExpr:
		return len(fun.Indices)
	}
	return 0
}

func constraints(params *types.TypeParamList) []types.Type {
	var list []types.Type
	for param := range params.TypeParams() {
		list = append(list, param.Constraint())
	}
	return list
}

// reaches reports whether any type in from mentions goal, directly or through the declarations of other types.
func reaches(from []types.Type, goal types.Type, seen map[types.Type]bool) bool {
	return slices.ContainsFunc(from, func(t types.Type) bool {
		t = types.Unalias(t)
		if t == goal || seen[t] {
			return t == goal
		}
		seen[t] = true
		parts := program.Parts(t)
		switch t := t.(type) {
		case *types.Named:
			parts = append(parts, t.Origin(), t.Origin().Underlying())
			parts = append(parts, constraints(t.TypeParams())...)
		case *types.Interface:
			parts = slices.AppendSeq(parts, t.EmbeddedTypes())
		case *types.Union:
			for term := range t.Terms() {
				parts = append(parts, term.Type())
			}
		}
		return reaches(parts, goal, seen)
	})
}
