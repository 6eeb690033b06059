package program

import (
	"go/ast"
	"go/types"
	"iter"
	"slices"
	"unicode"
	"unicode/utf8"

	"golang.org/x/exp/typeparams"
)

// NewInfo returns the tables that the passes need the type checker to fill for files. Making them
// large enough at once saves growing them again and again.
func NewInfo(files ...*File) *types.Info {
	size := 0
	for _, file := range files {
		size += len(file.Source)
	}
	return &types.Info{
		Types:        make(map[ast.Expr]types.TypeAndValue, size/10),
		Instances:    map[*ast.Ident]types.Instance{},
		Defs:         make(map[*ast.Ident]types.Object, size/100),
		Uses:         make(map[*ast.Ident]types.Object, size/14),
		Implicits:    map[ast.Node]types.Object{},
		Selections:   make(map[*ast.SelectorExpr]*types.Selection, size/80),
		FileVersions: map[*ast.File]string{},
	}
}

// Origin returns the object as it was declared, before any instantiation.
func Origin(obj types.Object) types.Object {
	switch obj := obj.(type) {
	case *types.Var:
		return obj.Origin()
	case *types.Func:
		return obj.Origin()
	}
	return obj
}

// Name names an object for people: "pkg.Name", or "pkg.Type.Method".
func Name(obj types.Object) string {
	name := obj.Name()
	if recv := Receiver(obj); recv != nil {
		name = recv.Name() + "." + name
	}
	if obj.Pkg() == nil {
		return name
	}
	return obj.Pkg().Name() + "." + name
}

// Receiver returns the named type of which obj is a method, or nil.
func Receiver(obj types.Object) *types.TypeName {
	if fn, ok := obj.(*types.Func); ok && fn.Signature().Recv() != nil {
		if named, ok := Deref(fn.Signature().Recv().Type()).(*types.Named); ok {
			return named.Obj()
		}
	}
	return nil
}

// IsGlobal reports whether obj is declared at the top level of its package.
func IsGlobal(obj types.Object) bool {
	return obj.Pkg() != nil && obj.Parent() == obj.Pkg().Scope()
}

// IsMember reports whether obj is a field or a method.
func IsMember(obj types.Object) bool {
	v, ok := obj.(*types.Var)
	return ok && v.IsField() || IsMethod(obj)
}

// IsMethod reports whether obj is a method, of a type or of an interface.
func IsMethod(obj types.Object) bool {
	fn, ok := obj.(*types.Func)
	return ok && fn.Signature().Recv() != nil
}

// IsAbstract reports whether obj is a method of an interface.
func IsAbstract(obj types.Object) bool {
	return IsMethod(obj) && types.IsInterface(obj.(*types.Func).Signature().Recv().Type())
}

// EmbeddedType returns the type name after which obj is called if it is an embedded field, or else nil.
func EmbeddedType(obj types.Object) *types.TypeName {
	field, ok := obj.(*types.Var)
	if !ok || !field.Embedded() {
		return nil
	}
	t := field.Origin().Type()
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	switch t := t.(type) {
	case *types.Alias:
		return t.Origin().Obj()
	case *types.Named:
		return t.Obj()
	}
	name, _ := types.Universe.Lookup(field.Name()).(*types.TypeName)
	return name
}

// Builtin returns the name of the built-in function that call calls, or "".
func Builtin(info *types.Info, call *ast.CallExpr) string {
	if id, ok := ast.Unparen(call.Fun).(*ast.Ident); ok {
		if builtin, ok := info.Uses[id].(*types.Builtin); ok {
			return builtin.Name()
		}
	}
	return ""
}

// Enclosing returns the signature of the innermost function among a node's ancestors, which must have one.
func Enclosing(info *types.Info, stack []ast.Node) *types.Signature {
	for i := len(stack) - 1; ; i-- {
		switch fn := stack[i].(type) {
		case *ast.FuncLit:
			return info.TypeOf(fn).(*types.Signature)
		case *ast.FuncDecl:
			return info.Defs[fn.Name].Type().(*types.Signature)
		}
	}
}

// Deref returns t without aliases, or what it points to if it is an unnamed pointer.
func Deref(t types.Type) types.Type {
	t = types.Unalias(t)
	if pointer, ok := t.(*types.Pointer); ok {
		return types.Unalias(pointer.Elem())
	}
	return t
}

// IsTypeParam reports whether t is a type parameter.
func IsTypeParam(t types.Type) bool {
	_, ok := types.Unalias(t).(*types.TypeParam)
	return ok
}

