package build

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"

	"quench/internal/files/snapshot"
	"quench/internal/pack/load"
)

// A sourcePackage is what "go list" says of the files of a package.
type sourcePackage struct {
	Dir, ImportPath string
	Standard        bool
	Module          *listedModule

	GoFiles, CgoFiles, IgnoredGoFiles, EmbedFiles                  []string
	CFiles, CXXFiles, HFiles, SFiles, SysoFiles, IgnoredOtherFiles []string
}

type listedModule struct {
	Path, Version, Dir string
	Replace            *listedModule
}

const sourceFields = "Dir,ImportPath,Standard,Module,GoFiles,CgoFiles,IgnoredGoFiles,EmbedFiles,CFiles,CXXFiles,HFiles,SFiles,SysoFiles,IgnoredOtherFiles"

// Sources returns the files that the program is built from, by their paths from Dir, which must be absolute. It works in dir.
//
// They are those of its packages, also for other platforms, with what they embed, and those of its modules and workspace.
// The overlay's are left out, and so are the standard library and the module cache, which go.mod and go.sum pin.
func (g Go) Sources(ctx context.Context, dir string) (snapshot.Files, error) {
	out, err := g.goCommand(ctx, Host(), dir, "list", "-e", "-deps", "-json="+sourceFields)
	if err != nil {
		return nil, err
	}
	s := sources{g, make(snapshot.Files)}
	var faults []error
	for list := json.NewDecoder(bytes.NewReader(out)); list.More(); {
		var pkg sourcePackage
		if err := list.Decode(&pkg); err != nil {
			return nil, err
		}
		faults = append(faults, s.addPackage(pkg))
	}
	cmd := exec.CommandContext(ctx, "go", "env", "GOMOD", "GOWORK")
	cmd.Dir = g.Dir
	if out, err = cmd.Output(); err != nil {
		return nil, err
	}
	for line := range strings.Lines(string(out)) {
		if file := strings.TrimSpace(line); filepath.IsAbs(file) && file != os.DevNull {
			faults = append(faults, s.addModuleFile(file))
		}
	}
	return s.files, errors.Join(faults...)
}

type sources struct {
	Go
	files snapshot.Files
}

// add reads those of the named files in dir that exist.
func (s sources) add(dir string, names ...string) error {
	for _, name := range names {
		file := filepath.Join(dir, name)
		if name, _ := snapshot.Name(s.Dir, file); s.Overlay[name] != nil {
			continue
		}
		if err := s.files.Add(s.Dir, file); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func (s sources) addPackage(p sourcePackage) error {
	m := p.Module
	if m != nil && m.Replace != nil {
		m = m.Replace
	}
	vendored := p.Module != nil && p.Module.Dir == ""
	if p.Standard || p.Dir == "" || m != nil && m.Version != "" && !vendored {
		return nil
	}
	names := slices.Concat(p.GoFiles, p.CgoFiles, p.IgnoredGoFiles, p.EmbedFiles, p.CFiles, p.CXXFiles, p.HFiles, p.SFiles, p.SysoFiles, p.IgnoredOtherFiles)
	names = slices.DeleteFunc(names, func(name string) bool { return strings.HasSuffix(name, "_test.go") })
	if err := s.add(p.Dir, names...); err != nil || m == nil {
		return err
	}
	// A packed file carries the licences of the modules in it.
	top := strings.TrimSuffix(p.Dir, filepath.FromSlash(strings.TrimPrefix(p.ImportPath, p.Module.Path)))
	return s.add(top, load.LicenceNames...)
}

// addModuleFile adds a go.mod or a go.work, with the files that go with it and the go.mod of each folder that it names.
// It makes their paths relative, or a copy of the sources would lead back to the originals.
func (s sources) addModuleFile(file string) error {
	name, err := snapshot.Name(s.Dir, file)
	if _, known := s.files[name]; known || err != nil {
		return err
	}
	dir, base := filepath.Split(file)
	if err := s.add(dir, base, strings.TrimSuffix(base, ".mod")+".sum", "vendor/modules.txt"); err != nil || s.files[name] == nil {
		return err
	}
	syntax, folders, err := parseModuleFile(file, s.files[name])
	if err != nil {
		return err
	}
	for _, named := range folders {
		folder, line := named.path, named.line
		if filepath.IsAbs(folder) {
			relative, err := snapshot.Name(dir, folder)
			if err != nil {
				return err
			}
			line.Token[len(line.Token)-1] = modfile.AutoQuote("./" + relative)
			s.files[name] = modfile.Format(syntax)
		} else {
			folder = filepath.Join(dir, folder)
		}
		if err := s.addModuleFile(filepath.Join(folder, "go.mod")); err != nil {
			return err
		}
	}
	return nil
}

// A moduleFolder is the folder of a module, as the last word of a line names it.
type moduleFolder struct {
	path string
	line *modfile.Line
}

func parseModuleFile(file string, data []byte) (syntax *modfile.FileSyntax, folders []moduleFolder, err error) {
	var replaces []*modfile.Replace
	if filepath.Base(file) == "go.mod" {
		mod, err := modfile.Parse(file, data, nil)
		if err != nil {
			return nil, nil, err
		}
		syntax, replaces = mod.Syntax, mod.Replace
	} else {
		work, err := modfile.ParseWork(file, data, nil)
		if err != nil {
			return nil, nil, err
		}
		syntax, replaces = work.Syntax, work.Replace
		for _, use := range work.Use {
			folders = append(folders, moduleFolder{use.Path, use.Syntax})
		}
	}
	for _, r := range replaces {
		if r.New.Version == "" {
			folders = append(folders, moduleFolder{r.New.Path, r.Syntax})
		}
	}
	return syntax, folders, nil
}
