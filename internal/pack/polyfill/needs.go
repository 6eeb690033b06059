package polyfill

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"strings"

	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
	"quench/internal/pack/stdlib"
	"quench/internal/pack/treeshake"
)

// needs are what live code asks of the library, and the judge's lacks.
type needs struct {
	names    []*use // of package-level names, and of methods of the judge's types
	rewrites []*callRewrite
}

// A use is a place that names something in the standard library.
type use struct {
	pos token.Pos
	obj types.Object
}

// A callRewrite sends one use of a standard function or method to a function of a shim.
type callRewrite struct {
	to   stdlib.Name // with a Type, the method that is made into the function
	file *program.File
	// edits returns the changes to the file, given the function as it is written there.
	edits func(function string) []edit
}

// An edit puts text in the place of the source from one position up to another.
type edit struct {
	from, to token.Pos
	text     string
}

func (l *library) needsOf(live *treeshake.Live) (n needs) {
	formats := newFormats(live, l.judge.Go)
	for _, decl := range live.Decls {
		info := decl.Info()
		ast.PreorderStack(decl.Node, nil, func(node ast.Node, stack []ast.Node) bool {
			id, _ := node.(*ast.Ident)
			obj := info.Uses[id]
			if obj == nil || obj.Pkg() == nil || l.prog.Owns(obj) {
				return true
			}
			owner := program.Receiver(obj)
			lacks := l.lacksObject(obj) && (!program.IsMember(obj) || owner != nil && l.isJudges(owner))
			if lacks {
				n.names = append(n.names, &use{id.Pos(), obj})
			}
			if fn, ok := obj.(*types.Func); ok {
				at := siteOf(info, id, stack)
				if name := formats.replacement(fn, at); name != "" {
					n.addCallRewrite(stdlib.Name{Path: "fmt", Name: name}, decl.File, at, fn)
				} else if l.readsPrefixes(fn, at) {
					n.addCallRewrite(stdlib.Name{Path: "strconv", Name: fn.Name() + "AnyPrefix"}, decl.File, at, fn)
				} else if lacks && owner != nil {
					n.addCallRewrite(stdlib.Name{Path: fn.Pkg().Path(), Type: owner.Name(), Name: fn.Name()}, decl.File, at, fn)
				}
			}
			return true
		})
	}
	return n
}

// readsPrefixes reports whether a site may parse an integer in base 0, which once knew fewer spellings.
func (l *library) readsPrefixes(fn *types.Func, at site) bool {
	if l.judge.Go >= goversion.NumberLiterals || fn.Pkg().Path() != "strconv" || fn.Name() != "ParseInt" && fn.Name() != "ParseUint" {
		return false
	}
	if at.call == nil || hasTuple(at.info, at.call) {
		return true
	}
	base := at.info.Types[at.call.Args[1]].Value
	return base == nil || constant.Sign(base) == 0
}

// A site is a use of a function or method, with what stands around its name.
type site struct {
	info *types.Info
	expr ast.Expr      // the name, with its package or receiver
	call *ast.CallExpr // nil if it is not called there
}

func siteOf(info *types.Info, id *ast.Ident, stack []ast.Node) site {
	at := site{info: info, expr: id}
	if sel, ok := stack[len(stack)-1].(*ast.SelectorExpr); ok && sel.Sel == id {
		at.expr, stack = sel, stack[:len(stack)-1]
	}
	if call, ok := stack[len(stack)-1].(*ast.CallExpr); ok && call.Fun == at.expr {
		at.call = call
	}
	return at
}

// addCallRewrite leaves alone a method that is bound to its receiver and not called, as no function can
// take its place.
func (n *needs) addCallRewrite(to stdlib.Name, file *program.File, at site, fn *types.Func) {
	d := &callRewrite{to: to, file: file}
	selector, _ := at.expr.(*ast.SelectorExpr)
	switch sel := at.info.Selections[selector]; {
	case sel == nil, sel.Kind() == types.MethodExpr && types.Identical(sel.Recv(), fn.Signature().Recv().Type()):
		d.edits = func(function string) []edit { return []edit{{at.expr.Pos(), at.expr.End(), function}} }
	case sel.Kind() == types.MethodVal && at.call != nil:
		before, after := receiver(sel)
		d.edits = func(function string) []edit {
			return []edit{
				{selector.Pos(), selector.Pos(), function + "(" + before},
				{selector.X.End(), at.call.Lparen + 1, after + ", "},
			}
		}
	default:
		return
	}
	n.rewrites = append(n.rewrites, d)
}

// receiver returns what goes around the x of x.M to spell out the receiver that M gets.
func receiver(sel *types.Selection) (before, after string) {
	t := sel.Recv()
	var path strings.Builder
	for _, field := range program.Path(sel) {
		path.WriteString("." + field.Name())
		t = field.Type()
	}
	_, has := t.Underlying().(*types.Pointer)
	_, wants := sel.Obj().(*types.Func).Signature().Recv().Type().(*types.Pointer)
	if wants && !has {
		before = "&"
	} else if has && !wants {
		before = "*"
	}
	return before, path.String()
}
