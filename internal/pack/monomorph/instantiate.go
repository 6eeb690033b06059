package monomorph

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

type instantiator struct {
	editor
	*collector
	recovers bool

	// The instance being written.
	info *types.Info
	substitution
}

// Instantiate replaces each generic function and type with the instances of it that the program
// reaches. Local types must have been hoisted by [Hoist]. A type's instance gets all its live methods, and
// tree shaking of the result drops those that it does not need.
func Instantiate(draft *codegen.Draft, live *treeshake.Live, _ goversion.Go) error {
	found, err := collectInstances(draft.Prog, live)
	if err != nil {
		return err
	}
	c := &instantiator{editor: editor{Draft: draft}, collector: found, info: draft.Prog.Main().Info}
	c.namer, c.recovers = c.nameOf, live.Names(types.Universe.Lookup("recover"))
	for _, t := range c.templates {
		c.name(t)
	}
	for _, decl := range live.Decls {
		if decl.TypeParams().Len() == 0 {
			c.rewrite(decl)
		}
	}
	for _, t := range c.templates {
		c.replace(t)
	}
	return program.Join(c.errs)
}

// longestSuffix keeps the names for deeply nested arguments readable. Numbers tell the rest apart.
const longestSuffix = 32

// name calls the instances of t after their arguments, such as HeapInt. A lone instance keeps the name.
func (c *instantiator) name(t *template) {
	for _, in := range t.instances {
		if len(t.instances) == 1 {
			in.name = c.Symbol(t.object)
		} else {
			suffix := []rune(in.suffix())
			in.name = c.Invent(t.object.Name()+string(suffix[:min(len(suffix), longestSuffix)]), nil)
		}
		if _, isType := t.object.(*types.TypeName); isType {
			c.Instances = append(c.Instances, codegen.TypeInstance{Symbol: in.name, Of: t.object.Name()})
		}
	}
}

// suffix describes the arguments that set the instance apart from the others. In [S ~[]E, E any], S says it all.
func (in *instance) suffix() string {
	var words strings.Builder
	for i, arg := range in.args {
		varies := slices.ContainsFunc(in.instances, func(other *instance) bool { return !types.Identical(other.args[i], arg) })
		param := program.TypeParams(in.object).At(i)
		implied := slices.ContainsFunc(slices.Collect(program.TypeParams(in.object).TypeParams())[:i], func(earlier *types.TypeParam) bool {
			return in.matters[earlier.Index()] && mentions(program.Under(earlier), param)
		})
		if in.matters[i] && varies && !implied {
			words.WriteString(program.Describe(arg))
		}
	}
	return words.String()
}

// nameOf returns the name of the instance that t is, or of the program's own alias.
func (c *instantiator) nameOf(t types.Type) codegen.Text {
	if in := c.instanceOf(t); in != nil {
		return in.name.Text()
	}
	if alias, ok := t.(*types.Alias); ok && c.Prog.DeclOf(alias.Obj()) != nil {
		return c.Ref(alias.Obj())
	}
	return nil
}

// replace puts the instances of t in its place. Those of a type are each followed by their methods, unless the
// type is one of a group: then the methods stand where the first did.
func (c *instantiator) replace(t *template) {
	own := c.Prog.DeclOf(t.object)
	methods := slices.DeleteFunc(slices.Clone(t.decls), func(decl *program.Decl) bool { return decl == own })
	switch {
	case own.Group == nil:
		c.gather(t, "\n\n"+directives(own), own)
	case !own.Group.Lparen.IsValid():
		c.gather(t, "\n\ntype ", slices.Insert(methods, 0, own)...)
	default:
		c.gather(t, "\n", own)
		if len(methods) > 0 {
			c.gather(t, "\n\n"+directives(methods[0]), methods...)
		}
	}
}

// gather writes decls once for each instance of t, where the first of them stands. Only their first instances get
// their docs, and later ones start with separator.
func (c *instantiator) gather(t *template, separator string, decls ...*program.Decl) {
	if len(t.instances) == 1 { // which can stay where it is
		for _, decl := range decls {
			c.Replace(decl.Node, c.instantiate(decl, t.instances[0]))
		}
		return
	}
	var instances []codegen.Text
	for i, in := range t.instances {
		text := c.instantiate(decls[0], in)
		for _, decl := range decls[1:] {
			doc := codegen.Literal(directives(decl))
			if comments := decl.Node.(*ast.FuncDecl).Doc; comments != nil && i == 0 {
				doc = c.Format("$1\n", codegen.Of(comments))
			}
			text = c.Format("$1\n\n$2$3", text, doc, c.instantiate(decl, in))
		}
		instances = append(instances, text)
	}
	for i, decl := range decls {
		if i > 0 || instances == nil {
			c.Drop(decl)
		}
	}
	c.Replace(decls[0].Node, codegen.Join(instances, separator))
}

func (c *instantiator) instantiate(decl *program.Decl, in *instance) codegen.Text {
	c.substitution = in.substitution
	return c.Draft.Copy(decl.Node, func() {
		if params := paramList(decl); params != nil {
			c.Replace(params, codegen.Literal(" "))
			c.Replace(declaredName(decl), in.name.Text())
		}
		c.rewrite(decl)
	})
}

func declaredName(decl *program.Decl) *ast.Ident {
	if fn, ok := decl.Node.(*ast.FuncDecl); ok {
		return fn.Name
	}
	return decl.Node.(*ast.TypeSpec).Name
}

// directives returns the lines of a function's doc that speak to the compiler.
func directives(decl *program.Decl) string {
	var lines strings.Builder
	if doc := decl.Node.(*ast.FuncDecl).Doc; doc != nil {
		for _, comment := range doc.List {
			if strings.HasPrefix(comment.Text, "//go:") {
				lines.WriteString(comment.Text + "\n")
			}
		}
	}
	return lines.String()
}

// rewrite makes the edits for the instance being written, or for a declaration that is not generic.
func (c *instantiator) rewrite(decl *program.Decl) {
	c.walk(decl, func(node ast.Node, t *template, args *types.TypeList) {
		c.Replace(node, c.instance(t, c.each(args)).name.Text())
	}, func(node ast.Node, stack []ast.Node) {
		if id, ok := node.(*ast.Ident); ok {
			c.ident(id, stack)
		} else if len(c.args) > 0 {
			c.keepVariable(node, stack)
			c.keepPossible(node)
		}
	})
}

func (c *instantiator) ident(id *ast.Ident, stack []ast.Node) {
	if param := typeParamIn(c.info, id); param != nil {
		c.replaceType(id, stack, c.apply(param))
	} else if field, ok := c.info.Uses[id].(*types.Var); ok && field.Embedded() && c.Prog.Owns(field) {
		t := field.Type()
		if pointer, ok := t.(*types.Pointer); ok {
			t = pointer.Elem()
		}
		if in := c.instanceOf(c.apply(t)); in != nil {
			c.Replace(id, in.name.Text())
		}
	}
}

// typeOf returns the type that expr has in the instance being written.
func (c *instantiator) typeOf(expr ast.Expr) types.Type { return c.apply(c.info.TypeOf(expr)) }
