package language

import (
	"bytes"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"quench/internal/files/snapshot"
	"quench/internal/settings/contest"
)

// inclusion matches where C++ or Rust takes in another file. Its groups are a quoted path, a path in angle brackets, and a module.
var inclusion = regexp.MustCompile(`(?:#\s*(?:include|embed)|include(?:_str|_bytes)?!\s*\(|#\[path\s*=)\s*(?:"([^"\n]+)"|<([^>\n]+)>)|\bmod\s+(\w+)\s*;`)

// An includer finds the user's files that the build of a single source may read. It evaluates no #ifdef, so it may find
// more than the compiler does. What is named by an absolute path counts as a part of the compiler, and is not kept.
type includer struct {
	config  *contest.Config
	files   snapshot.Files
	folders []string // that the build names, as with -I

	// needs are the files that the source cannot do without, unless the judge has them: those that it
	// names itself, other than in angle brackets, and further sources that the build names.
	needs []string
}

// includes starts from the text of the project's source, and from the files that its build names.
func includes(c *contest.Config, text []byte) *includer {
	source := path.Clean(filepath.ToSlash(c.Source))
	in := &includer{config: c, files: snapshot.Files{source: text}}
	var named []string
	for _, arg := range c.Build {
		arg = buildOption.ReplaceAllString(arg, "")
		name := path.Clean(filepath.ToSlash(arg))
		if info, err := os.Stat(c.Path(name)); err != nil || arg == "" {
			continue
		} else if info.IsDir() {
			in.folders = append(in.folders, name)
		} else {
			named = append(named, name)
		}
	}
	in.needs = in.follow(source)
	for _, name := range named {
		// A binary file is a compiler or a library, and too large to keep.
		if data, err := os.ReadFile(c.Path(name)); err == nil && !bytes.Contains(data, []byte{0}) && in.add(name) && path.Ext(name) == path.Ext(source) {
			in.needs = append(in.needs, name)
		}
	}
	slices.Sort(in.needs)
	in.needs = slices.Compact(in.needs)
	return in
}

// buildOption matches what may stand before a path in one argument of a compiler.
var buildOption = regexp.MustCompile(`^(?:-I|/I|-iquote|-isystem|@)`)

// add keeps a file and all that it includes, and reports whether there is such a file.
func (in *includer) add(name string) bool {
	if _, kept := in.files[name]; kept {
		return true
	} else if filepath.IsAbs(name) {
		_, err := os.Stat(name)
		return err == nil
	} else if in.files.Add(in.config.Root, in.config.Path(name)) != nil {
		return false
	}
	in.follow(name)
	return true
}

// follow adds what a kept file includes. It returns those that are not named in angle brackets.
func (in *includer) follow(name string) (own []string) {
	folder := path.Dir(name)
	for _, m := range inclusion.FindAllStringSubmatch(string(in.files[name]), -1) {
		quoted, bracketed, module := m[1], m[2], m[3]
		names, folders := []string{quoted}, append([]string{folder}, in.folders...)
		if bracketed != "" {
			names, folders = []string{bracketed}, in.folders
		} else if module != "" {
			names, folders = []string{module + ".rs", module + "/mod.rs"}, []string{folder, strings.TrimSuffix(name, ".rs")}
		}
		for _, folder := range folders {
			for _, name := range names {
				if !filepath.IsAbs(name) {
					name = path.Join(folder, name)
				}
				if in.add(name) && bracketed == "" {
					own = append(own, name)
				}
			}
		}
	}
	return own
}
