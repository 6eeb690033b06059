// Package typeflow follows values into interfaces, which is the only way for a type's methods to be
// called without being named, and for its names to be seen at run time.
package typeflow

import (
	"go/ast"
	"go/token"
	"go/types"

	"quench/internal/pack/program"
)

// A Conversion is a place where a value of one type is taken as a value of another, by an explicit
// conversion or by assignability.
type Conversion struct {
	Pos      token.Pos
	From, To types.Type
}

// anything is where a value goes when nothing is known of what will be asked of it.
var anything = types.NewInterfaceType(nil, nil).Complete()

// ConversionsIn returns the [Conversions] of a declaration that will not be pruned any more. The caller must not change them.
func ConversionsIn(decl *program.Decl) []Conversion {
	return program.Fact(decl, func() (found []Conversion) {
		Conversions(decl.Info(), decl.Node, func(c Conversion) { found = append(found, c) })
		return found
	})
}

// Conversions visits the conversions under root, or at least those to a type that is not basic.
// A type argument counts as converted to its
// constraint, and the type in a type assertion as converted to the interface that it is taken from.
func Conversions(info *types.Info, root ast.Node, visit func(Conversion)) {
	w := walker{info, visit}
	ast.PreorderStack(root, nil, func(node ast.Node, stack []ast.Node) bool {
		switch node := node.(type) {
		case ast.Expr:
			w.expr(node)
		case *ast.ValueSpec:
			w.assign(node.Values, func(i int) types.Type { return info.TypeOf(node.Names[i]) })
		case *ast.ReturnStmt:
			results := program.Enclosing(info, stack).Results()
			w.assign(node.Results, func(i int) types.Type { return results.At(i).Type() })
		case ast.Stmt:
			w.stmt(node)
		}
		return true
	})
}

type walker struct {
	info  *types.Info
	visit func(Conversion)
}

func (w walker) convert(pos token.Pos, from, to types.Type) {
	if from != nil && to != nil && from != to {
		w.visit(Conversion{pos, from, to})
	}
}

// give passes over basic types, which are most and never matter.
func (w walker) give(value ast.Expr, to types.Type) {
	if _, basic := to.(*types.Basic); !basic {
		w.convert(value.Pos(), w.info.TypeOf(value), to)
	}
}

// assign gives values, or the results of a lone call, to the types that to returns by position.
func (w walker) assign(values []ast.Expr, to func(int) types.Type) {
	for i, value := range values {
		if tuple := w.results(value); tuple != nil {
			for j := range tuple.Len() {
				w.convert(value.Pos(), tuple.At(j).Type(), to(j))
			}
		} else {
			w.give(value, to(i))
		}
	}
}

// results returns the types of an expression that has several values, or else nil.
func (w walker) results(value ast.Expr) (tuple *types.Tuple) {
	switch value.(type) {
	case *ast.CallExpr, *ast.IndexExpr, *ast.TypeAssertExpr, *ast.UnaryExpr, *ast.ParenExpr:
		tuple, _ = w.info.TypeOf(value).(*types.Tuple)
	}
	return tuple
}

// compare converts each operand to the other's type, as one of them must be assignable to the other.
func (w walker) compare(x, y ast.Expr) {
	w.give(x, w.info.TypeOf(y))
	w.give(y, w.info.TypeOf(x))
}

func (w walker) stmt(stmt ast.Stmt) {
	switch stmt := stmt.(type) {
	case *ast.AssignStmt:
		if stmt.Tok == token.ASSIGN || stmt.Tok == token.DEFINE {
			w.assign(stmt.Rhs, func(i int) types.Type { return w.info.TypeOf(stmt.Lhs[i]) })
		}
	case *ast.SendStmt:
		if channel, ok := program.Under(w.info.TypeOf(stmt.Chan)).(*types.Chan); ok {
			w.give(stmt.Value, channel.Elem())
		}
	case *ast.RangeStmt:
		for i, target := range []ast.Expr{stmt.Key, stmt.Value} {
			if target != nil && stmt.Tok == token.ASSIGN {
				w.convert(target.Pos(), rangeTypes(w.info.TypeOf(stmt.X))[i], w.info.TypeOf(target))
			}
		}
	case *ast.SwitchStmt:
		for _, clause := range stmt.Body.List {
			for _, value := range clause.(*ast.CaseClause).List {
				if stmt.Tag != nil {
					w.compare(stmt.Tag, value)
				}
			}
		}
	case *ast.TypeSwitchStmt:
		for _, clause := range stmt.Body.List {
			for _, t := range clause.(*ast.CaseClause).List {
				w.give(t, w.info.TypeOf(Subject(stmt)))
			}
		}
	}
}

