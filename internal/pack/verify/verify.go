// Package verify checks the packer's own output before anyone relies on it: that it compiles for the
// judge, and that every name still means what it did.
package verify

import (
	"errors"
	"fmt"
	"go/ast"
	"go/constant"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"strings"
	"sync"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
)

// A Packed is an output that has been type-checked, as a program of one file.
type Packed struct {
	*program.Program
	File *program.File

	out    *codegen.Output
	source *program.Program // what was packed
	target goversion.Go
}

// Output type-checks out, which was made from source, as Go target.
func Output(source *program.Program, out *codegen.Output, target goversion.Go) (*Packed, error) {
	return verify(source, out, target, program.NewInfo)
}

// Interim type-checks a file that further passes will rewrite, in the newest language.
func Interim(source *program.Program, out *codegen.Output) (*program.Program, error) {
	p, err := Output(source, out, goversion.Own())
	if err != nil {
		return nil, err
	}
	p.Go, p.Debug, p.Program.Origin = source.Go, source.Debug, p.Origin
	return p.Program, nil
}

// Shrunk checks a smaller form of the file, as [Output] does.
func (p *Packed) Shrunk(out *codegen.Output) error {
	_, err := verify(p.source, out, p.target, func(...*program.File) *types.Info {
		// No pass comes after, so only the names matter.
		known := p.File.Pkg.Info
		return &types.Info{
			Defs: make(map[*ast.Ident]types.Object, len(known.Defs)),
			Uses: make(map[*ast.Ident]types.Object, len(known.Uses)),
		}
	})
	return err
}

func verify(source *program.Program, out *codegen.Output, target goversion.Go, newInfo func(...*program.File) *types.Info) (*Packed, error) {
	p := &Packed{out: out, source: source, target: target}
	pkg := &program.Package{Path: "main"}
	p.File = &program.File{Pkg: pkg, Source: out.Source, Go: target}
	var group sync.WaitGroup
	group.Go(func() { pkg.Info = newInfo(p.File) }) // making room takes as long as parsing
	syntax, err := parser.ParseFile(source.Fset, "main.go", out.Source, parser.ParseComments|parser.SkipObjectResolution)
	group.Wait()
	if list, ok := errors.AsType[scanner.ErrorList](err); ok {
		return nil, p.fault(out.Origin(list[0].Pos.Offset), list[0].Msg)
	}
	pkg.Files, p.File.Syntax = []*program.File{p.File}, syntax

	var faults []types.Error
	pkg.Types, faults = p.check("amd64", source.Std, pkg.Info)
	p.Program = &program.Program{Fset: source.Fset, Std: source.Std, Packages: []*program.Package{pkg}, Go: target}
	p.Index()
	if len(faults) > 0 {
		return nil, p.explain(faults)
	}
	return p, p.checkNames()
}

func (p *Packed) check(arch string, importer types.Importer, info *types.Info) (*types.Package, []types.Error) {
	var faults []types.Error
	config := types.Config{
		GoVersion: min(p.target, goversion.Own()).Lang(),
		Sizes:     types.SizesFor("gc", arch),
		Importer:  importer,
		Error:     func(err error) { faults = append(faults, err.(types.Error)) },
	}
	pkg, _ := config.Check("main", p.source.Fset, []*ast.File{p.File.Syntax}, info)
	return pkg, faults
}

// Origin returns the place in the user's source of a position in the packed file, if it has one.
func (p *Packed) Origin(pos token.Pos) token.Pos {
	return p.out.Origin(int(pos - p.File.Syntax.FileStart))
}

