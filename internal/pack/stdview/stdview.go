// Package stdview refuses a program that looks at the private fields of a standard type, through unsafe or
// reflection, unless the judge's library is known to lay that type out as the user's does.
//
// These count as looking:
//
//   - converting between unsafe.Pointer and a pointer to the type;
//   - converting a pointer to something that holds the type, through unsafe.Pointer, straight on to another type;
//   - handing the type to reflect, in a program that asks reflect for fields or addresses;
//   - naming one of its private fields in a program that calls FieldByName, if the type enters an interface.
//
// A value is followed through variables, parameters and type arguments, but not through the heap.
package stdview

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

// Check refuses each look of the live code at a type that Go target may lay out otherwise.
func Check(prog *program.Program, live *treeshake.Live, target goversion.Go) error {
	if target == prog.Std.Version || !slices.Contains(prog.Std.Named, "unsafe") && !slices.Contains(prog.Std.Named, "reflect") {
		return nil
	}
	c := &checker{prog: prog, target: target, given: map[types.Object][]operand{}}
	for _, decl := range live.Decls {
		if !decl.File.Pkg.IsShim {
			ast.PreorderStack(decl.Node, nil, func(node ast.Node, stack []ast.Node) bool {
				c.visit(decl.Info(), node, stack)
				return true
			})
		}
	}
	for _, look := range c.looks {
		if !look.reflects || c.asksForFields {
			c.follow(look, look.operand, map[types.Object]bool{})
		}
	}
	if c.asksByName {
		c.checkNames(live.Boxed.Types)
	}
	return program.Join(c.errs)
}

type checker struct {
	prog   *program.Program
	target goversion.Go
	errs   []error

	looks   []look
	given   map[types.Object][]operand // the values of each variable, and the arguments of each type parameter
	strings []stringConstant

	asksForFields, asksByName bool
}

// An operand is a value as far as the source tells: its type, and its variable if it is just that.
type operand struct {
	typ      types.Type
	variable types.Object
}

func operandOf(info *types.Info, expr ast.Expr) operand {
	return operand{info.TypeOf(expr), info.Uses[program.LastName(expr)]}
}

// A look is a place where a value loses the protection of its type.
type look struct {
	operand
	pos      token.Pos
	reflects bool
	deep     bool // it shows the fields and elements of the value too
}

type stringConstant struct {
	text string
	pos  token.Pos
}

func (c *checker) visit(info *types.Info, node ast.Node, stack []ast.Node) {
	switch node := node.(type) {
	case *ast.AssignStmt:
		for i, target := range node.Lhs {
			if len(node.Lhs) == len(node.Rhs) {
				c.give(info.ObjectOf(program.LastName(target)), operandOf(info, node.Rhs[i]))
			}
		}
	case *ast.ValueSpec:
		for i, value := range node.Values {
			c.give(info.Defs[node.Names[i]], operandOf(info, value))
		}
	case *ast.CallExpr:
		if info.Types[node.Fun].IsType() {
			c.conversion(info, node, stack)
		} else if fn := typeutil.StaticCallee(info, node); fn != nil {
			c.call(info, node, fn)
		}
	case *ast.BasicLit:
		if value := info.Types[node].Value; value != nil && value.Kind() == constant.String {
			c.strings = append(c.strings, stringConstant{constant.StringVal(value), node.Pos()})
		}
	case *ast.Ident:
		c.ident(info, node)
	}
}

func (c *checker) give(to types.Object, value operand) {
	if to != nil {
		c.given[program.Origin(to)] = append(c.given[program.Origin(to)], value)
	}
}

func (c *checker) ident(info *types.Info, id *ast.Ident) {
	obj := info.Uses[id]
	for i, arg := range slices.Collect(info.Instances[id].TypeArgs.Types()) {
		if obj != nil {
			c.give(program.TypeParams(program.Origin(obj)).At(i).Obj(), operand{typ: arg})
		}
	}
	if fn, ok := obj.(*types.Func); ok && fn.Pkg() != nil && fn.Pkg().Path() == "reflect" {
		c.asksByName = c.asksByName || strings.HasPrefix(fn.Name(), "FieldByName")
		c.asksForFields = c.asksForFields || strings.Contains(fn.Name(), "Field") || strings.HasPrefix(fn.Name(), "Unsafe") || fn.Name() == "Pointer"
	}
}

