package polyfill

import (
	"bytes"
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
	"quench/internal/pack/stdlib"
	"quench/internal/pack/treeshake"
)

// rebind returns the program with the shims as its first packages, type-checked against those.
func (l *library) rebind(live *treeshake.Live, n needs) (*program.Program, error) {
	edits := l.editsFor(n.rewrites)
	var own []*program.Package
	var faults []types.Error
	rebound := map[*types.Package]*types.Package{}
	for _, old := range l.prog.Packages {
		r := &rebinding{imports: map[string]*types.Package{}}
		for _, file := range old.Files {
			r.edits = append(r.edits, edits[file])
		}
		for path, imported := range importsOf(old) {
			if rebound[imported] != nil {
				r.imports[path] = rebound[imported]
			}
		}
		if r.isLike(l.rebound[old]) {
			r = l.rebound[old]
		} else if err := l.recheck(old, r); err != nil {
			return nil, err
		}
		own, faults = append(own, r.pkg), append(faults, r.faults...)
		l.rebound[old], rebound[old.Types] = r, r.pkg.Types
	}
	if l.err != nil {
		return nil, l.err
	}

	prog := *l.prog
	prog.Packages = slices.Concat(l.packages, own)
	prog.Index()
	var errs []error
	for i, pkg := range own {
		for j, decl := range pkg.Decls {
			old := l.prog.Packages[i].Decls[j]
			if decl.Embed = old.Embed; live.Has(old) {
				errs = append(errs, l.explain(decl, faults)...)
			}
		}
	}
	if len(errs) > 0 {
		return nil, cmp.Or(l.refuseMissing(n.names), program.Join(errs))
	}
	return &prog, nil
}

// recheck completes the rebinding of a package.
func (l *library) recheck(old *program.Package, r *rebinding) (err error) {
	if r.pkg, err = l.edited(old, r.edits); err != nil {
		return err
	}
	var files []*ast.File
	for _, file := range r.pkg.Files {
		files = append(files, file.Syntax)
	}
	language, _ := goversion.Parse(old.Types.GoVersion()) // it has been checked as that
	l.typeCheck(r.pkg, files, language, func(path string) (*types.Package, error) {
		if pkg := r.imports[path]; pkg != nil {
			return pkg, nil
		}
		return l.Import(path)
	}, func(fault types.Error) { r.faults = append(r.faults, fault) })
	return nil
}

// importsOf returns what each import path in a package's source leads to.
func importsOf(pkg *program.Package) map[string]*types.Package {
	imports := map[string]*types.Package{}
	for _, file := range pkg.Files {
		for _, spec := range file.Syntax.Imports {
			path, _ := strconv.Unquote(spec.Path.Value)
			imports[path] = pkg.Info.PkgNameOf(spec).Imported()
		}
	}
	return imports
}

// explain words the faults in decl, which compiled as long as it had all of the library from one release.
func (l *library) explain(decl *program.Decl, faults []types.Error) (errs []error) {
	for _, fault := range faults {
		if decl.Node.Pos() <= fault.Pos && fault.Pos <= decl.Node.End() {
			errs = append(errs, l.prog.TooNewf(fault.Pos, "this needs a newer library than that of the judge's Go %s, "+
				"and pack cannot polyfill all of it (%s); write it another way or raise --go", l.judge.Go, fault.Msg))
		}
	}
	return errs
}

// refuseMissing finds the likeliest cause of such faults.
func (l *library) refuseMissing(uses []*use) error {
	var errs []error
	for _, u := range uses {
		name, own := stdlib.Global(u.obj), u.obj.Name()
		if owner := program.Receiver(u.obj); owner != nil {
			name, own = stdlib.Member(owner, u.obj), functionName(owner.Name(), own)
		}
		if since, lacks := l.prog.Std.Lacks(l.judge.Go, name); lacks && !l.has(name.Path, own) {
			errs = append(errs, l.prog.TooNewf(u.pos, "%s", stdlib.Refusal(program.Name(u.obj), since, l.judge.Go)))
		}
	}
	return program.Join(errs)
}

// has reports whether the shim of the package at path declares name.
func (l *library) has(path, name string) bool {
	t := l.shim(path)
	t.build()
	obj := t.types.Scope().Lookup(name)
	return obj != nil && obj.Pkg() == t.types
}

// editsFor returns the edits that make those call rewrites whose functions could be polyfilled.
func (l *library) editsFor(rewrites []*callRewrite) map[*program.File][]edit {
	edits := map[*program.File][]edit{}
	for _, d := range rewrites {
		name := d.to.Name
		if d.to.Type != "" {
			name = functionName(d.to.Type, name)
		}
		if !l.has(d.to.Path, name) {
			continue
		}
		qualifier := "std_" + strings.ReplaceAll(d.to.Path, "/", "_")
		at := d.file.Syntax.Name.End()
		if imports := (edit{at, at, fmt.Sprintf("; import %s %q", qualifier, shimPrefix+d.to.Path)}); !slices.Contains(edits[d.file], imports) {
			edits[d.file] = append(edits[d.file], imports)
		}
		edits[d.file] = append(edits[d.file], d.edits(qualifier+"."+name)...)
	}
	return edits
}

// edited returns a copy of a package that is ready to be type-checked.
func (l *library) edited(old *program.Package, edits [][]edit) (*program.Package, error) {
	pkg := *old
	pkg.Files, pkg.Decls = nil, nil
	// Later passes take the order of positions for that of the files, so all are parsed again or none.
	changes := slices.ContainsFunc(edits, func(edits []edit) bool { return edits != nil })
	for i, original := range old.Files {
		file := *original
		if file.Pkg = &pkg; changes {
			if err := l.edit(&file, slices.Clone(edits[i])); err != nil {
				return nil, err
			}
		}
		pkg.Files = append(pkg.Files, &file)
	}
	pkg.Types, pkg.Info = types.NewPackage(old.Path, old.Types.Name()), program.NewInfo(pkg.Files...)
	return &pkg, nil
}

// edit changes a file's text, and leaves all of it on the lines where it was.
func (l *library) edit(file *program.File, edits []edit) (err error) {
	// Of two calls that start at one place, the outer ends later, and so has the later name.
	slices.Reverse(edits)
	slices.SortStableFunc(edits, func(a, b edit) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to)) })
	old := l.prog.Fset.File(file.Syntax.FileStart)
	var text bytes.Buffer
	var lines []int
	starts, done := old.Lines(), file.Syntax.FileStart
	for _, e := range append(edits, edit{from: file.Syntax.FileEnd, to: file.Syntax.FileEnd}) {
		for ; len(starts) > 0 && starts[0] <= old.Offset(e.from); starts = starts[1:] {
			lines = append(lines, text.Len()+starts[0]-old.Offset(done))
		}
		text.Write(file.Text(done, e.from))
		text.WriteString(e.text)
		for ; len(starts) > 0 && starts[0] <= old.Offset(e.to); starts = starts[1:] {
			text.WriteByte(' ')
			lines = append(lines, text.Len())
		}
		done = e.to
	}
	file.Source = text.Bytes()
	if file.Syntax, err = parser.ParseFile(l.prog.Fset, old.Name(), file.Source, parser.ParseComments|parser.SkipObjectResolution); err != nil {
		return fmt.Errorf("pack cannot keep the meaning of this program (%v); please report it", err)
	}
	l.prog.Fset.File(file.Syntax.FileStart).SetLines(lines)
	return nil
}
