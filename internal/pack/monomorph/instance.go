package monomorph

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/codegen"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

// A template is a generic function, type or alias of the program.
type template struct {
	object types.Object
	decls  []*program.Decl // its own and those of its live methods
	// matters says for each type parameter whether its argument can make a difference.
	// Instances that agree in those are written once.
	matters   []bool
	instances []*instance // in the order of their discovery
	byKey     typeutil.Map
}

// An instance is a template with type arguments, which mention no type parameter.
type instance struct {
	*template
	substitution
	name *codegen.Symbol
}

// A collector finds the instances that a program reaches.
type collector struct {
	templates []*template // in the order of the file
	byObject  map[types.Object]*template
	context   *types.Context
	found     []*instance
}

// maxInstances is far more than any judge's limit has room for. The type checker sees to it that their
// number is finite, but it may still double with each line.
const maxInstances = 20_000

func collectInstances(prog *program.Program, live *treeshake.Live) (*collector, error) {
	c := &collector{byObject: map[types.Object]*template{}, context: types.NewContext()}
	var plain []*program.Decl
	for _, decl := range live.Decls {
		if decl.TypeParams().Len() == 0 {
			plain = append(plain, decl)
		} else {
			c.add(decl)
		}
	}
	c.findWhatMatters(live)
	for _, decl := range plain {
		c.scan(decl, substitution{})
	}
	for i := 0; i < len(c.found); i++ {
		in := c.found[i]
		if len(c.found) > maxInstances {
			return nil, prog.TooNewf(in.object.Pos(), "%s and the generic code around it need more than %d instances; use fewer type arguments, or raise --go", in.object.Name(), maxInstances)
		}
		for _, decl := range in.decls {
			c.scan(decl, in.substitution)
		}
	}
	return c, nil
}

func (c *collector) add(decl *program.Decl) {
	obj := decl.Objects[0]
	if recv := program.Receiver(obj); recv != nil {
		obj = recv
	}
	t := c.byObject[obj]
	if t == nil {
		t = &template{object: obj, matters: make([]bool, decl.TypeParams().Len())}
		c.byObject[obj], c.templates = t, append(c.templates, t)
	}
	t.decls = append(t.decls, decl)
}

// use returns the template that node names, with or without type arguments, and the arguments that it gets.
func (c *collector) use(info *types.Info, node ast.Node) (*template, *types.TypeList) {
	if id := nameIn(node); id != nil {
		if inst, ok := info.Instances[id]; ok {
			return c.byObject[program.Origin(info.Uses[id])], inst.TypeArgs
		}
	}
	return nil, nil
}

// walk visits what an instance of decl keeps of it: all but its constraints, and the type arguments that it
// gives to templates.
func (c *collector) walk(decl *program.Decl, use func(ast.Node, *template, *types.TypeList), other func(ast.Node, []ast.Node)) {
	info, params := decl.Info(), paramList(decl)
	ast.PreorderStack(decl.Node, nil, func(node ast.Node, stack []ast.Node) bool {
		if node == ast.Node(params) {
			return false
		}
		if t, args := c.use(info, node); t != nil {
			use(node, t, args)
			return false
		}
		other(node, stack)
		return true
	})
}

func (c *collector) scan(decl *program.Decl, s substitution) {
	c.walk(decl, func(_ ast.Node, t *template, args *types.TypeList) { c.instance(t, s.each(args)) }, func(ast.Node, []ast.Node) {})
}

// instance returns the instance of t for some arguments.
func (c *collector) instance(t *template, args []types.Type) *instance {
	key := c.key(t, args)
	in, ok := t.byKey.At(key).(*instance)
	if ok {
		return in
	}
	in = &instance{template: t, substitution: substitution{args, c.context}}
	t.byKey.Set(key, in)
	t.instances, c.found = append(t.instances, in), append(c.found, in)
	for _, arg := range args {
		c.reach(arg) // an argument that is inferred may be written nowhere
	}
	return in
}

// key returns a type that is identical for the instances that are written once.
func (c *collector) key(t *template, args []types.Type) types.Type {
	if alias, ok := t.object.Type().(*types.Alias); ok {
		return substitution{args, c.context}.apply(alias.Rhs())
	}
	var vars []*types.Var
	for i, arg := range args {
		if t.matters[i] {
			vars = append(vars, types.NewParam(0, nil, "", arg))
		}
	}
	return types.NewTuple(vars...)
}

// instanceOf returns the instance that the type t is, or nil if it is not one of a template.
func (c *collector) instanceOf(t types.Type) *instance {
	named, ok := t.(interface {
		Obj() *types.TypeName
		TypeArgs() *types.TypeList
	})
	if !ok || named.TypeArgs().Len() == 0 {
		return nil
	}
	obj := named.Obj()
	if alias, ok := t.(*types.Alias); ok {
		obj = alias.Origin().Obj()
	}
	if c.byObject[obj] == nil {
		return nil
	}
	return c.instance(c.byObject[obj], slices.Collect(named.TypeArgs().Types()))
}

// reach finds the instances that are needed to write t.
func (c *collector) reach(t types.Type) {
	if c.instanceOf(t) != nil {
		return
	}
	if alias, ok := t.(*types.Alias); ok {
		c.reach(alias.Rhs())
		return
	}
	for _, part := range program.Parts(t) {
		c.reach(part)
	}
}

// findWhatMatters marks the type parameters that an instance mentions, by themselves or in an argument that
// matters. All those of a type that enters an interface matter too, as its instances can then be told apart.
func (c *collector) findWhatMatters(live *treeshake.Live) {
	type parameter struct {
		*template
		index int
	}
	var known []parameter
	feeds := map[parameter][]parameter{} // those that are mentioned in its arguments
	all := func(t *template) {
		for i := range t.matters {
			known = append(known, parameter{t, i})
		}
	}
	for _, boxed := range live.Boxed.Types {
		if named, ok := boxed.(*types.Named); ok && c.byObject[named.Obj()] != nil {
			all(c.byObject[named.Obj()])
		}
	}
	for _, t := range c.templates {
		if _, isAlias := t.object.Type().(*types.Alias); isAlias {
			all(t)
		}
		for _, decl := range t.decls {
			c.walk(decl, func(_ ast.Node, used *template, args *types.TypeList) {
				for i := range args.Len() {
					for param := range decl.TypeParams().TypeParams() {
						if mentions(args.At(i), param) {
							feeds[parameter{used, i}] = append(feeds[parameter{used, i}], parameter{t, param.Index()})
						}
					}
				}
			}, func(node ast.Node, _ []ast.Node) {
				if param := typeParamIn(decl.Info(), node); param != nil {
					known = append(known, parameter{t, param.Index()})
				}
			})
		}
	}
	for ; len(known) > 0; known = known[1:] {
		if p := known[0]; !p.matters[p.index] {
			p.matters[p.index] = true
			known = append(known, feeds[p]...)
		}
	}
}

func mentions(t, part types.Type) bool {
	return program.Mentions(t, func(t types.Type) bool { return types.Identical(t, part) })
}
