package layout

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"quench/internal/pack/codegen"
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
	for _, setting := range f.debug {
		fmt.Fprintf(&head, "//go:debug %s\n", setting)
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

// setEnvironment has the program set the GODEBUG settings that cannot be directives.
func (f *File) setEnvironment(settings []string) {
	if len(settings) > 0 {
		f.add(f.Format("// These settings keep the program's behaviour on the releases of Go that have them.\n"+
			`var _ = $1("GODEBUG", $2+$3("GODEBUG"))`,
			f.Standard("os", "os", "Setenv"), codegen.Literal(strconv.Quote(strings.Join(settings, ",")+",")), f.Standard("os", "os", "Getenv")))
	}
}
