package verify

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"quench/pkg/pack/internal/flow"
	"quench/pkg/pack/internal/program"
	"quench/pkg/pack/internal/stdlib"
)

// olderWays are what did the job of much-used names before those arrived.
var olderWays = map[string]string{
	"io.ReadAll": "ioutil.ReadAll", "io.Discard": "ioutil.Discard", "io.NopCloser": "ioutil.NopCloser",
	"os.ReadFile": "ioutil.ReadFile", "os.WriteFile": "ioutil.WriteFile",
	"math.MaxInt": "int(^uint(0) >> 1)", "math.MinInt": "^int(^uint(0) >> 1)",
	"slices.Sort": "sort.Slice", "slices.SortFunc": "sort.Slice", "slices.SortStableFunc": "sort.SliceStable",
	"slices.BinarySearch": "sort.Search", "slices.Clone": "append", "strings.Cut": "strings.Index",
	"time.Duration.Milliseconds": "Seconds", "time.Duration.Microseconds": "Nanoseconds",
}

// An apiUse is a place where the packed file relies on the standard library.
type apiUse struct {
	pos  token.Pos
	name stdlib.Name
	what string
}

// API refuses each use of the standard library that the judge's lacks.
func (p *Packed) API() error {
	if !p.Std.IsNewer(p.target) {
		return nil
	}
	var errs []error
	told := map[string]bool{}
	for _, use := range p.apiUses() {
		if since, lacks := p.Std.Lacks(p.target, use.name); lacks && !told[use.what] {
			told[use.what] = true
			errs = append(errs, p.source.Errorf(use.pos, "%s needs Go %s, and the judge has %s; %s or raise --go",
				use.what, since, p.target, advice(use.what)))
		}
	}
	return program.Join(errs)
}

func advice(what string) string {
	if older, ok := olderWays[what]; ok {
		return "use " + older
	}
	return "do without it"
}

func (p *Packed) apiUses() []apiUse {
	var uses []apiUse
	add := func(pos token.Pos, obj types.Object, owner types.Type) {
		if obj == nil || obj.Pkg() == nil || p.Owns(obj) {
			return
		}
		use := apiUse{p.Origin(pos), stdlib.Name{Path: obj.Pkg().Path(), Name: obj.Name()}, program.Name(obj)}
		if program.IsMember(obj) {
			use.name.Type, use.what = stdlib.AnyType, obj.Pkg().Name()+"."+obj.Name()
			if named, ok := program.Deref(owner).(*types.Named); ok && named.Obj().Exported() && !p.Owns(named.Obj()) && !p.Std.Keeps(named.Obj().Pkg().Path()) {
				use.name.Path, use.name.Type = named.Obj().Pkg().Path(), named.Obj().Name()
				use.what = program.Name(named.Obj()) + "." + obj.Name()
			}
		}
		uses = append(uses, use)
	}
	// A method is listed under each exported type that it is promoted to, and a field only under its own.
	addSelection := func(pos token.Pos, sel *types.Selection) {
		owner := sel.Recv()
		for _, field := range program.Path(sel) {
			if sel.Kind() != types.FieldVal {
				add(pos, sel.Obj(), owner)
			}
			owner = field.Type()
		}
		add(pos, sel.Obj(), owner)
	}

	info := p.File.Pkg.Info
	for node := range ast.Preorder(p.File.Syntax) {
		switch node := node.(type) {
		case *ast.SelectorExpr:
			if sel := info.Selections[node]; sel != nil {
				addSelection(node.Sel.Pos(), sel)
			} else {
				add(node.Pos(), info.Uses[node.Sel], nil)
			}
		case *ast.CompositeLit:
			for _, elt := range node.Elts {
				if pair, ok := elt.(*ast.KeyValueExpr); ok {
					key, _ := pair.Key.(*ast.Ident)
					add(pair.Pos(), info.Uses[key], info.TypeOf(node))
				}
			}
		}
	}
	// A standard type may satisfy an interface only through a method that it gained late.
	flow.Conversions(info, p.File.Syntax, func(c flow.Conversion) {
		if iface, ok := c.To.Underlying().(*types.Interface); ok && !types.IsInterface(c.From) {
			for method := range iface.Methods() {
				if sel, ok := types.LookupSelection(c.From, false, method.Pkg(), method.Name()); ok {
					addSelection(c.Pos, &sel)
				}
			}
		}
	})
	uses = append(uses, p.blankImports()...)
	slices.SortStableFunc(uses, func(a, b apiUse) int { return cmp.Compare(a.pos, b.pos) })
	return uses
}

// blankImports finds the packages that are imported for their start-up alone in the user's source,
// as the packed file's imports have no origin.
func (p *Packed) blankImports() []apiUse {
	var uses []apiUse
	for _, spec := range p.File.Syntax.Imports {
		if spec.Name == nil || spec.Name.Name != "_" {
			continue
		}
		path, _ := strconv.Unquote(spec.Path.Value)
		for _, pkg := range p.source.Packages {
			for _, file := range pkg.Files {
				for _, original := range file.Syntax.Imports {
					if imported, _ := strconv.Unquote(original.Path.Value); imported == path {
						uses = append(uses, apiUse{original.Path.Pos(), stdlib.Name{Path: path}, "package " + path})
					}
				}
			}
		}
	}
	return uses
}
