// Dist builds quench's release archives. Run it from the module's root, as `make dist` does.
//
//	dist [-o DIR] OS/ARCH...
//
// Each archive holds one folder with the program, built without cgo, its manual, and the licences
// of the modules linked into it. The same source and Go release give the same bytes.
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"quench/internal/files/atomicfile"
)

const program = "./cmd/quench"

func main() {
	log.SetFlags(0)
	dir := flag.String("o", "dist", "the folder to write to")
	flag.Parse()
	if err := release(*dir, flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func release(dir string, platforms []string) error {
	var sums []byte
	for _, name := range platforms {
		goos, goarch, ok := strings.Cut(name, "/")
		if !ok {
			return fmt.Errorf("%q is not a platform such as linux/amd64", name)
		}
		file, data, err := platform{goos, goarch}.archive()
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		if err := atomicfile.Write(filepath.Join(dir, file), data); err != nil {
			return err
		}
		fmt.Printf("%s  %s\n", filepath.Join(dir, file), humanize.Bytes(uint64(len(data))))
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(data), file)
	}
	return atomicfile.Write(filepath.Join(dir, "SHA256SUMS"), sums)
}

type platform struct{ os, arch string }

func (p platform) archive() (name string, data []byte, err error) {
	binary, err := p.build()
	if err != nil {
		return "", nil, err
	}
	notices, err := p.notices()
	if err != nil {
		return "", nil, err
	}
	manual, err := readAll(".", "README.md", "CHANGELOG.md", "LICENSE*", "docs/*.*")
	if err != nil {
		return "", nil, err
	}
	folder := fmt.Sprintf("quench-%s-%s", p.os, p.arch)
	files := inFolder(folder, append(manual, binary, notices))
	if p.os == "windows" {
		data, err = zipped(files)
		return folder + ".zip", data, err
	}
	data, err = tarred(files)
	return folder + ".tar.gz", data, err
}

func (p platform) build() (file, error) {
	tmp, err := os.MkdirTemp("", "quench-dist-")
	if err != nil {
		return file{}, err
	}
	defer os.RemoveAll(tmp)
	if _, err := p.goCommand("build", "-trimpath", "-ldflags=-s -w", "-o", tmp, program); err != nil {
		return file{}, err
	}
	built, err := readAll(tmp, "*") // Go has chosen whether it ends in .exe
	if err != nil {
		return file{}, err
	}
	built[0].mode = 0o755
	return built[0], nil
}

// notices gathers the licences of Go and of the linked modules, which ask to travel with the program.
func (p platform) notices() (file, error) {
	const eachModule = `{{if eq .ImportPath "runtime"}}Go	{{.Root}}` +
		`{{else if not (or .Standard .Module.Main)}}{{.Module}}	{{.Module.Dir}}{{end}}`
	list, err := p.goCommand("list", "-deps", "-f", eachModule, program)
	if err != nil {
		return file{}, err
	}
	var text []byte
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(list))) {
		module, dir, _ := strings.Cut(strings.TrimSpace(line), "\t")
		licences, err := readAll(dir, "LICEN[CS]E*", "COPYING*", "NOTICE*")
		if err != nil {
			return file{}, err
		}
		for _, licence := range licences {
			text = fmt.Appendf(text, "==== %s: %s ====\n\n%s\n", module, licence.name, licence.data)
		}
	}
	return file{"THIRD-PARTY-NOTICES.txt", 0o644, text}, nil
}

func (p platform) goCommand(args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+p.os, "GOARCH="+p.arch)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w", args[0], err)
	}
	return string(out), nil
}
