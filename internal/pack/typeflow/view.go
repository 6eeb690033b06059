package typeflow

import (
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/program"
)

// A View is the names that one way of looking at values may show.
type View struct {
	boxed        *Boxed
	callsMethods bool // it sees exported methods, and what they take and return

	names   map[types.Object]bool
	visited [showAll + 1]typeutil.Map
	widest  shown // what it shows of every boxed type
	dynamic bool  // it shows the type in every interface
}

// shown is a set of the kinds of name that looking at a value shows.
type shown int

const (
	showTypes shown = 1 << iota
	showFields
	showAll = showTypes | showFields
)

// Has reports whether the view shows the name of a type, field or method.
func (v *View) Has(obj types.Object) bool { return v.names[program.Origin(obj)] }

// dynamicType notes the names in what %T prints for a value of type t.
func (v *View) dynamicType(t types.Type) {
	if !types.IsInterface(t) {
		v.written(t)
	} else if !v.dynamic {
		v.dynamic = true
		for _, t := range v.boxed.Direct {
			v.written(t)
		}
	}
}

// runtimeErrors covers messages such as "interface conversion: main.I is main.T, not main.U", "main.T is
// not main.J: missing method M" and "value method main.T.M called using nil *T pointer".
func (v *View) runtimeErrors(asserted []types.Type) {
	v.dynamicType(anything)
	for _, t := range asserted {
		v.written(t)
	}
	for _, t := range v.boxed.Direct {
		switch under := t.Underlying().(type) {
		case *types.Interface:
			v.written(under)
		case *types.Pointer:
			for method := range types.NewMethodSet(under.Elem()).Methods() {
				v.names[program.Origin(method.Obj())] = true
			}
		}
	}
}

// written notes the names in t as it is written.
func (v *View) written(t types.Type) {
	switch t := types.Unalias(t).(type) {
	case *types.TypeParam:
		v.dynamicType(t)
	case *types.Named:
		v.names[t.Obj()] = true
	case *types.Struct:
		v.fields(t)
	case *types.Interface:
		for method := range t.Methods() {
			v.names[method.Origin()] = true
		}
	}
	for _, part := range program.Parts(t) {
		v.written(part)
	}
}

func (v *View) fields(t *types.Struct) {
	for field := range t.Fields() {
		v.names[field.Origin()] = true
	}
}

// value notes the names that looking at a value of type t may show, at any depth.
func (v *View) value(t types.Type, what shown) {
	t = types.Unalias(t)
	named, isNamed := t.(*types.Named)
	if what == 0 || isNamed && v.visited[what].Set(t, true) != nil {
		return
	}
	if what&showTypes != 0 {
		v.written(t)
	}
	if fields, ok := t.Underlying().(*types.Struct); ok && what&showFields != 0 {
		v.fields(fields)
	}
	// A standard type, such as list.List, may hold values of any type too.
	if types.IsInterface(t) || isNamed && !v.boxed.prog.Owns(named.Obj()) && mayHoldAnything(named) {
		v.everything(what)
	}
	for _, part := range inside(v.boxed.prog, t) {
		v.value(part, what)
	}
	if v.callsMethods {
		for _, member := range program.Members(t) {
			if member.Exported() && program.IsMethod(member) && v.boxed.prog.Owns(member) && !v.names[member] {
				v.names[member] = true
				v.value(member.Type(), what)
			}
		}
	}
}

func mayHoldAnything(t *types.Named) bool {
	return !program.Is(t, types.IsConstType) && program.Name(t.Obj()) != "time.Time"
}

func (v *View) everything(what shown) {
	if v.widest&what == what {
		return
	}
	v.widest |= what
	for _, t := range v.boxed.Types {
		v.value(t, what)
	}
}
