package monomorph

import (
	"go/types"
	"slices"
)

// A substitution gives the type parameters of one declaration their arguments. No declaration sees the
// parameters of another once local types are hoisted, so a parameter's index tells it.
type substitution struct {
	args    []types.Type
	context *types.Context
}

// apply returns t with the arguments in the place of the parameters.
func (s substitution) apply(t types.Type) types.Type {
	if len(s.args) == 0 {
		return t
	}
	switch t := t.(type) {
	case *types.TypeParam:
		return s.args[t.Index()]
	case *types.Alias:
		return s.instantiate(t, t.Origin(), t.TypeArgs())
	case *types.Named:
		return s.instantiate(t, t.Origin(), t.TypeArgs())
	case *types.Pointer:
		return types.NewPointer(s.apply(t.Elem()))
	case *types.Slice:
		return types.NewSlice(s.apply(t.Elem()))
	case *types.Array:
		return types.NewArray(s.apply(t.Elem()), t.Len())
	case *types.Map:
		return types.NewMap(s.apply(t.Key()), s.apply(t.Elem()))
	case *types.Chan:
		return types.NewChan(t.Dir(), s.apply(t.Elem()))
	case *types.Signature:
		return s.signature(t)
	case *types.Struct:
		var fields []*types.Var
		var tags []string
		for i := range t.NumFields() {
			f := t.Field(i)
			fields, tags = append(fields, types.NewField(f.Pos(), f.Pkg(), f.Name(), s.apply(f.Type()), f.Embedded())), append(tags, t.Tag(i))
		}
		return types.NewStruct(fields, tags)
	case *types.Interface:
		var methods []*types.Func
		for m := range t.Methods() {
			methods = append(methods, types.NewFunc(m.Pos(), m.Pkg(), m.Name(), s.signature(m.Signature())))
		}
		return types.NewInterfaceType(methods, nil).Complete()
	}
	return t
}

func (s substitution) each(list *types.TypeList) []types.Type {
	args := slices.Collect(list.Types())
	for i, arg := range args {
		args[i] = s.apply(arg)
	}
	return args
}

func (s substitution) instantiate(t, origin types.Type, args *types.TypeList) types.Type {
	if args.Len() == 0 {
		return t
	}
	instance, _ := types.Instantiate(s.context, origin, s.each(args), false) // only validation can fail
	return instance
}

func (s substitution) signature(sig *types.Signature) *types.Signature {
	tuple := func(t *types.Tuple) *types.Tuple {
		var vars []*types.Var
		for v := range t.Variables() {
			vars = append(vars, types.NewParam(v.Pos(), v.Pkg(), "", s.apply(v.Type())))
		}
		return types.NewTuple(vars...)
	}
	return types.NewSignatureType(nil, nil, nil, tuple(sig.Params()), tuple(sig.Results()), sig.Variadic())
}
