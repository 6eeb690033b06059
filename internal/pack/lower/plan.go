package lower

import (
	"go/ast"
	"go/types"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/monomorph"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

// A Pass edits the live code for Go target. It is given a program that type-checks, and must leave one.
type Pass func(draft *codegen.Draft, live *treeshake.Live, target goversion.Go) error

// Plan returns the passes that the live code needs, in order. The first takes the program's packages, and
// each later one takes the file that those before it have made. Each costs a type check, so those that
// would find nothing to do are left out.
//
// Generic code is monomorphised if monomorphise is set, as it must be below Go 1.20.
func Plan(live *treeshake.Live, target goversion.Go, monomorphise bool) []Pass {
	has := featuresOf(live, target, monomorphise)
	var passes []Pass
	add := func(pass Pass, needed bool) {
		if needed {
			passes = append(passes, pass)
		}
	}
	instantiates := has.generics && monomorphise
	hoists := has.localTypes && monomorphise
	expands := has.genericAliases && !monomorphise && target < goversion.GenericAliases

	add(sharedLoops, instantiates || hoists || expands)
	add(monomorph.Hoist, hoists)
	add(monomorph.Instantiate, instantiates)
	add(monomorph.ExpandAliases, expands)
	add(constructs, true)
	add(iterators, has.iterators && target < goversion.Iterators)
	add(newLetters, hasNewLetters(live, target))
	return passes
}

// features are the parts of the language that have a pass of their own.
type features struct {
	generics, genericAliases bool
	localTypes               bool // that would be hoisted
	iterators                bool
}

func featuresOf(live *treeshake.Live, target goversion.Go, monomorphise bool) (has features) {
	if target >= goversion.GenericAliases && !monomorphise {
		return has
	}
	for _, decl := range live.Decls {
		has.generics = has.generics || decl.TypeParams().Len() > 0
		has.genericAliases = has.genericAliases || monomorph.IsAlias(decl.Objects[0])
		for node := range ast.Preorder(decl.Node) {
			switch node := node.(type) {
			case *ast.RangeStmt:
				has.iterators = has.iterators || isIterator(decl.Info(), node)
			case *ast.TypeSpec:
				if node != decl.Node {
					has.generics = has.generics || node.TypeParams != nil
					has.localTypes = has.localTypes || monomorphise && len(monomorph.Hoisted(decl)) > 0
				}
			}
		}
	}
	return has
}

// HasGenerics reports whether the live code declares anything generic.
func HasGenerics(live *treeshake.Live) bool {
	return featuresOf(live, goversion.Generics, true).generics
}

func isIterator(info *types.Info, stmt *ast.RangeStmt) bool {
	_, ok := program.Under(info.TypeOf(stmt.X)).(*types.Signature)
	return ok
}
