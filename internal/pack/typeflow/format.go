package typeflow

import (
	"go/ast"
	"go/constant"
	"go/types"
	"strings"
	"unicode/utf8"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/program"
)

// isPrintf reports whether obj is a function whose last parameters are a format and its operands.
func (s *Visibility) isPrintf(obj types.Object) bool {
	fn, ok := obj.(*types.Func)
	if !ok || fn.Pkg() == nil || s.prog.Owns(fn) {
		return s.wrappers[obj]
	}
	return (fn.Pkg().Path() == "fmt" || fn.Pkg().Path() == "log") &&
		fn.Signature().Variadic() && strings.HasSuffix(fn.Name(), "f") && !strings.HasSuffix(fn.Name(), "canf")
}

// findWrappers finds the program's own functions that pass a format and its operands on, unchanged.
// A method does not count if an interface could call it.
func (s *Visibility) findWrappers(decls []*program.Decl, dynamic func(types.Object) bool) {
	s.wrappers = map[types.Object]bool{}
	for _, decl := range decls {
		fn, ok := decl.Objects[0].(*types.Func)
		if !ok || !fn.Signature().Variadic() || dynamic(fn) || fn.Signature().RecvTypeParams().Len() > 0 {
			continue
		}
		for node := range ast.Preorder(decl.Node) {
			if call, ok := node.(*ast.CallExpr); ok && s.isPrintf(typeutil.Callee(decl.Info(), call)) && forwards(decl, call) {
				s.wrappers[fn] = true
			}
		}
	}
}

// forwards reports whether a call's last arguments are the only uses of its function's last two
// parameters. Text may be added after the format, if that has no verbs.
func forwards(decl *program.Decl, call *ast.CallExpr) bool {
	info, params := decl.Info(), decl.Objects[0].(*types.Func).Signature().Params()
	if !call.Ellipsis.IsValid() || params.Len() < 2 {
		return false
	}
	format, operands := call.Args[len(call.Args)-2], call.Args[len(call.Args)-1]
	if sum, ok := format.(*ast.BinaryExpr); ok {
		if added := info.Types[sum.Y].Value; added != nil && !strings.Contains(constant.StringVal(added), "%") {
			format = sum.X
		}
	}
	found := 0
	for node := range ast.Preorder(decl.Node) {
		id, _ := node.(*ast.Ident)
		switch obj := info.Uses[id]; {
		case obj == params.At(params.Len()-2) && id == format, obj == params.At(params.Len()-1) && id == operands:
			found++
		case obj == params.At(params.Len()-2), obj == params.At(params.Len()-1):
			return false
		}
	}
	return found == 2
}

// printf notes what a call with a format shows, and reports whether it could tell the operands.
func (s *Visibility) printf(info *types.Info, call *ast.CallExpr) bool {
	if !hasPlainOperands(info, call) {
		return false
	}
	first := info.TypeOf(call.Fun).(*types.Signature).Params().Len() - 1
	operands := call.Args[first:]
	var verbs []verb
	if format := info.Types[call.Args[first-1]].Value; format != nil {
		verbs = parseFormat(constant.StringVal(format))
	}
	callee := typeutil.StaticCallee(info, call)
	wraps := callee != nil && callee.FullName() == "fmt.Errorf" // elsewhere, %w is an unsuitable verb
	for i, operand := range operands {
		switch t := info.TypeOf(operand); {
		case len(verbs) != len(operands), verbs[i].letter == 'w' && !wraps:
			s.Printed.value(t, showAll)
		case verbs[i].letter == 'T':
			s.Printed.dynamicType(t)
		default:
			s.Printed.value(t, verbs[i].shows(t))
		}
	}
	return true
}

// A verb is the part of a format that prints one operand.
type verb struct {
	flags  string
	letter rune
}

// parseFormat returns a verb for each operand that a format takes, or nil if it picks operands by index.
func parseFormat(format string) []verb {
	var verbs []verb
	for {
		_, rest, found := strings.Cut(format, "%")
		if !found {
			return verbs
		}
		format = strings.TrimLeft(rest, "+-# 0123456789.*")
		flags := rest[:len(rest)-len(format)]
		for range strings.Count(flags, "*") {
			verbs = append(verbs, verb{letter: 'd'})
		}
		letter, size := utf8.DecodeRuneInString(format)
		if format = format[size:]; letter == '[' {
			return nil
		}
		if letter != '%' {
			verbs = append(verbs, verb{flags, letter})
		}
	}
}

// suits lists the verbs that each kind of basic type takes.
var suits = map[types.BasicInfo]string{
	types.IsBoolean:                 "t",
	types.IsInteger:                 "bcdoOqxXU",
	types.IsFloat | types.IsComplex: "beEfFgGxX",
	types.IsString:                  "sqxX",
}

// shows returns the names that the verb prints for a value of type t.
func (v verb) shows(t types.Type) shown {
	plain := v.letter == 'v' || v.letter == 'w' && hasText(t, "Error")
	switch {
	case plain && strings.Contains(v.flags, "#"):
		return showAll
	case (plain || strings.ContainsRune("sqxX", v.letter)) && (hasText(t, "Error") || hasText(t, "String")):
		return 0
	case strings.Contains(v.flags, "+") && plain:
		return showFields
	case plain:
		return 0
	}
	for kind, letters := range suits {
		if !program.IsTypeParam(t) && program.Is(t, kind) && strings.ContainsRune(letters, v.letter) {
			return 0
		}
	}
	return showTypes // an unsuitable verb prints the likes of "%!d(main.Name=Ann)"
}

// hasText reports whether t has a method of this name that returns its text.
func hasText(t types.Type, name string) bool {
	obj, _, _ := types.LookupFieldOrMethod(t, false, nil, name)
	method, ok := obj.(*types.Func)
	if !ok {
		return false
	}
	sig := method.Signature()
	return sig.Params().Len() == 0 && sig.Results().Len() == 1 && types.Identical(sig.Results().At(0).Type(), types.Typ[types.String])
}
