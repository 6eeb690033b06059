package rename

import (
	"cmp"
	"fmt"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"quench/internal/pack/codegen"
	"quench/internal/pack/program"
)

// followTypes renames each embedded field with its type. One whose name may be seen becomes an ordinary
// field of the old name instead; those are returned.
func (r *renamer) followTypes(index *memberIndex) (named map[*types.Var]bool, err error) {
	var errs []error
	named = map[*types.Var]bool{}
	for _, s := range index.structs {
		i := 0
		for _, syntax := range s.syntax.Fields.List {
			field, tag := s.typ.Field(i), s.typ.Tag(i)
			i += max(1, len(syntax.Names))
			symbol := r.Symbol(field)
			if symbol == nil || symbol.Type == nil {
				continue
			}
			if symbol.Type.Clash && !symbol.Type.Renamed() {
				r.assign(symbol.Type, symbol.Preferred)
			}
			wanted := cmp.Or(symbol.Type.InstanceOf, symbol.Type.Preferred)
			switch nameShows, embeddingShows := r.shows(field, tag); {
			case symbol.Type.Name == wanted:
			case !nameShows:
				symbol.Name = symbol.Type.Name
			case !embeddingShows && r.forwardMethods(field, s, index):
				named[field], symbol.Name = true, wanted
				r.Wrap(syntax.Type, r.Format("$1 ", symbol.Text()), nil)
			case symbol.Type.InstanceOf != "":
				errs = append(errs, r.Prog.TooNewf(field.Pos(),
					"the program may see the name of this embedded field, but only one instance of the generic type %s can be called so; give the field a name", wanted))
			default:
				errs = append(errs, r.Prog.Errorf(field.Pos(),
					"the program may see the name of this embedded field, but in one file the name %s is taken; rename the type %s",
					field.Name(), program.Name(symbol.Type.Object)))
			}
		}
	}
	return named, program.Join(errs)
}

// shows reports whether the program may see an embedded field's name, and that it is embedded.
// JSON lifts the fields of a struct and takes anything else by its name, unless a tag gives another.
func (r *renamer) shows(field *types.Var, tag string) (name, embedding bool) {
	_, isStruct := program.Deref(field.Type()).Underlying().(*types.Struct)
	key, _, _ := strings.Cut(reflect.StructTag(tag).Get("json"), ",")
	reflected, json := r.visible.Reflected.Has(field), r.visible.JSON.Has(field)
	return reflected || r.visible.Printed.Has(field) || json && key == "" && !isStruct,
		reflected || json && isStruct && (key == "" || !field.Exported())
}

// forwardMethods declares on the types that have field the methods that it promotes and that cannot be
// reached by naming it. It reports whether all method sets can be kept as they are.
func (r *renamer) forwardMethods(field *types.Var, s structure, index *memberIndex) bool {
	needed := map[string]bool{} // by Id
	for _, member := range program.Members(field.Type()) {
		if program.IsMethod(member) && (r.live.Dynamic(member) || !r.Prog.Owns(member) && member.Exported()) {
			needed[member.Id()] = true
		}
	}
	for _, sel := range index.promoted {
		if sel.Kind() == types.MethodExpr && slices.Contains(program.Path(sel.Selection), field) {
			needed[sel.Obj().Id()] = true
		}
	}
	if len(needed) == 0 {
		return true
	}
	if s.anonymous || slices.ContainsFunc(index.types, func(t types.Type) bool { return hasRival(t, field, needed) }) {
		return false
	}
	for _, owner := range index.named {
		if fields, ok := owner.Underlying().(*types.Struct); !ok || !slices.Contains(ownFields(fields), field) {
			continue
		}
		if !program.IsGlobal(owner.Obj()) || owner.TypeParams().Len() > 0 {
			return false
		}
		var methods codegen.Text
		for sel := range types.NewMethodSet(types.NewPointer(owner)).Methods() {
			if path := program.Path(sel); needed[sel.Obj().Id()] && len(path) > 0 && path[0] == field {
				method, err := r.forwarder(owner.Obj(), sel)
				if err != nil {
					return false
				}
				methods = append(methods, method...)
			}
		}
		r.Additions = append(r.Additions, methods)
	}
	return true
}

func ownFields(t *types.Struct) []*types.Var {
	var fields []*types.Var
	for field := range t.Fields() {
		fields = append(fields, field.Origin())
	}
	return fields
}

// hasRival reports whether t has field, and beside it another embedded source of one of the methods.
// Which of the two wins depends on their depth, and forwarding changes that.
func hasRival(t types.Type, field *types.Var, methods map[string]bool) bool {
	members := program.Members(t)
	if !slices.Contains(members, types.Object(field)) {
		return false
	}
	through := program.Members(field.Type())
	return slices.ContainsFunc(members, func(member types.Object) bool {
		if !methods[member.Id()] || slices.Contains(through, member) {
			return false
		}
		// A method of a type that has the field, however deep, hides the field's before and after.
		recv := program.Receiver(member)
		return recv == nil || !slices.Contains(program.Members(recv.Type()), types.Object(field))
	})
}

// forwarder returns a method of owner that does what a promoted one did.
func (r *renamer) forwarder(owner types.Object, sel *types.Selection) (codegen.Text, error) {
	method, star := sel.Obj().(*types.Func), "*"
	if _, ok := types.LookupSelection(owner.Type(), false, method.Pkg(), method.Name()); ok {
		star = ""
	}
	sig := method.Signature()
	var params, args, results []codegen.Text
	for i, t := range program.Parts(sig) {
		dots := codegen.Literal("")
		if sig.Variadic() && i == sig.Params().Len()-1 {
			t, dots = t.(*types.Slice).Elem(), codegen.Literal("...")
		}
		keysKnown, err := r.Type(t)
		if err != nil {
			return nil, err
		}
		if name := codegen.Literal(fmt.Sprint("p", i)); i < sig.Params().Len() {
			params, args = append(params, r.Format("$1 $2$3", name, dots, keysKnown)), append(args, r.Format("$1$2", name, dots))
		} else {
			results = append(results, keysKnown)
		}
	}
	call := r.Format("x.$1$2($3)", r.way(sel), r.Ref(method), codegen.Join(args, ", "))
	if len(results) > 0 {
		call = r.Format("return $1", call)
	}
	return r.Format("func (x $1$2) $3($4) ($5) { $6 }\n",
		codegen.Literal(star), r.Ref(owner), r.Ref(method), codegen.Join(params, ", "), codegen.Join(results, ", "), call), nil
}

// way returns the embedded fields that a selection passes through, each followed by a dot.
func (r *renamer) way(sel *types.Selection) codegen.Text {
	var way codegen.Text
	for _, field := range program.Path(sel) {
		way = r.Format("$1$2.", way, r.Ref(field))
	}
	return way
}
