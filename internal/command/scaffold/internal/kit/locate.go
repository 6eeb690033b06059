package kit

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"quench/internal/files/textfile"
	"quench/internal/runner/process"
)

// The names that tools go by, the likeliest first.
var (
	generators = []string{"gen", "generator"}
	scorers    = []string{"vis", "score", "visualizer", "scorer"}
	testers    = []string{"tester"}
	toolNames  = slices.Concat(generators, scorers, testers)
)

// A candidate is a folder of a download that holds tools.
type candidate struct {
	dir   string
	form  form
	tools map[string]string // as in Kit, named from dir
}

// locate narrows a download to its kit. Sources come before ready programs, unless there is no cargo to build them.
func (k *Kit) locate(all files) error {
	crates, jars := findCrates(all), findJars(all)
	ready, foreign := findPrograms(all)
	var found []candidate
	switch {
	case len(crates) > 0 && (len(ready) == 0 || process.Installed("cargo", ".") == nil):
		found = crates
	case len(ready) > 0:
		found = ready
	case len(jars) > 0:
		found = jars
	case foreign != nil:
		return foreign
	default:
		return errors.New("it holds no tester.jar, and no gen, vis or tester as Rust sources or ready programs; " +
			"for other tools, leave out --kit and name them in contest.toml")
	}
	chosen, err := shallowest(found)
	if err != nil {
		return err
	}
	k.files, k.form, k.tools = all.below(chosen.dir), chosen.form, chosen.tools
	if k.form == sources {
		maps.DeleteFunc(k.files, func(name string, _ file) bool { return strings.HasPrefix(name, "target/") })
	}
	return k.files.checkSize()
}

func shallowest(found []candidate) (candidate, error) {
	depth := func(c candidate) int { return strings.Count(path.Join(c.dir, "x"), "/") }
	slices.SortFunc(found, func(a, b candidate) int { return cmp.Or(depth(a)-depth(b), strings.Compare(a.dir, b.dir)) })
	if len(found) > 1 && depth(found[0]) == depth(found[1]) {
		name := func(c candidate) string {
			if c.form == jar {
				return path.Join(c.dir, c.tools["tester"])
			}
			return c.dir
		}
		return candidate{}, fmt.Errorf("it holds more than one kit, such as %s and %s; name the one that you mean", name(found[0]), name(found[1]))
	}
	return found[0], nil
}

func findCrates(all files) (found []candidate) {
	for manifest := range all {
		if path.Base(manifest) != "Cargo.toml" {
			continue
		}
		crate := candidate{path.Dir(manifest), sources, make(map[string]string)}
		for _, name := range toolNames {
			for _, source := range []string{"src/bin/" + name + ".rs", "src/bin/" + name + "/main.rs"} {
				if _, ok := all[path.Join(crate.dir, source)]; ok {
					crate.tools[name] = source
				}
			}
		}
		// A manifest that cannot be read declares nothing, and cargo will say what is wrong with it.
		var declared struct{ Bin []struct{ Name, Path string } }
		_ = toml.Unmarshal(textfile.Decode(all.start(manifest, 1<<20)), &declared)
		for _, bin := range declared.Bin {
			if slices.Contains(toolNames, bin.Name) {
				crate.tools[bin.Name] = cmp.Or(bin.Path, crate.tools[bin.Name])
			}
		}
		if len(crate.tools) > 0 {
			found = append(found, crate)
		}
	}
	return found
}

// programFolder matches the end of a path that leads from a kit's folder to its programs.
var programFolder = regexp.MustCompile(`(^|/)(bin|target/([^/]+/)?release)$`)

// findPrograms returns the folders whose programs suit this machine. Foreign tells of any that do not.
func findPrograms(all files) (found []candidate, foreign error) {
	byFolder := make(map[string]candidate)
	for _, name := range all.names() {
		tool := strings.TrimSuffix(path.Base(name), path.Ext(name))
		if !slices.Contains(toolNames, tool) {
			continue
		}
		switch system, runs := systemOf(all.start(name, 8)); {
		case runs:
			dir := path.Clean(programFolder.ReplaceAllString(path.Dir(name), ""))
			if byFolder[dir].tools == nil {
				byFolder[dir] = candidate{dir, programs, make(map[string]string)}
			}
			byFolder[dir].tools[tool] = strings.TrimPrefix(name, dir+"/")
		case system != "":
			foreign = fmt.Errorf("%s is a program for %s, which cannot run here; download the contest's other zip, with the Rust sources", name, system)
		}
	}
	return slices.Collect(maps.Values(byFolder)), foreign
}

var script = regexp.MustCompile(`^#! ?/`) // and not Rust's #![allow]

// systemOf tells from its first bytes what a program is for, and whether that is this machine's system.
func systemOf(start []byte) (system string, runs bool) {
	has := func(magic string) bool { return bytes.HasPrefix(start, []byte(magic)) }
	switch goos := runtime.GOOS; {
	case has("MZ"):
		return "Windows", goos == "windows"
	case has("\xcf\xfa\xed\xfe"), has("\xca\xfe\xba\xbe\x00\x00\x00\x02"): // for one processor, and for two
		return "macOS", goos == "darwin"
	case has("\x7fELF"):
		return "Linux", goos != "windows" && goos != "darwin"
	case script.Match(start):
		return "Unix", goos != "windows"
	}
	return "", false
}

// findJars returns the jars that are named as testers, or else all.
func findJars(all files) []candidate {
	var named, others []candidate
	for name := range all {
		c := candidate{path.Dir(name), jar, map[string]string{"tester": path.Base(name)}}
		switch base := strings.ToLower(path.Base(name)); {
		case path.Ext(base) != ".jar":
		case strings.Contains(base, "tester"):
			named = append(named, c)
		default:
			others = append(others, c)
		}
	}
	if len(named) > 0 {
		return named
	}
	return others
}