// explain tells the features that the judge lacks from faults of the packer's.
func (p *Packed) explain(faults []types.Error) error {
	var errs []error
	for _, fault := range faults {
		what, rest, _ := strings.Cut(fault.Msg, "requires go")
		number, _, _ := strings.Cut(rest, " ")
		if since, err := goversion.Parse(number); err == nil {
			errs = append(errs, p.source.TooNewf(p.Origin(fault.Pos), "%s", p.target.Needs(strings.TrimRight(what, " :("), since)))
		}
	}
	// Calling slices.Sort needs generics, but it helps more to hear that it needs slices.
	if len(errs) == len(faults) && p.File.Pkg.Info.Types != nil {
		if err := p.API(); err != nil {
			return err
		}
	}
	if len(errs) > 0 {
		return program.Join(errs)
	}
	pos, detail := p.Origin(faults[0].Pos), faults[0].Msg
	if since := p.acceptedFrom(); since > p.target {
		return p.source.TooNewf(pos, "%s", p.target.Needs("this ("+detail+")", since))
	}
	return p.fault(pos, detail)
}

// acceptedFrom returns the first release that accepts the file, or 0 if even its own does not.
// It finds the few changes to the language whose error names no release.
func (p *Packed) acceptedFrom() goversion.Go {
	for later := *p; later.target < p.source.Go; {
		later.target++
		if _, faults := later.check("amd64", p.source.Std, nil); len(faults) == 0 {
			return later.target
		}
	}
	return 0
}

func (p *Packed) fault(pos token.Pos, detail string) error {
	if !pos.IsValid() {
		return fmt.Errorf("pack cannot keep the meaning of this program (%s); try --minify off, and please report it", detail)
	}
	return p.source.Errorf(pos, "pack cannot keep the meaning of this (%s); write it another way, and please report it", detail)
}

// checkNames makes sure that no two symbols have become one object, which is what a clash or a
// capture that still compiles comes to, and that each constant has kept its value.
func (p *Packed) checkNames() error {
	info, names := p.File.Pkg.Info, p.out.Names
	symbols := make(map[types.Object]*codegen.Symbol, len(info.Defs))
	for node := range ast.Preorder(p.File.Syntax) {
		id, ok := node.(*ast.Ident)
		if !ok || len(names) == 0 || int(id.Pos()-p.File.Syntax.FileStart) != names[0].Offset {
			continue
		}
		symbol, obj := names[0].Symbol, info.Uses[id]
		names = names[1:]
		if obj == nil {
			obj = info.Defs[id]
		}
		if obj == nil {
			continue
		}
		obj = program.Origin(obj)
		if other := symbols[obj]; other == symbol {
			continue
		} else if other != nil {
			return p.fault(p.Origin(id.Pos()), fmt.Sprintf("two things would be called %s", id.Name))
		}
		symbols[obj] = symbol
		if was, ok := symbol.Object.(*types.Const); ok && !hasValue(obj, was.Val()) {
			return p.fault(p.Origin(id.Pos()), fmt.Sprintf("the constant %s would change", was.Name()))
		}
	}
	if len(names) > 0 {
		return p.fault(p.out.Origin(names[0].Offset), fmt.Sprintf("the name %s would be lost", names[0].Symbol.Name))
	}
	return nil
}

func hasValue(obj types.Object, value constant.Value) bool {
	c, ok := obj.(*types.Const)
	// A whole number may be held as an integer or as a fraction.
	return ok && constant.ToComplex(c.Val()).Kind() == constant.ToComplex(value).Kind() && constant.Compare(c.Val(), token.EQL, value)
}

// For32Bit checks that the file also compiles where an int has 32 bits.
func (p *Packed) For32Bit() error {
	// The library at hand differs only in a few constants, such as math.MaxInt, and compiling another is slow.
	if _, faults := p.check("386", p.Std, nil); len(faults) == 0 {
		return nil
	}
	importer := p.Std.For(p.Fset, "386")
	var paths []string
	for _, imported := range p.File.Pkg.Types.Imports() {
		paths = append(paths, imported.Path())
	}
	if err := importer.Prepare(paths...); err != nil {
		return err
	}
	_, faults := p.check("386", importer, nil)
	var errs []error
	for _, fault := range faults {
		errs = append(errs, p.source.Errorf(p.Origin(fault.Pos),
			"the judge may have a 32-bit machine, where this does not compile (%s); use int64, or pass --32bit=false", fault.Msg))
	}
	return program.Join(errs)
}
