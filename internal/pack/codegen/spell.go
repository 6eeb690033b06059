package codegen

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strconv"

	"quench/internal/pack/program"
	"quench/internal/pack/stdlib"
)

// Type returns t as it is written. It fails for a type that the standard library keeps to itself.
func (d *Draft) Type(t types.Type) (Text, error) { return d.TypeWith(t, nil) }

// A Namer returns how a named type or an alias is written, or nil to leave that to the draft.
type Namer func(types.Type) Text

// TypeWith is like [Draft.Type], but asks namer first.
func (d *Draft) TypeWith(t types.Type, namer Namer) (Text, error) {
	s := speller{Draft: d, namer: namer}
	return s.checked(s.spell(t))
}

// Method returns a method as an interface lists it.
func (d *Draft) Method(method *types.Func) (Text, error) {
	s := speller{Draft: d}
	return s.checked(s.method(method))
}

func (s *speller) checked(text Text) (Text, error) {
	if s.hidden != nil {
		return nil, fmt.Errorf("%s is private to the standard library", program.Name(s.hidden))
	}
	return text, nil
}

type speller struct {
	*Draft
	namer  Namer
	hidden types.Object
}

var chanWords = map[types.ChanDir]string{types.SendRecv: "chan ", types.SendOnly: "chan<- ", types.RecvOnly: "<-chan "}

// asked returns the namer's text for t, or nil.
func (s *speller) asked(t types.Type) Text {
	if s.namer == nil {
		return nil
	}
	return s.namer(t)
}

func (s *speller) spell(t types.Type) Text {
	if text := s.asked(t); text != nil {
		return text
	}
	switch t := t.(type) {
	case *types.Alias:
		return s.spell(t.Rhs())
	case *types.Basic:
		if t.Kind() == types.UnsafePointer {
			return s.Standard("unsafe", "unsafe", "Pointer")
		}
		return s.Predeclared(types.Default(t).(*types.Basic).Name())
	case *types.TypeParam:
		return s.name(t.Obj())
	case *types.Named:
		if t.TypeArgs().Len() == 0 {
			return s.name(t.Obj())
		}
		return s.Format("$1[$2]", s.name(t.Obj()), Join(s.each(program.Parts(t)), ", "))
	case *types.Pointer:
		return s.Format("*$1", s.spell(t.Elem()))
	case *types.Slice:
		return s.Format("[]$1", s.spell(t.Elem()))
	case *types.Array:
		return s.Format("[$1]$2", Literal(strconv.FormatInt(t.Len(), 10)), s.spell(t.Elem()))
	case *types.Map:
		return s.Format("map[$1]$2", s.spell(t.Key()), s.spell(t.Elem()))
	case *types.Chan:
		if _, nested := types.Unalias(t.Elem()).(*types.Chan); nested {
			return s.Format("$1($2)", Literal(chanWords[t.Dir()]), s.spell(t.Elem()))
		}
		return s.Format("$1$2", Literal(chanWords[t.Dir()]), s.spell(t.Elem()))
	case *types.Signature:
		return s.Format("func$1", s.signature(t))
	case *types.Struct:
		return s.structure(t)
	case *types.Interface:
		return s.iface(t)
	case *types.Union:
		var terms []Text
		for term := range t.Terms() {
			text := s.spell(term.Type())
			if term.Tilde() {
				text = s.Format("~$1", text)
			}
			terms = append(terms, text)
		}
		return Join(terms, " | ")
	}
	panic(fmt.Sprintf("no value has the type %s", t))
}

// iface writes an interface with all its methods, unless it is a constraint that needs what it embeds.
func (s *speller) iface(t *types.Interface) Text {
	var elements []Text
	methods := t.Methods()
	if !t.IsMethodSet() {
		elements, methods = s.each(slices.Collect(t.EmbeddedTypes())), t.ExplicitMethods()
	}
	for method := range methods {
		elements = append(elements, s.method(method))
	}
	return s.Format("interface{$1}", Join(elements, "; "))
}

func (s *speller) method(method *types.Func) Text {
	return s.Format("$1$2", s.name(method), s.signature(method.Signature()))
}

// NeedsParens reports whether t must be put in parentheses when it is written in the place of node,
// whose ancestors are in stack.
func NeedsParens(t types.Type, node ast.Node, stack []ast.Node) bool {
	if isPlain(t) {
		return false
	}
	for _, parent := range slices.Backward(stack) {
		switch parent := parent.(type) {
		case *ast.SelectorExpr:
			return true
		case *ast.CallExpr:
			return parent.Fun == node
		case *ast.ChanType:
			if _, ok := types.Unalias(t).(*types.Chan); ok {
				return true
			}
		}
		if parent.End() != node.End() {
			break
		}
		node = parent
	}
	return false
}

// isPlain reports whether t is written as a name, or as a slice, array or map of such a type.
func isPlain(t types.Type) bool {
	switch t := types.Unalias(t).(type) {
	case *types.Basic, *types.Named, *types.TypeParam:
		return true
	case *types.Pointer, *types.Chan:
	case interface{ Elem() types.Type }:
		return isPlain(t.Elem())
	}
	return false
}

func (s *speller) each(ts []types.Type) []Text {
	texts := make([]Text, len(ts))
	for i, t := range ts {
		texts[i] = s.spell(t)
	}
	return texts
}

func (s *speller) name(obj types.Object) Text {
	if obj.Pkg() == nil || s.Prog.Owns(obj) {
		return s.Ref(obj)
	}
	path := obj.Pkg().Path()
	if path == "io/fs" && program.IsGlobal(obj) && stdlib.MovedToFS(obj.Name()) {
		return s.Standard("os", "os", obj.Name())
	}
	if !obj.Exported() || program.IsGlobal(obj) && stdlib.IsInternal(path) {
		s.hidden = obj
	}
	return s.Ref(obj)
}

func (s *speller) signature(sig *types.Signature) Text {
	parts, n := s.each(program.Parts(sig)), sig.Params().Len()
	if sig.Variadic() {
		parts[n-1] = s.Format("...$1", s.spell(sig.Params().At(n-1).Type().(*types.Slice).Elem()))
	}
	format := [...]string{"($1)", "($1) $2", "($1) ($2)"}[min(sig.Results().Len(), 2)]
	return s.Format(format, Join(parts[:n], ", "), Join(parts[n:], ", "))
}

// embedded writes the type of an embedded field by the name that the field has from it.
func (s *speller) embedded(t types.Type, name *types.TypeName) Text {
	alias, isAlias := t.(*types.Alias)
	if text := s.asked(t); text != nil {
		return text
	} else if !name.IsAlias() {
		return s.spell(t)
	} else if isAlias && alias.TypeArgs().Len() > 0 {
		return s.Format("$1[$2]", s.name(name), Join(s.each(slices.Collect(alias.TypeArgs().Types())), ", "))
	}
	return s.name(name)
}

func (s *speller) structure(t *types.Struct) Text {
	fields := make([]Text, t.NumFields())
	for i := range fields {
		field := t.Field(i)
		if embedded := program.EmbeddedType(field); embedded == nil {
			fields[i] = s.Format("$1 $2", s.name(field), s.spell(field.Type()))
		} else if pointer, ok := field.Type().(*types.Pointer); ok {
			fields[i] = s.Format("*$1", s.embedded(pointer.Elem(), embedded))
		} else {
			fields[i] = s.embedded(field.Type(), embedded)
		}
		if tag := t.Tag(i); tag != "" {
			fields[i] = s.Format("$1 $2", fields[i], Literal(strconv.Quote(tag)))
		}
	}
	return s.Format("struct{$1}", Join(fields, "; "))
}
