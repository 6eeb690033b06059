package polyfill

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

// maxTexts is how many strings are worth listing for one expression.
const maxTexts = 4096

// A value is an expression with the type information of its package.
type value struct {
	info *types.Info
	expr ast.Expr
}

func (v value) part(expr ast.Expr) value { return value{v.info, expr} }

func (v value) constant() (string, bool) {
	if c := v.info.Types[v.expr].Value; c != nil && c.Kind() == constant.String {
		return constant.StringVal(c), true
	}
	return "", false
}

// texts lists the strings that an expression may give, as far as a format's verbs go. It follows
// variables and parameters, so the printf of a contestant's template is known by the calls of it.
type texts struct {
	assigned map[types.Object][]value   // all that a variable is given, if its declaration is plain
	params   map[types.Object]parameter // of the functions whose calls can be listed
	calls    map[types.Object][]value   // of a function, or of a variable that holds one
	escapes  map[types.Object]bool      // it is set, or used as a function, in a way that is not followed
	visiting map[types.Object]bool
}

type parameter struct {
	of    types.Object // a function, or a variable that starts as a function literal
	index int
}

func newTexts(live *treeshake.Live) *texts {
	t := &texts{
		assigned: map[types.Object][]value{},
		params:   map[types.Object]parameter{},
		calls:    map[types.Object][]value{},
		escapes:  map[types.Object]bool{},
		visiting: map[types.Object]bool{},
	}
	for _, decl := range live.Decls {
		t.escapes[decl.Objects[0]] = t.escapes[decl.Objects[0]] || decl.Embed != nil || live.Dynamic(decl.Objects[0])
		ast.PreorderStack(decl.Node, nil, func(node ast.Node, stack []ast.Node) bool {
			t.note(decl.Info(), node, stack)
			return true
		})
	}
	return t
}

func (t *texts) note(info *types.Info, node ast.Node, stack []ast.Node) {
	switch node := node.(type) {
	case *ast.FuncDecl:
		t.declare(info.Defs[node.Name], info.Defs[node.Name].Type())
	case *ast.ValueSpec:
		for i, name := range node.Names {
			t.assign(info, name, node.Values, i, len(node.Names))
		}
	case *ast.AssignStmt:
		for i, target := range node.Lhs {
			if t.assign(info, target, node.Rhs, i, len(node.Lhs)); node.Tok == token.ADD_ASSIGN {
				t.escapes[variable(info, target)] = true
			}
		}
	case *ast.RangeStmt:
		t.escapes[variable(info, node.Key)], t.escapes[variable(info, node.Value)] = true, true
	case *ast.UnaryExpr:
		if node.Op == token.AND {
			t.escapes[variable(info, node.X)] = true
		}
	case *ast.Ident:
		if obj := info.Uses[node]; obj != nil {
			if _, isFunction := obj.Type().(*types.Signature); isFunction {
				t.use(program.Origin(obj), siteOf(info, node, stack))
			}
		}
	}
}

func (t *texts) declare(function types.Object, signature types.Type) {
	for i, param := range slices.Collect(signature.(*types.Signature).Params().Variables()) {
		t.params[param] = parameter{function, i}
	}
}

// assign notes that target, the i-th of n, gets its share of values.
func (t *texts) assign(info *types.Info, target ast.Expr, values []ast.Expr, i, n int) {
	obj := variable(info, target)
	if obj == nil || len(values) != n {
		t.escapes[obj] = true
		return
	}
	t.assigned[obj] = append(t.assigned[obj], value{info, values[i]})
	if id, ok := target.(*ast.Ident); ok && info.Defs[id] != nil {
		t.params[obj] = parameter{} // nothing but assignments sets it
		if literal, ok := values[i].(*ast.FuncLit); ok {
			t.declare(obj, info.TypeOf(literal))
		}
	}
}

func (t *texts) use(function types.Object, at site) {
	selector, _ := at.expr.(*ast.SelectorExpr)
	if sel := at.info.Selections[selector]; at.call == nil || hasTuple(at.info, at.call) || sel != nil && sel.Kind() == types.MethodExpr {
		t.escapes[function] = true
	} else {
		t.calls[function] = append(t.calls[function], value{at.info, at.call})
	}
}

// variable returns what expr names, if it is a name.
func variable(info *types.Info, expr ast.Expr) types.Object {
	return info.ObjectOf(program.LastName(expr))
}

// of returns the strings that v may give, with "1" for any number in them, if it can tell.
func (t *texts) of(v value) (possible []string, known bool) {
	if text, ok := v.constant(); ok {
		return []string{text}, true
	}
	switch expr := ast.Unparen(v.expr).(type) {
	case *ast.BinaryExpr:
		lefts, leftKnown := t.of(v.part(expr.X))
		rights, rightKnown := t.of(v.part(expr.Y))
		if !leftKnown || !rightKnown || len(lefts)*len(rights) > maxTexts {
			return nil, false
		}
		for _, left := range lefts {
			for _, right := range rights {
				possible = append(possible, left+right)
			}
		}
		return possible, true
	case *ast.CallExpr:
		text, ok := withNumbers(v.info, expr)
		return []string{text}, ok
	}
	return t.ofVariable(variable(v.info, v.expr))
}

func (t *texts) ofVariable(obj types.Object) (possible []string, known bool) {
	param, declared := t.params[obj]
	if !declared || t.escapes[obj] || t.visiting[obj] || param.of != nil && t.escapes[param.of] {
		return nil, false
	}
	t.visiting[obj] = true
	defer delete(t.visiting, obj)
	sources := slices.Clone(t.assigned[obj])
	for _, call := range t.calls[param.of] {
		sources = append(sources, call.part(call.expr.(*ast.CallExpr).Args[param.index]))
	}
	for _, source := range sources {
		more, ok := t.of(source)
		if possible = append(possible, more...); !ok || len(possible) > maxTexts {
			return nil, false
		}
	}
	return possible, true
}

// withNumbers knows the two usual ways to put a width or a precision into a format.
func withNumbers(info *types.Info, call *ast.CallExpr) (text string, ok bool) {
	switch fn := typeutil.StaticCallee(info, call); {
	case fn == nil:
	case fn.FullName() == "strconv.Itoa":
		return "1", true
	case fn.FullName() == "fmt.Sprintf":
		format, ok := value{info, call.Args[0]}.constant()
		for _, operand := range call.Args[1:] {
			ok = ok && info.TypeOf(operand) == types.Typ[types.Int]
		}
		onlyNumbers := !strings.Contains(strings.NewReplacer("%%", "", "%d", "").Replace(format), "%")
		return strings.NewReplacer("%%", "%", "%d", "1").Replace(format), ok && onlyNumbers
	}
	return "", false
}