// Subject returns the x of "switch x.(type)".
func Subject(stmt *ast.TypeSwitchStmt) ast.Expr {
	if assign, ok := stmt.Assign.(*ast.AssignStmt); ok {
		return ast.Unparen(assign.Rhs[0]).(*ast.TypeAssertExpr).X
	}
	return ast.Unparen(stmt.Assign.(*ast.ExprStmt).X).(*ast.TypeAssertExpr).X
}

// rangeTypes returns the types of the values that ranging over a t yields.
func rangeTypes(t types.Type) (yields [2]types.Type) {
	switch under := program.Under(t).(type) {
	case *types.Pointer:
		return rangeTypes(under.Elem())
	case *types.Map:
		return [2]types.Type{under.Key(), under.Elem()}
	case *types.Chan:
		yields[0] = under.Elem()
	case interface{ Elem() types.Type }:
		yields[1] = under.Elem()
	case *types.Signature:
		copy(yields[:], program.Parts(program.Under(under.Params().At(0).Type())))
	case *types.Basic:
		if under.Info()&types.IsInteger != 0 {
			yields[0] = t
		}
	}
	return yields
}

func (w walker) expr(expr ast.Expr) {
	switch expr := expr.(type) {
	case *ast.Ident:
		w.instance(expr)
	case *ast.CallExpr:
		w.call(expr)
	case *ast.CompositeLit:
		w.literal(expr)
	case *ast.BinaryExpr:
		if expr.Op == token.EQL || expr.Op == token.NEQ {
			w.compare(expr.X, expr.Y)
		}
	case *ast.IndexExpr:
		if t := w.info.TypeOf(expr.X); t != nil {
			if m, ok := program.Under(t).(*types.Map); ok {
				w.give(expr.Index, m.Key())
			}
		}
	case *ast.TypeAssertExpr:
		if expr.Type != nil {
			w.give(expr.Type, w.info.TypeOf(expr.X))
		}
	}
}

func (w walker) instance(id *ast.Ident) {
	instance, ok := w.info.Instances[id]
	if !ok {
		return
	}
	generic, _ := w.info.ObjectOf(id).Type().(interface{ TypeParams() *types.TypeParamList })
	for i := range instance.TypeArgs.Len() {
		constraint := types.Type(anything)
		if generic != nil && i < generic.TypeParams().Len() {
			constraint = generic.TypeParams().At(i).Constraint().Underlying()
		}
		w.convert(id.Pos(), instance.TypeArgs.At(i), constraint)
	}
}

func (w walker) call(call *ast.CallExpr) {
	fun := w.info.Types[call.Fun]
	if fun.IsType() {
		w.give(call.Args[0], fun.Type)
		return
	}
	// The type checker records a signature for each call of a built-in function that has no constant result.
	sig, ok := program.Under(w.info.TypeOf(call.Fun)).(*types.Signature)
	if !ok {
		return
	}
	last := sig.Params().Len() - 1
	w.assign(call.Args, func(i int) types.Type {
		if sig.Variadic() && i >= last && !call.Ellipsis.IsValid() {
			return program.Under(sig.Params().At(last).Type()).(*types.Slice).Elem()
		}
		return sig.Params().At(min(i, last)).Type()
	})
}

func (w walker) literal(lit *ast.CompositeLit) {
	t := program.Under(w.info.TypeOf(lit))
	if pointer, ok := t.(*types.Pointer); ok { // an element whose &T is left out
		t = program.Under(pointer.Elem())
	}
	for i, value := range lit.Elts {
		var key ast.Expr
		if pair, ok := value.(*ast.KeyValueExpr); ok {
			key, value = pair.Key, pair.Value
		}
		switch t := t.(type) {
		case *types.Struct:
			if key != nil {
				w.give(value, w.info.TypeOf(key))
			} else {
				w.give(value, t.Field(i).Type())
			}
		case *types.Map:
			w.give(key, t.Key())
			w.give(value, t.Elem())
		case interface{ Elem() types.Type }:
			w.give(value, t.Elem())
		}
	}
}

// Boxes reports whether the conversion puts a value of a known type into an interface.
func (c Conversion) Boxes() bool {
	return types.IsInterface(c.To) && !program.IsTypeParam(c.To) && !program.IsTypeParam(c.From)
}