// TypeParams returns the type parameters that a generic function, type or alias declares.
func TypeParams(obj types.Object) *types.TypeParamList {
	return obj.Type().(interface{ TypeParams() *types.TypeParamList }).TypeParams()
}

// Mentions reports whether t, or a type that is written inside it, is one that is sought.
func Mentions(t types.Type, sought func(types.Type) bool) bool {
	return sought(types.Unalias(t)) || slices.ContainsFunc(Parts(t), func(part types.Type) bool { return Mentions(part, sought) })
}

// Terms returns the underlying types that t may have: several for a type parameter, and just its
// constraint if that allows any.
func Terms(t types.Type) []types.Type {
	if IsTypeParam(t) {
		if terms, _ := typeparams.NormalTerms(types.Unalias(t)); len(terms) > 0 {
			under := make([]types.Type, len(terms))
			for i, term := range terms {
				under[i] = term.Type().Underlying()
			}
			return under
		}
	}
	return []types.Type{t.Underlying()}
}

// Under returns the underlying type of t, or one of those that a type parameter allows.
// Calling, ranging over and writing a literal of a type parameter are legal only where all agree.
func Under(t types.Type) types.Type {
	if IsTypeParam(t) {
		return Terms(t)[0]
	}
	return t.Underlying()
}

// Is reports whether t is, or as a type parameter may be, a basic type with any of the properties.
func Is(t types.Type, properties types.BasicInfo) bool {
	return slices.ContainsFunc(Terms(t), func(t types.Type) bool {
		basic, ok := t.(*types.Basic)
		return ok && basic.Info()&properties != 0
	})
}

// Parts returns the types that are written inside t. For a named type those are its type arguments.
func Parts(t types.Type) []types.Type {
	var parts []types.Type
	add := func(vars iter.Seq[*types.Var]) {
		for v := range vars {
			parts = append(parts, v.Type())
		}
	}
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		parts = slices.Collect(t.TypeArgs().Types())
	case *types.Map:
		parts = []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		parts = []types.Type{t.Elem()}
	case *types.Struct:
		add(t.Fields())
	case *types.Signature:
		add(t.Params().Variables())
		add(t.Results().Variables())
	case *types.Interface:
		for method := range t.Methods() {
			parts = append(parts, method.Type())
		}
	}
	return parts
}

// Members returns the fields and methods of t and of all that it embeds, hidden and ambiguous ones too.
func Members(t types.Type) []types.Object {
	var members []types.Object
	seen := map[*types.Named]bool{}
	for queue := []types.Type{t}; len(queue) > 0; queue = queue[1:] {
		t := Deref(queue[0])
		if named, ok := t.(*types.Named); ok {
			if seen[named.Origin()] {
				continue
			}
			seen[named.Origin()] = true
			for method := range named.Origin().Methods() {
				members = append(members, method)
			}
		}
		switch t := t.Underlying().(type) {
		case *types.Interface:
			for method := range t.Methods() {
				members = append(members, method.Origin())
			}
		case *types.Struct:
			for field := range t.Fields() {
				members = append(members, field.Origin())
				if field.Embedded() {
					queue = append(queue, field.Type())
				}
			}
		}
	}
	return members
}

// Path returns the embedded fields through which a selection reaches its field or method.
func Path(sel *types.Selection) []*types.Var {
	var path []*types.Var
	t, index := sel.Recv(), sel.Index()
	for _, i := range index[:len(index)-1] {
		if pointer, ok := t.Underlying().(*types.Pointer); ok {
			t = pointer.Elem()
		}
		field := t.Underlying().(*types.Struct).Field(i)
		path, t = append(path, field.Origin()), field.Type()
	}
	return path
}

// Describe returns a word for t, for the name of something that is made for it.
func Describe(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return Title(t.Name())
	case *types.Named:
		word := Title(t.Obj().Name())
		for arg := range t.TypeArgs().Types() {
			word += Describe(arg)
		}
		return word
	case *types.Pointer:
		return Describe(t.Elem()) + "Ptr"
	case *types.Slice:
		return Describe(t.Elem()) + "Slice"
	case *types.Array:
		return Describe(t.Elem()) + "Array"
	case *types.Map:
		return Describe(t.Key()) + "Map"
	case *types.Chan:
		return Describe(t.Elem()) + "Chan"
	case *types.Signature:
		return "Func"
	case *types.Struct:
		return "Struct"
	case *types.Interface:
		return "Any"
	}
	return ""
}

// Title returns name with a capital first letter.
func Title(name string) string {
	first, size := utf8.DecodeRuneInString(name)
	return string(unicode.ToUpper(first)) + name[size:]
}
