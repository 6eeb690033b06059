package monomorph

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

// Hoist moves the types that are declared in a function to the top level, where either is generic, or the type
// is a type argument, which an instance must be able to name. Each gets the function's type parameters, so
// there is still one type for each instance.
func Hoist(draft *codegen.Draft, live *treeshake.Live, _ goversion.Go) error {
	h := &hoister{editor: editor{Draft: draft}, info: draft.Prog.Main().Info}
	for _, decl := range live.Decls {
		if groups := Hoisted(decl); len(groups) > 0 {
			h.move(decl, groups)
		}
	}
	return program.Join(h.errs)
}

// Hoisted returns the declarations of types within decl that [Hoist] moves.
func Hoisted(decl *program.Decl) []*ast.GenDecl {
	info := decl.Info()
	var groups []*ast.GenDecl
	var names []*ast.Ident
	groupOf := map[types.Object]*ast.GenDecl{}
	var needed []types.Object
	for node := range ast.Preorder(decl.Node) {
		if id, ok := node.(*ast.Ident); ok && len(groups) > 0 {
			names = append(names, id)
		}
		if group, ok := node.(*ast.GenDecl); ok && group.Tok == token.TYPE {
			groups = append(groups, group)
			for _, spec := range group.Specs {
				spec := spec.(*ast.TypeSpec)
				if groupOf[info.Defs[spec.Name]] = group; spec.TypeParams != nil || decl.TypeParams().Len() > 0 {
					needed = append(needed, info.Defs[spec.Name])
				}
			}
		}
	}
	for _, id := range names {
		for arg := range info.Instances[id].TypeArgs.Types() {
			needed = appendNames(needed, arg)
		}
	}
	moved := map[*ast.GenDecl]bool{}
	for ; len(needed) > 0; needed = needed[1:] {
		if group := groupOf[needed[0]]; group != nil && !moved[group] {
			moved[group] = true
			for id := range program.Idents(group) {
				needed = append(needed, info.Uses[id])
			}
		}
	}
	return slices.DeleteFunc(groups, func(group *ast.GenDecl) bool { return !moved[group] })
}

// appendNames adds the names of the types and aliases that are written in t.
func appendNames(names []types.Object, t types.Type) []types.Object {
	if alias, ok := t.(*types.Alias); ok {
		names = append(names, alias.Obj())
	}
	if named, ok := types.Unalias(t).(*types.Named); ok {
		names = append(names, named.Obj())
	}
	for _, part := range program.Parts(t) {
		names = appendNames(names, part)
	}
	return names
}

type hoister struct {
	editor
	info *types.Info

	// The declaration being rewritten.
	decl         *program.Decl
	params, args codegen.Text // its type parameters, with and without their constraints
	names        map[*types.TypeParam]codegen.Text
}

func (h *hoister) move(decl *program.Decl, groups []*ast.GenDecl) {
	h.decl = decl
	h.nameParams()
	moved := map[types.Object]bool{}
	var texts []codegen.Text
	for _, group := range groups {
		for _, spec := range group.Specs {
			spec := spec.(*ast.TypeSpec)
			obj := h.info.Defs[spec.Name]
			if moved[obj] = true; !program.IsTypeParam(obj.Type()) && obj.Name() != "_" {
				texts = append(texts, h.declaration(spec))
			}
		}
		start := group.Pos()
		if group.Doc != nil {
			start = group.Doc.Pos()
		}
		h.ReplaceRange(start, group.End(), codegen.Literal(";"))
	}
	ast.PreorderStack(decl.Node, nil, func(node ast.Node, stack []ast.Node) bool {
		if id, ok := node.(*ast.Ident); ok && moved[h.info.Uses[id]] {
			h.use(id, stack)
		}
		return true
	})
	if decl.Group == nil {
		h.Wrap(decl.Node, nil, h.Format("\n\n$1", codegen.Join(texts, "\n\n")))
	} else {
		h.Additions = append(h.Additions, texts...)
	}
}

