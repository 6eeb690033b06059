package rename

import (
	"go/ast"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"quench/internal/pack/codegen"
	"quench/internal/pack/program"
)

// A memberIndex lists the syntax that bears on fields and methods.
type memberIndex struct {
	structs    []structure
	types      []types.Type // that can have members from more than one package
	named      []*types.Named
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

func (r *renamer) indexMembers() *memberIndex {
	index := &memberIndex{unexported: map[string][]types.Object{}}
	for _, decl := range r.live.Decls {
		info := decl.Info()
		ast.PreorderStack(decl.Node, nil, func(node ast.Node, stack []ast.Node) bool {
			switch node := node.(type) {
			case *ast.Ident:
				if obj := info.Defs[node]; obj != nil && program.IsMember(obj) && !obj.Exported() && obj.Name() != "_" {
					index.unexported[obj.Name()] = append(index.unexported[obj.Name()], obj)
				}
			case *ast.TypeSpec:
				if named, ok := info.Defs[node.Name].Type().(*types.Named); ok {
					index.types, index.named = append(index.types, named), append(index.named, named)
				}
			case *ast.StructType:
				spec, _ := stack[len(stack)-1].(*ast.TypeSpec)
				s := structure{node, info.TypeOf(node).(*types.Struct), decl.File.Pkg, spec == nil || spec.Assign.IsValid()}
				index.structs, index.types = append(index.structs, s), append(index.types, s.typ)
			case *ast.SelectorExpr:
				if sel := info.Selections[node]; sel != nil && len(sel.Index()) > 1 {
					index.promoted = append(index.promoted, selection{node, sel})
				}
			}
			return true
		})
	}
	return index
}

// members keeps apart the fields and methods that only their packages kept apart. Methods are renamed,
// which no program can see. Fields keep their names, and selectors spell out the way to them.
func (r *renamer) members() error {
	index := r.indexMembers()
	r.separateMethods(index)
	r.separateStructs(index)
	named, err := r.followTypes(index)
	for _, sel := range index.promoted {
		throughNamed := slices.ContainsFunc(program.Path(sel.Selection), func(field *types.Var) bool { return named[field] })
		if throughNamed && sel.Kind() != types.MethodExpr || isContested(sel.Selection) {
			r.Wrap(sel.syntax.Sel, r.way(sel.Selection), nil)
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
func (r *renamer) separateMethods(index *memberIndex) {
	meet := map[string]bool{}
	for _, t := range index.types {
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
		rivals := index.unexported[s.Name]
		if s.Kind != codegen.Member || !program.IsMethod(s.Object) || len(rivals) == 0 ||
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
func (r *renamer) separateStructs(index *memberIndex) {
	alike := map[string][]structure{}
	for _, s := range index.structs {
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
			if s.anonymous && (r.live.Boxed.Has(s.typ) || program.Mentions(s.typ, program.IsTypeParam)) && !slices.Contains(boxed, s.pkg) {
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

func (r *renamer) tag(s structure) {
	mark := "package:" + strconv.Quote(s.pkg.Path)
	for _, field := range s.syntax.Fields.List {
		if field.Tag == nil {
			r.Wrap(field, nil, codegen.Literal(" `"+mark+"`"))
		} else {
			tag, _ := strconv.Unquote(field.Tag.Value)
			r.Replace(field.Tag, codegen.Literal(strconv.Quote(tag+" "+mark)))
		}
	}
}
