package rename

import (
	"go/ast"
	"go/types"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"quench/pkg/pack/internal/code"
	"quench/pkg/pack/internal/program"
)

// A survey lists the syntax that bears on fields and methods.
type survey struct {
	structs    []structure
	types      []types.Type              // that can have members from more than one package
	promoted   []selection               // the selections that pass through embedded fields
	unexported map[string][]types.Object // fields and methods, by name
}

type structure struct {
	syntax    *ast.StructType
	typ       *types.Struct
	pkg       *program.Package
	anonymous bool
}

type selection struct {
	syntax *ast.SelectorExpr
	*types.Selection
}

func (r *renamer) survey() *survey {
	sv := &survey{unexported: map[string][]types.Object{}}
	for _, decl := range r.live.Decls {
		info := decl.Info()
		ast.PreorderStack(decl.Node, nil, func(node ast.Node, stack []ast.Node) bool {
			switch node := node.(type) {
			case *ast.Ident:
				if obj := info.Defs[node]; obj != nil && program.IsMember(obj) && !obj.Exported() && obj.Name() != "_" {
					sv.unexported[obj.Name()] = append(sv.unexported[obj.Name()], obj)
				}
			case *ast.TypeSpec:
				if obj := info.Defs[node.Name]; obj != nil {
					sv.types = append(sv.types, obj.Type())
				}
			case *ast.StructType:
				spec, _ := stack[len(stack)-1].(*ast.TypeSpec)
				s := structure{node, info.TypeOf(node).(*types.Struct), decl.File.Pkg, spec == nil || spec.Assign.IsValid()}
				sv.structs, sv.types = append(sv.structs, s), append(sv.types, s.typ)
			case *ast.SelectorExpr:
				if sel := info.Selections[node]; sel != nil && len(sel.Index()) > 1 {
					sv.promoted = append(sv.promoted, selection{node, sel})
				}
			}
			return true
		})
	}
	return sv
}

// members keeps apart the fields and methods that only their packages kept apart. Methods are renamed,
// which no program can see. Fields keep their names, and selectors spell out the way to them.
func (r *renamer) members() error {
	sv := r.survey()
	r.separateMethods(sv)
	r.separateStructs(sv)
	named, err := r.followTypes(sv)
	for _, sel := range sv.promoted {
		path := program.Path(sel.Selection)
		if slices.ContainsFunc(path, func(field *types.Var) bool { return named[field] }) || isContested(sel.Selection) {
			var way code.Text
			for _, field := range path {
				way = r.Format("$1$2.", way, r.Ref(field))
			}
			r.Wrap(sel.syntax.Sel, way, nil)
		}
	}
	return err
}

// isContested reports whether sel picks a field whose name another package uses within the same type.
func isContested(sel *types.Selection) bool {
	field := sel.Obj()
	return sel.Kind() == types.FieldVal && !field.Exported() && slices.ContainsFunc(program.Members(sel.Recv()), func(member types.Object) bool {
		return member.Name() == field.Name() && member.Pkg() != field.Pkg() && !program.IsMethod(member)
	})
}

// separateMethods renames the unexported methods that could meet another package's member of their
// name: through an interface, or within one type.
func (r *renamer) separateMethods(sv *survey) {
	meet := map[string]bool{}
	for _, t := range sv.types {
		first := map[string]*types.Package{}
		for _, member := range program.Members(t) {
			if name := member.Name(); r.Prog.Owns(member) && first[name] == nil {
				first[name] = member.Pkg()
			} else if r.Prog.Owns(member) && first[name] != member.Pkg() {
				meet[name] = true
			}
		}
	}
	for _, s := range r.Symbols {
		rivals := sv.unexported[s.Name]
		if s.Kind != code.Member || !program.IsMethod(s.Object) || len(rivals) == 0 ||
			!meet[s.Name] && !slices.ContainsFunc(rivals, program.IsAbstract) {
			continue
		}
		// The last package keeps the name, unless a field has it.
		last := rivals[len(rivals)-1].Pkg()
		if slices.ContainsFunc(rivals, func(rival types.Object) bool {
			return rival.Pkg() != s.Object.Pkg() && (last != s.Object.Pkg() || !program.IsMethod(rival))
		}) {
			r.qualify(s)
		}
	}
}

