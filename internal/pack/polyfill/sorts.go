package polyfill

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

// unstableSorts are the functions whose order of ties differs between releases, each with the one that
// does its work, if that is another. Equal integers and strings cannot be told apart, so sort.Ints and
// sort.Strings are not among them. Equal floats can: 0 and -0.
var unstableSorts = map[string]string{
	"sort.Slice": "", "sort.Sort": "", "sort.Float64s": "slices.Sort", "sort.Float64Slice.Sort": "sort.Sort",
	"slices.SortFunc": "", "slices.SortedFunc": "slices.SortFunc", "slices.Sort": "", "slices.Sorted": "slices.Sort",
}

// A Sort is a use of an unstable sort that the judge has, but whose ties would fall otherwise there.
type Sort struct {
	Name string // such as "sort.Slice"
	Pos  token.Pos
}

// Sorts returns those of the live code, in its order.
func Sorts(prog *program.Program, live *treeshake.Live, target goversion.Go) (sorts []Sort) {
	if target >= goversion.SortTies || !prog.Std.IsNewer(target) {
		return nil
	}
	for _, decl := range live.Decls {
		info := decl.Info()
		ast.PreorderStack(decl.Node, nil, func(node ast.Node, stack []ast.Node) bool {
			id, _ := node.(*ast.Ident)
			fn, ok := info.Uses[id].(*types.Func)
			if !ok || fn.Pkg() == nil || fn.Pkg().Path() != "sort" && (fn.Pkg().Path() != "slices" || target < goversion.Slices) {
				return true
			}
			if _, unstable := unstableSorts[program.Name(fn)]; unstable && tiesMayShow(fn, id, siteOf(info, id, stack)) {
				sorts = append(sorts, Sort{program.Name(fn), id.Pos()})
			}
			return true
		})
	}
	return sorts
}

// tiesMayShow passes over the usual ways to sort integers or strings by their own values.
func tiesMayShow(fn *types.Func, id *ast.Ident, at site) bool {
	switch program.Name(fn) {
	case "slices.Sort", "slices.Sorted":
		args := at.info.Instances[id].TypeArgs
		return program.Is(args.At(args.Len()-1), types.IsFloat)
	case "sort.Sort":
		return at.call == nil || !isIntsOrStrings(at.info, at.call.Args[0])
	case "sort.Slice":
		return at.call == nil || hasTuple(at.info, at.call) || !comparesElements(at.info, at.call.Args[0], at.call.Args[1])
	}
	return true
}

// isIntsOrStrings reports whether data is a sort.IntSlice or a sort.StringSlice, or the reverse of one.
func isIntsOrStrings(info *types.Info, data ast.Expr) bool {
	if call, ok := data.(*ast.CallExpr); ok {
		if fn := typeutil.StaticCallee(info, call); fn != nil && fn.FullName() == "sort.Reverse" {
			return isIntsOrStrings(info, call.Args[0])
		}
	}
	return slices.Contains([]string{"sort.IntSlice", "sort.StringSlice"}, info.TypeOf(data).String())
}

// comparesElements reports whether list names a slice of integers or strings, and less is just
// "func(i, j int) bool { return list[i] < list[j] }", or the same with ">".
func comparesElements(info *types.Info, list, less ast.Expr) bool {
	name, _ := list.(*ast.Ident)
	literal, _ := less.(*ast.FuncLit)
	if name == nil || literal == nil || len(literal.Body.List) != 1 {
		return false
	}
	stmt, _ := literal.Body.List[0].(*ast.ReturnStmt)
	if stmt == nil || len(stmt.Results) != 1 {
		return false
	}
	order, _ := stmt.Results[0].(*ast.BinaryExpr)
	if order == nil || order.Op != token.LSS && order.Op != token.GTR {
		return false
	}
	isElement := func(operand ast.Expr, param int) bool {
		element, ok := operand.(*ast.IndexExpr)
		if !ok {
			return false
		}
		of, _ := element.X.(*ast.Ident)
		at, _ := element.Index.(*ast.Ident)
		return info.Uses[of] == info.Uses[name] && info.Uses[at] == info.TypeOf(literal).(*types.Signature).Params().At(param)
	}
	return isElement(order.X, 0) && isElement(order.Y, 1) && !program.Is(info.TypeOf(order.X), types.IsFloat)
}

// replacesSort reports whether the sort of this name, such as "sort.Slice", must come from a shim.
func (l *library) replacesSort(name string) bool {
	return slices.ContainsFunc(l.judge.Sorts, func(s Sort) bool { return s.Name == name || unstableSorts[s.Name] == name })
}
