package load

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/tools/go/packages"

	"quench/internal/files/textfile"
	"quench/internal/pack/program"
)

// LicenceNames are those of the files that may hold a module's licence.
var LicenceNames = []string{"LICENSE", "LICENSE.txt", "LICENSE.md", "LICENCE", "LICENCE.txt", "LICENCE.md", "COPYING"}

// readAssets reads a package's assembly files and its module's licence.
func readAssets(pkg *program.Package, listed *packages.Package) error {
	for _, name := range listed.OtherFiles {
		if strings.EqualFold(filepath.Ext(name), ".s") {
			data, err := os.ReadFile(name)
			if err != nil {
				return err
			}
			pkg.Assembly = append(pkg.Assembly, program.Asset{Name: program.ShortPath(name), Data: data})
		}
	}
	if module := listed.Module; module != nil && !module.Main {
		pkg.Published = cmp.Or(module.Replace, module).Version != ""
		// A vendored module states no folder of its own.
		root := strings.TrimSuffix(listed.Dir, filepath.FromSlash(strings.TrimPrefix(listed.PkgPath, module.Path)))
		for _, name := range LicenceNames {
			if data, err := os.ReadFile(filepath.Join(root, name)); err == nil {
				pkg.Licence = &program.Asset{Name: module.Path, Data: textfile.Decode(data)}
				break
			}
		}
	}
	return nil
}

// readEmbeds gives each go:embed variable its file. The directives stand between the variable and
// the declaration before it.
func (l *loader) readEmbeds() error {
	var errs []error
	for _, pkg := range l.fresh {
		after := token.NoPos
		for _, decl := range pkg.Decls {
			if patterns := embedPatterns(decl.File.Syntax, after, decl.Node.Pos()); len(patterns) > 0 {
				errs = append(errs, l.readEmbed(decl, patterns))
			}
			after = decl.Node.End()
		}
	}
	return program.Join(errs)
}

func embedPatterns(file *ast.File, from, to token.Pos) []string {
	var patterns []string
	first, _ := slices.BinarySearchFunc(file.Comments, from, func(group *ast.CommentGroup, pos token.Pos) int {
		return int(group.Pos() - pos)
	})
	for _, group := range file.Comments[first:] {
		if group.Pos() > to {
			break
		}
		for _, comment := range group.List {
			if directive, ok := ast.ParseDirective(comment.Pos(), comment.Text); ok && directive.Tool == "go" && directive.Name == "embed" {
				args, _ := directive.ParseArgs() // the go command has accepted them
				for _, arg := range args {
					patterns = append(patterns, arg.Arg)
				}
			}
		}
	}
	return patterns
}

func (l *loader) readEmbed(decl *program.Decl, patterns []string) error {
	spec, ok := decl.Node.(*ast.ValueSpec)
	if !ok || decl.Group.Tok != token.VAR || len(spec.Names) != 1 || len(spec.Values) > 0 {
		return l.prog.Errorf(decl.Node.Pos(), "go:embed must stand before one variable without a value")
	}
	t := decl.Objects[0].Type()
	if isFS(t) {
		decl.Embed = new(program.Asset) // refused if the program turns out to use it
		return nil
	}
	listed := l.listed[decl.File.Pkg]
	var names []string
	for _, name := range listed.EmbedFiles {
		rel, _ := filepath.Rel(listed.Dir, name)
		if slices.ContainsFunc(patterns, func(pattern string) bool { return embeds(pattern, filepath.ToSlash(rel)) }) {
			names = append(names, name)
		}
	}
	if len(names) != 1 {
		return l.prog.Errorf(spec.Pos(), "go:embed matches %d files, and a %s holds one", len(names), t)
	}
	const maxEmbedded = 64 << 20 // far more than any judge takes
	data, err := textfile.ReadFile(names[0], maxEmbedded)
	decl.Embed = &program.Asset{Name: names[0], Data: data}
	return err
}

// embeds reports whether a go:embed pattern takes in the file name, itself or through a folder.
func embeds(pattern, name string) bool {
	pattern, all := strings.CutPrefix(pattern, "all:")
	for ; name != "."; name = path.Dir(name) {
		if ok, _ := path.Match(pattern, name); ok {
			return true
		}
		if base := path.Base(name); !all && (base[0] == '.' || base[0] == '_') {
			break
		}
	}
	return false
}

// readDebug gathers the GODEBUG settings of go.work or go.mod, and then those of the main package.
func (l *loader) readDebug() error {
	l.prog.Debug = map[string]program.Setting{}
	name, stated, err := l.moduleDebug()
	for _, setting := range stated {
		l.prog.Debug[setting.Key] = program.Setting{Value: setting.Value, Place: fmt.Sprintf("%s:%d", program.ShortPath(name), setting.Syntax.Start.Line)}
	}
	for _, file := range l.prog.Main().Files {
		for _, group := range file.Syntax.Comments {
			for _, comment := range group.List {
				if words := strings.Fields(comment.Text); len(words) == 2 && words[0] == "//go:debug" && comment.Pos() < file.Syntax.Package {
					key, value, _ := strings.Cut(words[1], "=")
					l.prog.Debug[key] = program.Setting{Value: value, Place: l.prog.Place(comment.Pos())}
				}
			}
		}
	}
	return err
}

// moduleDebug returns the name of go.work or go.mod, and its settings.
func (l *loader) moduleDebug() (string, []*modfile.Godebug, error) {
	if name := l.tool.GOWORK; name != "" && name != "off" {
		data, err := os.ReadFile(name)
		if err != nil {
			return "", nil, err
		}
		work, err := modfile.ParseWork(name, data, nil)
		if err != nil {
			return "", nil, err
		}
		return name, work.Godebug, nil
	}
	module := l.listed[l.prog.Main()].Module
	if module == nil || !module.Main {
		return "", nil, nil
	}
	data, err := os.ReadFile(module.GoMod)
	if err != nil {
		return "", nil, err
	}
	mod, err := modfile.Parse(module.GoMod, data, nil)
	if err != nil {
		return "", nil, err
	}
	return module.GoMod, mod.Godebug, nil
}
