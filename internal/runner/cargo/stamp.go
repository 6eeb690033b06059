package cargo

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"quench/internal/files/atomicfile"
	"quench/internal/results/result"
	"quench/internal/runner/build"
)

// A stamp records a build. Its paths are relative to the crate, so that a copy of the project is checked against its own files.
type stamp struct {
	Program string
	Digests map[string]string // of the program and all that it was made from; empty for a file that is not there
}

// stampFolder is where builds are recorded, so that "cargo clean" forgets them.
func (t Target) stampFolder() string {
	return filepath.Join(t.crate, "target", "quench")
}

func (t Target) stampFile() string {
	return filepath.Join(t.stampFolder(), string(result.DigestOf(fmt.Appendf(nil, "%q %v %s", t.command, build.Host(), os.Getenv("RUSTFLAGS"))))+".json")
}

// stamped returns the program of the last build, if nothing has changed since.
func (t Target) stamped() (build.Program, bool) {
	var s stamp
	if data, err := os.ReadFile(t.stampFile()); err != nil || json.Unmarshal(data, &s) != nil || s.Digests[s.Program] == "" {
		return build.Program{}, false
	}
	for name, digest := range s.Digests {
		if digestFile(within(t.crate, name)) != digest {
			return build.Program{}, false
		}
	}
	return build.Program{Path: within(t.crate, s.Program), Hash: s.Digests[s.Program]}, true
}

// stamp records that the program at path is up to date. Where that cannot be done, cargo is asked again next time.
func (t Target) stamp(path string) (build.Program, error) {
	program := build.Program{Path: path, Hash: digestFile(path)}
	if program.Hash == "" {
		return program, fmt.Errorf("cannot read %s, which cargo has built", path)
	}
	sources := sourcesOf(path)
	if sources == nil {
		return program, nil
	}
	s := stamp{t.relative(path), make(map[string]string)}
	for _, file := range append(sources, path, "Cargo.toml", "Cargo.lock") {
		s.Digests[t.relative(file)] = digestFile(within(t.crate, file))
	}
	if data, err := json.Marshal(s); err == nil && os.MkdirAll(t.stampFolder(), 0o755) == nil {
		atomicfile.Write(t.stampFile(), data)
	}
	return program, nil
}

// relative returns a path relative to the crate, whose folder cargo may have named with its symbolic links resolved.
func (t Target) relative(path string) string {
	real, _ := filepath.EvalSymlinks(t.crate)
	for _, crate := range []string{t.crate, real} {
		if name, err := filepath.Rel(crate, path); err == nil && filepath.IsLocal(name) {
			return name
		}
	}
	if name, err := filepath.Rel(t.crate, path); err == nil && real == t.crate {
		return name
	}
	return path
}

// sourcesOf reads the dep-info file, a Makefile rule that cargo writes beside a program.
func sourcesOf(program string) []string {
	rule, _ := os.ReadFile(strings.TrimSuffix(program, ".exe") + ".d")
	_, list, _ := strings.Cut(string(rule), ": ")
	var sources []string
	for name := range strings.FieldsSeq(strings.ReplaceAll(list, `\ `, "\x00")) {
		sources = append(sources, strings.ReplaceAll(name, "\x00", " "))
	}
	return sources
}
