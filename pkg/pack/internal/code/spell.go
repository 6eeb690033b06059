package code

import (
	"fmt"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"quench/pkg/pack/internal/program"
	"quench/pkg/pack/internal/stdlib"
)

// Type returns t as it is written. It fails for a type that the standard library keeps to itself.
func (d *Draft) Type(t types.Type) (Text, error) {
	s := speller{Draft: d}
	text := s.spell(t)
	if s.hidden != nil {
		return nil, fmt.Errorf("%s is private to the standard library", program.Name(s.hidden))
	}
	return text, nil
}

type speller struct {
	*Draft
	hidden types.Object
}

var chanWords = map[types.ChanDir]string{types.SendRecv: "chan ", types.SendOnly: "chan<- ", types.RecvOnly: "<-chan "}

func (s *speller) spell(t types.Type) Text {
	switch t := types.Unalias(t).(type) {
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
		var methods []Text
		for method := range t.Methods() {
			methods = append(methods, s.Format("$1$2", s.name(method), s.signature(method.Signature())))
		}
		return s.Format("interface{$1}", Join(methods, "; "))
	}
	panic(fmt.Sprintf("no value has the type %s", t))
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
	if !obj.Exported() || program.IsGlobal(obj) && slices.Contains(strings.Split(path, "/"), "internal") {
		s.hidden = obj
	}
	return s.Ref(obj)
}

func (s *speller) signature(sig *types.Signature) Text {
	parts, n := s.each(program.Parts(sig)), sig.Params().Len()
	if sig.Variadic() {
		parts[n-1] = s.Format("...$1", s.spell(sig.Params().At(n-1).Type().(*types.Slice).Elem()))
	}
	return s.Format("($1) ($2)", Join(parts[:n], ", "), Join(parts[n:], ", "))
}

func (s *speller) structure(t *types.Struct) Text {
	fields := make([]Text, t.NumFields())
	for i := range fields {
		field := t.Field(i)
		if embedded := program.EmbeddedType(field); embedded == nil {
			fields[i] = s.Format("$1 $2", s.name(field), s.spell(field.Type()))
		} else if !embedded.IsAlias() {
			fields[i] = s.spell(field.Type())
		} else if _, isPointer := field.Type().(*types.Pointer); isPointer {
			fields[i] = s.Format("*$1", s.name(embedded))
		} else {
			fields[i] = s.name(embedded)
		}
		if tag := t.Tag(i); tag != "" {
			fields[i] = append(fields[i], piece{literal: " " + strconv.Quote(tag)})
		}
	}
	return s.Format("struct{$1}", Join(fields, "; "))
}
