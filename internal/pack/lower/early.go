package lower

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
)

// This file knows what older compilers with generics get wrong, though the type checker accepts it for
// them. Generic code that is refused here is monomorphised instead.

// bracePointerConstraint rewrites [P *int | *string,], which the first parsers took for an array's length.
func (l *lowerer) bracePointerConstraint(spec *ast.TypeSpec) {
	if spec.TypeParams == nil || l.target >= goversion.Inference {
		return
	}
	constraint := spec.TypeParams.List[0].Type
	if first := l.decl.File.Text(constraint.Pos(), constraint.End())[0]; first == '*' || first == '(' {
		l.Wrap(constraint, codegen.Literal("interface{ "), codegen.Literal(" }"))
	}
}

// refuseSelfConstraint refuses a type whose constraints lead back to it, as in Adder[A Adder[A]].
func (l *lowerer) refuseSelfConstraint(spec *ast.TypeSpec) {
	if spec.TypeParams == nil || l.target >= goversion.SelfConstraints {
		return
	}
	named, ok := l.info.TypeOf(spec.Name).(*types.Named)
	if ok && reaches(constraints(named.TypeParams()), named, map[types.Type]bool{}) {
		l.refuse(spec.TypeParams.Pos(), fmt.Sprintf("a constraint of %s that refers to %[1]s", spec.Name.Name), goversion.SelfConstraints)
	}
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
