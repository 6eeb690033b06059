package smith

import (
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"go/types"
	"path"
	"slices"
	"strings"

	"quench/internal/pack/program"
)

// The names that cause most trouble: short ones, those that the packer invents, predeclared ones and packages'.
var (
	unexportedNames = strings.Fields(`a b c d i x exit exit2 deferred call arg fault value key result was receiver
		min max len cap new append copy clear uint bool true false nil any panic recover fmt slices grid heap maxInt`)
	exportedNames = strings.Fields("A B C T Get Max Node Item NodeInt GridA")
)

// A Checked is a type-checked program.
type Checked struct {
	Fset  *token.FileSet
	Files [][]*ast.File // by package
	Info  *types.Info

	packages map[string]*types.Package
	std      types.Importer
}

// Import implements [types.Importer].
func (c *Checked) Import(path string) (*types.Package, error) {
	if pkg := c.packages[path]; pkg != nil {
		return pkg, nil
	}
	return c.std.Import(path)
}

// Check parses and type-checks the program.
func (p Program) Check(std types.Importer) (*Checked, error) {
	c := &Checked{Fset: token.NewFileSet(), Info: program.NewInfo(), packages: map[string]*types.Package{}, std: std}
	for _, pkg := range p {
		var files []*ast.File
		for _, file := range pkg.Files {
			syntax, err := parser.ParseFile(c.Fset, path.Join(pkg.Dir, file.Name), file.Text, parser.ParseComments|parser.SkipObjectResolution)
			if err != nil {
				return nil, err
			}
			files = append(files, syntax)
		}
		checked, err := (&types.Config{Importer: c}).Check(path.Join(Root, pkg.Dir), c.Fset, files, c.Info)
		if err != nil {
			return nil, err
		}
		c.Files, c.packages[checked.Path()] = append(c.Files, files), checked
	}
	return c, nil
}

// A namer renames the objects of one package.
type namer struct {
	uses   map[types.Object][]token.Pos // without a qualifier
	byName map[string][]types.Object
}

// rename formats the program, and gives many of its objects a troublesome name, where that changes no meaning.
// So names shadow each other within a package, and clash between packages.
func (g *generator) rename(prog Program, std types.Importer) (Program, error) {
	c, err := prog.Check(std)
	if err != nil {
		return nil, err
	}
	names := map[types.Object]string{}
	for i, files := range c.Files {
		n, objects := newNamer(c.Info, files)
		for _, obj := range objects {
			name := pick(g, unexportedNames)
			if obj.Exported() {
				name = pick(g, exportedNames)
			}
			if !g.oneIn(4) && !slices.ContainsFunc(n.byName[name], func(other types.Object) bool { return n.clash(obj, other) }) {
				names[obj], n.byName[name] = name, append(n.byName[name], obj)
			}
		}
		for j, file := range files {
			for node := range ast.Preorder(file) {
				if id, ok := node.(*ast.Ident); ok && names[c.Info.ObjectOf(id)] != "" {
					id.Name = names[c.Info.ObjectOf(id)]
				}
			}
			var text strings.Builder
			if err := format.Node(&text, c.Fset, file); err != nil {
				return nil, err
			}
			prog[i].Files[j].Text = text.String()
		}
	}
	return prog, nil
}

// newNamer also returns the objects that may be renamed, in the order of the source.
func newNamer(info *types.Info, files []*ast.File) (namer, []types.Object) {
	n := namer{map[types.Object][]token.Pos{}, map[string][]types.Object{}}
	var objects []types.Object
	embedded := map[types.Object]bool{} // renaming such a type would rename a field
	note := func(obj types.Object, pos token.Pos) {
		if n.uses[obj] == nil {
			n.byName[obj.Name()] = append(n.byName[obj.Name()], obj)
		}
		n.uses[obj] = append(n.uses[obj], pos)
	}
	for _, file := range files {
		ast.PreorderStack(file, nil, func(node ast.Node, stack []ast.Node) bool {
			switch node := node.(type) {
			case *ast.ReturnStmt:
				for result := range program.Enclosing(info, stack).Results().Variables() {
					if len(node.Results) == 0 && result.Parent() != nil {
						note(result, node.Pos())
					}
				}
			case *ast.Ident:
				obj := info.ObjectOf(node)
				if used := info.Uses[node]; used != nil {
					obj, embedded[used] = used, embedded[used] || info.Defs[node] != nil
				}
				if sel, ok := stack[len(stack)-1].(*ast.SelectorExpr); obj == nil || obj.Parent() == nil || ok && sel.Sel == node {
					break
				}
				if note(obj, node.Pos()); info.Defs[node] == obj && !slices.Contains(typeNames, obj.Name()) && !slices.Contains([]string{"_", "init", "main"}, obj.Name()) {
					objects = append(objects, obj)
				}
			}
			return true
		})
	}
	return n, slices.DeleteFunc(objects, func(obj types.Object) bool { return embedded[obj] })
}

// clash reports whether two objects cannot have one name.
func (n namer) clash(a, b types.Object) bool {
	_, isImport := b.(*types.PkgName)
	return a.Parent() == b.Parent() || isImport && program.IsGlobal(a) || n.hides(a, b) || n.hides(b, a)
}

// hides reports whether inner would hide outer where that is used.
func (n namer) hides(inner, outer types.Object) bool {
	scope := inner.Parent()
	for around := scope; around != outer.Parent(); around = around.Parent() {
		if around == nil {
			return false
		}
	}
	return program.IsGlobal(inner) || slices.ContainsFunc(n.uses[outer], func(pos token.Pos) bool {
		_, found := scope.LookupParent(inner.Name(), pos)
		return scope.Contains(pos) && found == inner
	})
}