// separateStructs tags struct types that differ only in the package of their unexported fields, if a
// type assertion or a comparison of interfaces could tell them apart.
func (r *renamer) separateStructs(sv *survey) {
	alike := map[string][]structure{}
	for _, s := range sv.structs {
		var names []string
		private := false
		for field := range s.typ.Fields() {
			names, private = append(names, field.Name()), private || !field.Exported()
		}
		if key := strings.Join(names, " "); private {
			alike[key] = append(alike[key], s)
		}
	}
	for _, group := range alike { // the edits are independent, so their order does not matter
		var boxed []*program.Package
		for _, s := range group {
			if s.anonymous && (r.live.Boxed.Has(s.typ) || mentionsTypeParam(s.typ)) && !slices.Contains(boxed, s.pkg) {
				boxed = append(boxed, s.pkg)
			}
		}
		for _, s := range group {
			if i := slices.Index(boxed, s.pkg); i >= 0 && i < len(boxed)-1 {
				r.tag(s)
			}
		}
	}
}

func mentionsTypeParam(t types.Type) bool {
	return program.IsTypeParam(t) || slices.ContainsFunc(program.Parts(t), mentionsTypeParam)
}

func (r *renamer) tag(s structure) {
	mark := "package:" + strconv.Quote(s.pkg.Path)
	for _, field := range s.syntax.Fields.List {
		if field.Tag == nil {
			r.Wrap(field, nil, code.Literal(" `"+mark+"`"))
		} else {
			tag, _ := strconv.Unquote(field.Tag.Value)
			r.Replace(field.Tag, code.Literal(strconv.Quote(tag+" "+mark)))
		}
	}
}

// followTypes renames each embedded field with its type. One whose name may be seen becomes an ordinary
// field instead; those are returned.
func (r *renamer) followTypes(sv *survey) (named map[*types.Var]bool, err error) {
	var errs []error
	named = map[*types.Var]bool{}
	for _, s := range sv.structs {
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
			switch {
			case !symbol.Type.Renamed():
			case !r.showsName(field, tag):
				symbol.Name = symbol.Type.Name
			case len(r.sight.Inspectors) == 0 && r.promotesOnlyToSelectors(field, sv):
				named[field] = true
				r.Wrap(syntax.Type, r.Format("$1 ", symbol.Text()), nil)
			default:
				errs = append(errs, r.Prog.Errorf(field.Pos(),
					"the program may see the name of this embedded field, but in one file the name %s is taken; rename the type %s",
					field.Name(), program.Name(symbol.Type.Object)))
			}
		}
	}
	return named, program.Join(errs)
}

// showsName reports whether the program may see an embedded field's name. JSON does not show that of
// a struct, whose fields it lifts, or of a field that its tag names.
func (r *renamer) showsName(field *types.Var, tag string) bool {
	if r.sight.Prints(field) || len(r.sight.Inspectors) != 1 || !r.sight.Inspectors["encoding/json"] {
		return r.sight.Sees(field)
	}
	_, isStruct := program.Deref(field.Type()).Underlying().(*types.Struct)
	key, _, _ := strings.Cut(reflect.StructTag(tag).Get("json"), ",")
	return r.sight.Sees(field) && !isStruct && key == ""
}

// promotesOnlyToSelectors reports whether all that an embedded field promotes is reached by selectors
// on values, which can name the field.
func (r *renamer) promotesOnlyToSelectors(field *types.Var, sv *survey) bool {
	return !slices.ContainsFunc(program.Members(field.Type()), func(member types.Object) bool {
		return program.IsMethod(member) && (r.live.Dynamic(member) || !r.Prog.Owns(member))
	}) && !slices.ContainsFunc(sv.promoted, func(sel selection) bool {
		return sel.Kind() == types.MethodExpr && slices.Contains(program.Path(sel.Selection), field)
	})
}
