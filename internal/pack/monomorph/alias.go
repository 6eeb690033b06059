package monomorph

import (
	"go/ast"
	"go/types"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

// ExpandAliases writes, for each use of a generic alias, the type that it stands for.
func ExpandAliases(draft *codegen.Draft, live *treeshake.Live, target goversion.Go) error {
	e, info := &editor{Draft: draft}, draft.Prog.Main().Info
	e.namer = func(t types.Type) codegen.Text {
		if alias, ok := t.(*types.Alias); ok && alias.TypeArgs().Len() == 0 && e.Prog.DeclOf(alias.Obj()) != nil {
			return e.Ref(alias.Obj())
		}
		return nil
	}
	for _, decl := range live.Decls {
		if IsAlias(decl.Objects[0]) {
			e.Drop(decl)
			continue
		}
		ast.PreorderStack(decl.Node, nil, func(node ast.Node, stack []ast.Node) bool {
			id := nameIn(node)
			if id == nil || !IsAlias(info.Uses[id]) {
				return true
			}
			t := info.Instances[id].Type
			if info.Defs[id] != nil { // the field is called after it
				e.errs = append(e.errs, e.Prog.TooNewf(id.Pos(), "%s", target.Needs("embedding a generic alias", goversion.GenericAliases)))
			}
			e.replaceType(node, stack, t)
			return false
		})
	}
	return program.Join(e.errs)
}

// IsAlias reports whether obj is a generic alias.
func IsAlias(obj types.Object) bool {
	name, ok := obj.(*types.TypeName)
	if !ok {
		return false
	}
	alias, ok := name.Type().(*types.Alias)
	return ok && alias.TypeParams().Len() > 0
}