// nameParams gives each type parameter of the declaration a name that nothing within it has.
func (h *hoister) nameParams() {
	h.names = map[*types.TypeParam]codegen.Text{}
	h.namer = func(t types.Type) codegen.Text {
		param, _ := t.(*types.TypeParam)
		return h.names[param]
	}
	declared := map[string]int{}
	at := map[token.Pos]*ast.Ident{}
	for id := range program.Idents(h.decl.Node) {
		if _, isType := h.info.Defs[id].(*types.TypeName); isType {
			declared[id.Name]++
		}
		at[id.Pos()] = id
	}
	var params, args []codegen.Text
	for param := range h.decl.TypeParams().TypeParams() {
		symbol := h.Symbol(param.Obj())
		if id := at[param.Obj().Pos()]; id.Name == "_" {
			symbol = h.Invent("T", h.decl)
			h.Replace(id, symbol.Text())
		}
		symbol.Clash = declared[symbol.Name] > 1
		h.names[param], args = symbol.Text(), append(args, symbol.Text())
	}
	for param := range h.decl.TypeParams().TypeParams() {
		params = append(params, h.Format("$1 $2", h.names[param], h.spell(param.Constraint(), param.Obj().Pos())))
	}
	h.params, h.args = codegen.Join(params, ", "), codegen.Join(args, ", ")
}

// declaration returns a local type as one of the top level.
func (h *hoister) declaration(spec *ast.TypeSpec) codegen.Text {
	symbol := h.Symbol(h.info.Defs[spec.Name])
	symbol.Kind, symbol.Decl = codegen.Global, nil
	h.freezeLengths(spec)
	switch {
	case h.params == nil:
	case spec.TypeParams == nil:
		h.Wrap(spec.Name, nil, h.Format("[$1] ", h.params))
	default:
		h.ReplaceRange(spec.TypeParams.Opening, spec.TypeParams.Opening+1, h.Format("[$1, ", h.params))
	}
	return h.Format("type $1", codegen.Of(spec))
}

// freezeLengths writes the value of each array's length that mentions something of the function's.
func (h *hoister) freezeLengths(spec *ast.TypeSpec) {
	ast.Inspect(spec, func(node ast.Node) bool {
		array, ok := node.(*ast.ArrayType)
		if !ok || array.Len == nil || !h.mentionsLocal(array.Len) {
			return true
		}
		if h.Prog.DependsOnWordSize(h.decl, array.Len) {
			h.errs = append(h.errs, h.Prog.TooNewf(array.Len.Pos(),
				"this type must move out of its function, but its length depends on the function and on the size of an int; declare the length outside"))
		}
		h.Override(array.Len, codegen.Literal(strconv.FormatInt(h.info.TypeOf(array).(*types.Array).Len(), 10)))
		return true
	})
}

func (h *hoister) mentionsLocal(expr ast.Expr) bool {
	return program.HasIdent(expr, func(id *ast.Ident) bool {
		obj := h.info.Uses[id]
		return obj != nil && h.decl.Node.Pos() <= obj.Pos() && obj.Pos() < h.decl.Node.End() && h.Prog.Owns(obj)
	})
}

// use passes the function's type parameters to a type that has moved.
func (h *hoister) use(id *ast.Ident, stack []ast.Node) {
	obj := h.info.Uses[id]
	if program.IsTypeParam(obj.Type()) { // no generic alias can stand for its own parameter
		h.replaceType(id, stack, obj.Type())
		return
	}
	// A local that it has hidden until now would hide it in turn.
	symbol := h.Symbol(obj)
	if symbol.Sites = append(symbol.Sites, id.Pos()); h.args == nil {
		return
	}
	for _, parent := range stack {
		if open := bracket(parent); open.IsValid() && nameIn(parent) == id {
			h.ReplaceRange(open, open+1, h.Format("[$1, ", h.args))
			return
		}
	}
	h.Wrap(id, nil, h.Format("[$1]", h.args))
}

// bracket returns where the indices or type arguments of node open, if it has any.
func bracket(node ast.Node) token.Pos {
	switch node := node.(type) {
	case *ast.IndexExpr:
		return node.Lbrack
	case *ast.IndexListExpr:
		return node.Lbrack
	}
	return token.NoPos
}