func (c *checker) call(info *types.Info, call *ast.CallExpr, fn *types.Func) {
	if name := fn.FullName(); name == "reflect.ValueOf" || name == "reflect.TypeOf" {
		c.looks = append(c.looks, look{operand: operandOf(info, call.Args[0]), pos: call.Pos(), reflects: true})
	}
	for i, arg := range call.Args[:min(len(call.Args), fn.Signature().Params().Len())] {
		c.give(fn.Signature().Params().At(i), operandOf(info, arg))
	}
}

func (c *checker) conversion(info *types.Info, call *ast.CallExpr, stack []ast.Node) {
	switch to, from := info.TypeOf(call), info.TypeOf(call.Args[0]); {
	case isUnsafePointer(to):
		outer, ok := stack[len(stack)-1].(*ast.CallExpr)
		goesOn := ok && (info.Types[outer.Fun].IsType() || isArithmetic(info, outer))
		c.looks = append(c.looks, look{operand: operand{typ: from}, pos: call.Pos(), deep: goesOn})
	case isUnsafePointer(from):
		c.looks = append(c.looks, look{operand: operand{typ: to}, pos: call.Pos()})
	}
}

// isArithmetic reports whether call is one of unsafe.Add and its like, or of a polyfill of those.
func isArithmetic(info *types.Info, call *ast.CallExpr) bool {
	callee := typeutil.Callee(info, call)
	return callee != nil && callee.Pkg() != nil && callee.Pkg().Name() == "unsafe"
}

func isUnsafePointer(t types.Type) bool { return t.Underlying() == types.Typ[types.UnsafePointer] }

// follow checks each type that a value may have.
func (c *checker) follow(at look, value operand, seen map[types.Object]bool) {
	t := types.Unalias(value.typ)
	var source types.Object
	switch under := t.Underlying().(type) {
	case *types.Interface:
		if source = value.variable; program.IsTypeParam(t) {
			source = t.(*types.TypeParam).Obj()
		}
	case *types.Pointer:
		if named, ok := t.(*types.Named); ok {
			source = named.Obj() // which may point to itself
		}
		if !seen[source] {
			seen[source] = source != nil
			c.follow(at, operand{typ: under.Elem()}, seen)
		}
	case *types.Struct, *types.Array:
		if c.refuse(at.pos, t) || !at.deep {
			return
		}
		for _, part := range program.Parts(under) {
			if _, isPointer := part.Underlying().(*types.Pointer); !isPointer {
				c.follow(at, operand{typ: part}, seen)
			}
		}
	}
	if source != nil && !seen[source] {
		seen[source] = true
		for _, value := range c.given[source] {
			c.follow(at, value, seen)
		}
	}
}

// checkNames finds the string literals that name a private field of one of the types.
func (c *checker) checkNames(boxed []types.Type) {
	for _, t := range boxed {
		for _, field := range c.privateFields(t) {
			for _, s := range c.strings {
				if s.text == field.Name() {
					c.refuse(s.pos, t)
				}
			}
		}
	}
}

// privateFields returns the fields of t that the judge's standard library keeps to itself.
func (c *checker) privateFields(t types.Type) (private []*types.Var) {
	if fields, ok := t.Underlying().(*types.Struct); ok {
		for field := range fields.Fields() {
			if !field.Exported() && !c.prog.Owns(field) && !c.prog.Std.Keeps(field.Pkg().Path()) {
				private = append(private, field)
			}
		}
	}
	return private
}

// refuse refuses a look at t if its layout is in doubt. It reports whether t has a standard type's layout at all.
func (c *checker) refuse(pos token.Pos, t types.Type) (isStandard bool) {
	private := c.privateFields(t)
	if len(private) == 0 {
		return false
	}
	if name := declarer(private[0].Pkg(), t); !isSteady(name, c.prog.Std.Version, c.target) {
		c.errs = append(c.errs, c.prog.TooNewf(pos, "this looks at the private fields of %s through unsafe or reflection, "+
			"and the judge's Go %s may lay them out otherwise than your Go %s; use the type's methods, or copy its source into your module",
			name, c.target, c.prog.Std.Version))
	}
	return true
}

// declarer returns the full name of the type of pkg that t is, or is defined from.
func declarer(pkg *types.Package, t types.Type) string {
	for _, name := range pkg.Scope().Names() {
		if obj, ok := pkg.Scope().Lookup(name).(*types.TypeName); ok && !obj.IsAlias() && types.Identical(obj.Type().Underlying(), t.Underlying()) {
			return pkg.Path() + "." + name
		}
	}
	return t.String()
}
