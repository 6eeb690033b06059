package lower

import (
	"go/ast"
	"go/types"

	"quench/internal/pack/code"
	"quench/internal/pack/generic"
	"quench/internal/pack/program"
	"quench/internal/pack/release"
	"quench/internal/pack/shake"
)

// A Pass edits the live code for Go target. It is given a program that type-checks, and must leave one.
type Pass func(draft *code.Draft, live *shake.Live, target release.Go) error

// Plan returns the passes that the live code needs, in order. The first takes the program's packages, and
// each later one takes the file that those before it have made. Each costs a type check, so those that
// would find nothing to do are left out.
//
// Generic code is copied for each instance if copies is set, as it must be below Go 1.18.
func Plan(live *shake.Live, target release.Go, copies bool) []Pass {
	has := survey(live, target, copies)
	var passes []Pass
	add := func(pass Pass, needed bool) {
		if needed {
			passes = append(passes, pass)
		}
	}
	hoists := has.localTypes && (copies || target < release.LocalGenericTypes)
	expands := (has.genericAliases || hoists && has.localAliases) && !copies && target < release.GenericAliases

	add(sharedLoops, has.generics && copies || hoists || expands)
	add(generic.HoistAll, hoists && copies)
	add(generic.Hoist, hoists && !copies)
	add(generic.Copy, has.generics && copies)
	add(generic.ExpandAliases, expands)
	add(constructs, true)
	add(iterators, has.iterators && target < release.Iterators)
	return passes
}

// features are the parts of the language that have a pass of their own.
type features struct {
	generics, genericAliases bool
	localTypes, localAliases bool // that would be hoisted
	iterators                bool
}

func survey(live *shake.Live, target release.Go, copies bool) (has features) {
	if target >= release.GenericAliases && !copies {
		return has
	}
	for _, decl := range live.Decls {
		has.generics = has.generics || decl.TypeParams().Len() > 0
		has.genericAliases = has.genericAliases || generic.IsAlias(decl.Objects[0])
		for node := range ast.Preorder(decl.Node) {
			switch node := node.(type) {
			case *ast.RangeStmt:
				has.iterators = has.iterators || isIterator(decl.Info(), node)
			case *ast.TypeSpec:
				if node != decl.Node {
					has.noteLocal(node, decl, copies)
				}
			}
		}
	}
	return has
}

func (has *features) noteLocal(spec *ast.TypeSpec, decl *program.Decl, copies bool) {
	has.generics = has.generics || spec.TypeParams != nil
	has.localTypes = has.localTypes || len(generic.Hoisted(decl, copies)) > 0
	has.localAliases = has.localAliases || spec.Assign.IsValid()
}

// HasGenerics reports whether the live code declares anything generic.
func HasGenerics(live *shake.Live) bool { return survey(live, release.Generics, true).generics }

func isIterator(info *types.Info, stmt *ast.RangeStmt) bool {
	_, ok := program.Under(info.TypeOf(stmt.X)).(*types.Signature)
	return ok
}
