package verify

import (
	"cmp"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
	"quench/internal/pack/stdlib"
)

// An apiUse is a place where the packed file relies on something that the judge's library lacks.
type apiUse struct {
	pos   token.Pos // in the user's source
	what  string
	since goversion.Go
}

// An apiCheck gathers such places.
type apiCheck struct {
	*Packed
	info *types.Info
	uses []apiUse
}

// API refuses each use of the standard library that the judge's lacks.
func (p *Packed) API() error {
	if !p.Std.IsNewer(p.target) {
		return nil
	}
	c := &apiCheck{Packed: p, info: p.File.Pkg.Info}
	c.names()
	c.interfaces()
	c.blankImports()
	slices.SortStableFunc(c.uses, func(a, b apiUse) int { return cmp.Compare(a.pos, b.pos) })
	var errs []error
	told := map[string]bool{}
	for _, use := range c.uses {
		if !told[use.what] {
			told[use.what] = true
			errs = append(errs, p.source.TooNewf(use.pos, "%s", stdlib.Refusal(use.what, use.since, p.target)))
		}
	}
	return program.Join(errs)
}

// lacks tells of an object, which for a field or method is a part of owner, whether the judge lacks it.
func (c *apiCheck) lacks(obj types.Object, owner types.Type) (use apiUse, lacks bool) {
	if obj == nil || obj.Pkg() == nil || c.Owns(obj) {
		return use, false
	}
	name := stdlib.Global(obj)
	if use.what = program.Name(obj); program.IsMember(obj) {
		name, use.what = stdlib.Member(nil, obj), obj.Pkg().Name()+"."+obj.Name()
		if named, ok := program.Deref(owner).(*types.Named); ok && c.isStandard(named.Obj()) && named.Obj().Exported() {
			name, use.what = stdlib.Member(named.Obj(), obj), program.Name(named.Obj())+"."+obj.Name()
		}
	}
	use.since, lacks = c.Std.Lacks(c.target, name)
	return use, lacks
}

func (c *apiCheck) isStandard(obj types.Object) bool {
	return obj.Pkg() != nil && !c.Owns(obj) && !c.Std.Keeps(obj.Pkg().Path())
}

func (c *apiCheck) add(pos token.Pos, obj types.Object, owner types.Type) {
	if use, lacks := c.lacks(obj, owner); lacks {
		use.pos = c.Origin(pos)
		c.uses = append(c.uses, use)
	}
}

// addSelection knows that a method is listed under each exported type that it is promoted to, and a
// field only under its own.
func (c *apiCheck) addSelection(pos token.Pos, sel *types.Selection) {
	owner := sel.Recv()
	for _, field := range program.Path(sel) {
		if named, ok := program.Deref(owner).(*types.Named); ok && sel.Kind() != types.FieldVal && c.isStandard(named.Obj()) {
			c.add(pos, sel.Obj(), owner)
		}
		owner = field.Type()
	}
	// An interface of the program's own may have the method from a standard one that it embeds.
	if declarer := program.Receiver(sel.Obj()); declarer != nil && program.IsAbstract(sel.Obj()) {
		c.add(pos, sel.Obj(), declarer.Type())
	}
	c.add(pos, sel.Obj(), owner)
}

// names finds what the file names outright.
func (c *apiCheck) names() {
	for node := range ast.Preorder(c.File.Syntax) {
		switch node := node.(type) {
		case *ast.SelectorExpr:
			if sel := c.info.Selections[node]; sel != nil {
				c.addSelection(node.Sel.Pos(), sel)
			} else {
				c.add(node.Pos(), c.info.Uses[node.Sel], nil)
			}
		case *ast.CompositeLit:
			c.fields(node)
		case *ast.CallExpr:
			c.hexFloat(node)
		}
	}
}

func (c *apiCheck) fields(lit *ast.CompositeLit) {
	t := c.info.TypeOf(lit)
	if t == nil {
		return // the file has errors
	}
	fields, _ := program.Under(program.Deref(t)).(*types.Struct)
	for i, elt := range lit.Elts {
		if pair, ok := elt.(*ast.KeyValueExpr); ok {
			key, _ := pair.Key.(*ast.Ident)
			c.add(pair.Pos(), c.info.Uses[key], t)
		} else if fields != nil && i < fields.NumFields() {
			c.add(elt.Pos(), fields.Field(i), t)
		}
	}
}

// hexFloat finds the format 'x' of strconv, for which an older library gives "%x".
func (c *apiCheck) hexFloat(call *ast.CallExpr) {
	if c.target >= goversion.NewerVerbs || len(call.Args) < 4 {
		return
	}
	fn, format := typeutil.StaticCallee(c.info, call), c.info.Types[call.Args[len(call.Args)-3]].Value
	if fn == nil || format == nil || fn.FullName() != "strconv.FormatFloat" && fn.FullName() != "strconv.AppendFloat" {
		return
	}
	if letter, _ := constant.Int64Val(constant.ToInt(format)); letter == 'x' || letter == 'X' {
		c.uses = append(c.uses, apiUse{c.Origin(call.Pos()), "the format 'x' of " + fn.FullName(), goversion.NewerVerbs})
	}
}

// blankImports finds the packages that are imported for their start-up alone in the user's source,
// as the packed file's imports have no origin.
func (c *apiCheck) blankImports() {
	for _, spec := range c.File.Syntax.Imports {
		path, _ := strconv.Unquote(spec.Path.Value)
		since, lacks := c.Std.Lacks(c.target, stdlib.Name{Path: path})
		if spec.Name == nil || spec.Name.Name != "_" || !lacks {
			continue
		}
		for _, pkg := range c.source.Packages {
			for _, file := range pkg.Files {
				for _, original := range file.Syntax.Imports {
					if imported, _ := strconv.Unquote(original.Path.Value); imported == path {
						c.uses = append(c.uses, apiUse{original.Path.Pos(), "package " + path, since})
					}
				}
			}
		}
	}
}
