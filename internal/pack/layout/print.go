package layout

import (
	"bytes"
	"cmp"
	"fmt"
	"go/types"
	"maps"
	"slices"
	"strconv"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
)

// additions is the title of the file's last part.
const additions = "added by the packer"

// Print writes the file out, once its names are settled. The result is not yet formatted.
func (f *File) Print() *codegen.Output {
	if len(f.Additions) > 0 && !f.hasAdditions {
		f.add(heading(additions))
	}
	f.add(f.Additions...)
	out := f.Render(append(f.body, codegen.Literal("\n")...))

	var head bytes.Buffer
	head.WriteString(cmp.Or(f.top, program.Mark) + "\n\n")
	for _, notice := range f.notices {
		head.WriteString(notice + "\n\n")
	}
	for _, key := range slices.Sorted(maps.Keys(f.debug)) {
		fmt.Fprintf(&head, "//go:debug %s=%s\n", key, f.debug[key])
	}
	head.WriteString("\npackage main\n")
	if imports := f.imports(out); len(imports) > 0 {
		head.WriteString("\nimport (\n")
		for _, path := range slices.Sorted(maps.Keys(imports)) {
			fmt.Fprintf(&head, "%s %q\n", imports[path], path)
		}
		head.WriteString(")")
	}
	out.Prepend(head.Bytes())
	return out
}

// imports returns the packages that out needs, each with the name to import it by, if not its own.
func (f *File) imports(out *codegen.Output) map[string]string {
	imports := map[string]string{}
	for _, pkg := range f.Prog.Packages {
		for _, file := range pkg.Files {
			for _, spec := range file.Syntax.Imports {
				path, _ := strconv.Unquote(spec.Path.Value)
				if spec.Name != nil && spec.Name.Name == "_" && f.Prog.Std.Links(path) && path != "embed" && path != "unsafe" {
					imports[path] = "_"
				}
			}
		}
	}
	for _, name := range out.Names {
		if s := name.Symbol; s.Kind == codegen.Import && s.Renamed() {
			imports[s.Path] = s.Name
		} else if s.Kind == codegen.Import {
			imports[s.Path] = ""
		}
	}
	for _, path := range f.Prog.Std.Registrars(slices.Collect(maps.Keys(imports))) {
		imports[path] = "_"
	}
	return imports
}

// keepDefaults carries over the program's GODEBUG settings. Beside those that it states, its go.mod's
// version implies two that ordinary programs notice.
func (f *File) keepDefaults(target goversion.Go) {
	f.debug = maps.Clone(f.Prog.Debug)
	// Releases before the one that brought this setting pass over the directive. Later ones have the old
	// default under GO111MODULE=off.
	switch {
	case !f.live.Names(types.Universe.Lookup("recover")):
	case f.Prog.PanicsWithNil():
		f.debug["panicnil"] = "1"
	case target >= goversion.PanicNilError:
		f.debug["panicnil"] = "0"
	}
	if seeds := f.debug["randseednop"] == "0" || f.Prog.Era() < goversion.SeedIsNoOp && f.debug["randseednop"] == ""; !seeds || !f.callsSeed() {
		return
	}
	if f.debug["randseednop"] = "0"; target < goversion.SeedIsNoOp {
		// Releases from 1.21 refuse a directive that they do not know, but all ignore it in the environment.
		delete(f.debug, "randseednop")
		f.add(f.Format("// From Go 1.24 on, rand.Seed does nothing without this.\n"+
			`var _ = $1("GODEBUG", "randseednop=0,"+$2("GODEBUG"))`, f.Standard("os", "os", "Setenv"), f.Standard("os", "os", "Getenv")))
	}
}

func (f *File) callsSeed() bool {
	if !f.Prog.Std.Links("math/rand") {
		return false
	}
	rand, err := f.Prog.Std.Import("math/rand")
	return err == nil && f.live.Names(rand.Scope().Lookup("Seed"))
}
