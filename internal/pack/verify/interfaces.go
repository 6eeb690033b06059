package verify

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/program"
	"quench/internal/pack/typeflow"
)

// interfaces finds where a standard type satisfies an interface only through a method that it gained
// late. With the judge's library, a conversion then does not compile, and an assertion quietly fails.
func (c *apiCheck) interfaces() {
	var boxed typeutil.Map
	var held []types.Type // what an interface may hold, in a fixed order
	printed := c.printedOperands()
	typeflow.Conversions(c.info, c.File.Syntax, func(conv typeflow.Conversion) {
		if !types.Identical(conv.From, conv.To) {
			c.satisfies(conv.Pos, conv.From, conv.To)
		}
		if conv.Boxes() && !printed[conv.Pos] && boxed.Set(conv.From, true) == nil {
			held = append(held, conv.From)
		}
	})
	held = append(held, c.returnedErrors()...)
	for node := range ast.Preorder(c.File.Syntax) {
		switch node := node.(type) {
		case *ast.TypeAssertExpr:
			c.asserts(node.X, node.Type, held)
		case *ast.TypeSwitchStmt:
			for _, clause := range node.Body.List {
				for _, t := range clause.(*ast.CaseClause).List {
					c.asserts(typeflow.Subject(node), t, held)
				}
			}
		}
	}
}

// printedOperands returns the places of the values that go straight to fmt, and so never come back.
func (c *apiCheck) printedOperands() map[token.Pos]bool {
	printed := map[token.Pos]bool{}
	for node := range ast.Preorder(c.File.Syntax) {
		call, ok := node.(*ast.CallExpr)
		if !ok {
			continue
		}
		if fn := typeutil.StaticCallee(c.info, call); fn != nil && c.isStandard(fn) && fn.Pkg().Path() == "fmt" && fn.Name() != "Errorf" {
			for _, arg := range call.Args {
				printed[arg.Pos()] = true
			}
		}
	}
	return printed
}

// satisfies notes the methods that t needs, if to is an interface. Those that the judge's own
// version of that interface lacks are not needed there.
func (c *apiCheck) satisfies(pos token.Pos, t, to types.Type) {
	iface, ok := to.Underlying().(*types.Interface)
	if !ok {
		return
	}
	for method := range iface.Methods() {
		if declarer := program.Receiver(method); declarer != nil {
			if _, lacks := c.lacks(method, declarer.Type()); lacks {
				continue
			}
		}
		if sel, ok := types.LookupSelection(t, false, method.Pkg(), method.Name()); ok {
			c.addSelection(pos, &sel)
		}
	}
}

// asserts tries an assertion on each type that its subject may hold.
func (c *apiCheck) asserts(subject, asserted ast.Expr, held []types.Type) {
	from, to := c.info.TypeOf(subject), c.info.TypeOf(asserted)
	if from == nil || to == nil || !types.IsInterface(to) || program.IsTypeParam(to) || c.isPolyfill(subject.Pos()) {
		return
	}
	for _, t := range append(slices.Clip(held), from) {
		if types.AssignableTo(t, from) && types.AssignableTo(t, to) {
			c.satisfies(asserted.Pos(), t, to)
		}
	}
}

// isPolyfill reports whether pos is in a shim package, which is made to work with the judge's library.
func (c *apiCheck) isPolyfill(pos token.Pos) bool {
	file := c.source.FileAt(c.Origin(pos))
	return file != nil && file.Pkg.IsShim
}

var errorType = types.Universe.Lookup("error").Type()

// returnedErrors returns the error types of each standard package from which the file takes an error.
func (c *apiCheck) returnedErrors() (errs []types.Type) {
	fails := map[*types.Package]bool{}
	for _, obj := range c.info.Uses {
		if fn, ok := obj.(*types.Func); ok && c.isStandard(fn) {
			results := fn.Signature().Results()
			fails[fn.Pkg()] = fails[fn.Pkg()] || results.Len() > 0 && results.At(results.Len()-1).Type() == errorType
		}
	}
	for _, pkg := range c.File.Pkg.Types.Imports() {
		if !fails[pkg] {
			continue
		}
		for _, name := range pkg.Scope().Names() {
			obj, ok := pkg.Scope().Lookup(name).(*types.TypeName)
			if !ok || !obj.Exported() {
				continue
			}
			if _, isNew := c.lacks(obj, nil); !isNew && types.AssignableTo(types.NewPointer(obj.Type()), errorType) {
				errs = append(errs, types.NewPointer(obj.Type()))
			}
		}
	}
	return errs
}
