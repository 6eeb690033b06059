package footprint

import (
	"bytes"
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"quench/internal/files/textfile"
)

// maxScript is the size above which a file is taken for data or a program.
const maxScript = 1 << 20

var (
	scriptName = regexp.MustCompile(`(?i)\.(sh|bash|zsh|py|rb|pl|pm|php|lua|[cm]?js|ts|jl|r|awk|ps1|bat|cmd|mk|c|cc|cpp|h|hpp|rs|java)$|^(gnu)?makefile$`)
	// scratch matches the names of tests, answers, notes, pictures and solvers. Scripts name them in their usage or write them.
	scratch = regexp.MustCompile(`(?i)^(in|out|input|output|tmp|temp|seeds)s?(\.\w+)?$|^(solver|solution)(\.exe)?$|\.(in|out|log|tmp|md|html|svg|png|go)$`)
	comment = regexp.MustCompile(`(?m)(^|\s)(#(\s|$)|//).*`)
	// written captures a name that a script writes to: after > or -o, or opened with "w" or "a".
	written = regexp.MustCompile(`(?:(?:^|[^-=<])>>?|\s-o\s|\btee(?: -a)? )\s*["']?([\pL\pN_./+@${}-]+)|(?:["']([^"'\n]+)["']|(\w+)),\s*(?:mode=)?["'][wax][b+t]*["']`)
	// assigned captures a variable and the name that it is set to.
	assigned = regexp.MustCompile(`(?m)\b(\w+) ?= ?["']?([\pL\pN_./+@-]+)["']?[ \t]*(?:;|$)`)
	word     = regexp.MustCompile(`[\pL\pN_./\\+@-]+`)
	quoted   = regexp.MustCompile(`"[^"\n]* [^"\n]*"|'[^'\n]* [^'\n]*'`)
	// imports matches the lines in which a word may be a module.
	imports = regexp.MustCompile(`\b(import|require(_relative)?|include|use|mod|source|python[\d.]*|pypy[\d.]*|node)\b`)
)

// follow takes in what a script names.
func (s *survey) follow(path string) {
	if s.found[path].Size() > maxScript {
		return
	}
	text, err := os.ReadFile(path)
	if err != nil || bytes.IndexByte(text, 0) >= 0 || !scriptName.MatchString(filepath.Base(path)) && !bytes.HasPrefix(text, []byte("#!")) {
		return
	}
	s.script(comment.ReplaceAllString(string(text), ""), filepath.Dir(path), filepath.Ext(path))
}

// script takes in what a text names, from the root, from its own folder, or from one that it goes to.
func (s *survey) script(text, dir, ext string) {
	bases := slices.Compact([]string{s.root, dir})
	words := word.FindAllString(text, -1)
	for i := 1; i < len(words); i++ {
		if slices.Contains([]string{"cd", "pushd", "chdir", "-C", "-cp", "-classpath"}, words[i-1]) || filepath.Base(words[i]) == "Cargo.toml" {
			bases = s.withFolder(bases, strings.TrimSuffix(words[i], "Cargo.toml"))
		}
	}
	for _, name := range outputs(text) {
		for _, base := range bases {
			if path := resolve(base, name); !scriptName.MatchString(filepath.Base(path)) {
				s.foreign[path] = true
			}
		}
	}
	for line := range strings.Lines(text) {
		if s.ctx.Err() != nil {
			return
		}
		words := word.FindAllString(line, -1)
		for _, name := range slices.Concat(words, quoted.FindAllString(line, -1)) {
			if name = strings.Trim(name, `"'`); !s.namesake(line, name) {
				s.named(bases, name)
			}
		}
		if imports.MatchString(line) {
			s.modules(bases, words, ext)
		}
		for i, name := range words {
			s.builder(bases, filepath.Base(name), words[i+1:])
		}
	}
}

// outputs returns the names that a script writes to, outright or through a variable.
func outputs(text string) []string {
	values := make(map[string]string)
	for _, match := range assigned.FindAllStringSubmatch(text, -1) {
		values[match[1]] = match[2]
	}
	var names []string
	for _, match := range written.FindAllStringSubmatch(text, -1) {
		names = append(names, os.Expand(match[1], func(name string) string { return cmp.Or(values[name], ".") })+match[2]+values[match[3]])
	}
	return names
}

func (s *survey) withFolder(bases []string, name string) []string {
	for _, path := range places(bases, name) {
		if info, err := os.Stat(path); err == nil && info.IsDir() && !slices.Contains(bases, path) && path != filepath.Dir(path) {
			bases = append(bases, path)
		}
	}
	return bases
}

// places returns where a name may lead. It may be what is left of "$dir/lib.sh" or "$(dirname $0)/lib.sh".
func places(bases []string, name string) []string {
	var paths []string
	_, tail, _ := strings.Cut(name, "/")
	for _, base := range bases {
		if paths = append(paths, resolve(base, name)); tail != "" && !strings.HasPrefix(name, ".") {
			paths = append(paths, resolve(base, tail))
		}
	}
	return paths
}

// namesake reports whether a bare word of a line only happens to be the name of a program in the root,
// as a variable may be that of the solver that the user has built there.
func (s *survey) namesake(line, word string) bool {
	if strings.ContainsAny(word, `./\`) || strings.Contains(line, `"`+word+`"`) || strings.Contains(line, `'`+word+`'`) {
		return false
	}
	return bytes.IndexByte(textfile.Opening(resolve(s.root, word)), 0) >= 0
}

func (s *survey) named(bases []string, name string) {
	if base := filepath.Base(name); scratch.MatchString(base) && base != "a.out" || base == "go.mod" || base == "Cargo.lock" {
		return
	}
	for _, path := range places(bases, name) {
		s.file(path)
	}
}

// modules takes in the files that words would name as modules: "tools.rules" as tools/rules.py, say.
func (s *survey) modules(bases, words []string, ext string) {
	for i, name := range words {
		names := []string{name, strings.ReplaceAll(strings.TrimLeft(name, "."), ".", "/")}
		if i >= 3 && words[0] == "from" {
			names = append(names, strings.ReplaceAll(strings.TrimLeft(words[1]+"."+name, "."), ".", "/"))
		}
		for _, base := range bases {
			for _, name := range names {
				for _, suffix := range []string{ext, ".py", ".js", "/__init__.py", "/__main__.py"} {
					if suffix != "" && name != "" {
						s.file(resolve(base, name+suffix))
					}
				}
			}
		}
	}
}

// builder takes in the sources behind a program that builds or loads them by itself.
func (s *survey) builder(bases []string, program string, args []string) {
	for _, base := range bases {
		switch program {
		case "go":
			s.goSources(base, args)
		case "cargo":
			if s.add(filepath.Join(base, "Cargo.toml")) || s.found[filepath.Join(base, "Cargo.toml")] != nil {
				s.folder(filepath.Join(base, "src"), func(string) bool { return true })
				s.add(filepath.Join(base, "build.rs"))
			}
		case "make":
			s.file(filepath.Join(base, "Makefile"))
		case "java":
			s.classes(base, args)
		}
	}
}

// classes takes in the main class among java's arguments, and those beside it.
func (s *survey) classes(base string, args []string) {
	for _, name := range args {
		if path := resolve(base, strings.ReplaceAll(name, ".", "/")+".class"); s.add(path) {
			entries, _ := os.ReadDir(filepath.Dir(path))
			for _, entry := range entries {
				if filepath.Ext(entry.Name()) == ".class" {
					s.add(filepath.Join(filepath.Dir(path), entry.Name()))
				}
			}
		}
	}
}
