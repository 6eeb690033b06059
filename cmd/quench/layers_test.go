package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A listedPackage is what go list says of one package.
type listedPackage struct {
	ImportPath string
	Imports    []string
	Deps       []string
}

func listPackages(t *testing.T) []listedPackage {
	t.Helper()
	out, err := exec.Command("go", "list", "-json=ImportPath,Imports,Deps", "quench/...").Output()
	if err != nil {
		t.Fatalf("go list: %v", err)
	}
	var packages []listedPackage
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var p listedPackage
		if err := decoder.Decode(&p); err != nil {
			t.Fatal(err)
		}
		packages = append(packages, p)
	}
	return packages
}

// layers gives the row of each folder in the table of layers, by the folder's import path.
type layers map[string]int

func readLayers(t *testing.T) layers {
	t.Helper()
	doc, err := os.ReadFile("../../docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	_, section, _ := strings.Cut(string(doc), "## Layers")
	section, _, _ = strings.Cut(section, "\n## ")
	rows := make(layers)
	for row, cell := range regexp.MustCompile("(?m)^\\| `[^|]*").FindAllString(section, -1) {
		for _, folder := range regexp.MustCompile("`([^`]+)/`").FindAllStringSubmatch(cell, -1) {
			rows["quench/"+folder[1]] = row
		}
	}
	return rows
}

// folderOf returns the innermost folder of the table that holds a package, or "".
func (l layers) folderOf(pkg string) (innermost string) {
	for folder := range l {
		if strings.HasPrefix(pkg+"/", folder+"/") && len(folder) > len(innermost) {
			innermost = folder
		}
	}
	return innermost
}

// TestLayers holds the imports to the order of the table in docs/architecture.md.
func TestLayers(t *testing.T) {
	rows := readLayers(t)
	rows["quench"] = rows["quench/pkg"] // library.go embeds the library's files
	used := make(map[string]bool)
	for _, p := range listPackages(t) {
		folder := rows.folderOf(p.ImportPath)
		if folder == "quench" && p.ImportPath != folder {
			t.Errorf("%s is in no layer; add its folder to docs/architecture.md", p.ImportPath)
			continue
		}
		used[folder] = true
		for _, imported := range p.Imports {
			if other := rows.folderOf(imported); rows[other] > rows[folder] {
				t.Errorf("%s imports %s, whose layer comes later", p.ImportPath, imported)
			}
		}
	}
	for folder := range rows {
		if !used[folder] {
			t.Errorf("docs/architecture.md lists %s, which holds no package", folder)
		}
	}
}

// TestPrinciples checks what docs/architecture.md says of imports, besides their order.
func TestPrinciples(t *testing.T) {
	const otherModule = `^[^/]*\.`
	rules := []struct{ packages, forbidden string }{
		{`^quench/(pkg/.*|tuned|cmd/solver)$`, otherModule + `|^quench/internal/`},
		{`^quench/cmd/pack$`, `^net/http|^crypto/tls|^database/|sqlite|gonum|nats|scluster`},
		{`^quench/internal/command/scaffold$`, `^database/|sqlite|nats|scluster`},
	}
	mayKnowSCLUSTER := regexp.MustCompile(`^quench/(pkg/|cmd/solver$|internal/problem/scluster$|internal/dev/)`)
	for _, p := range listPackages(t) {
		for _, rule := range rules {
			at := slices.IndexFunc(p.Deps, regexp.MustCompile(rule.forbidden).MatchString)
			if at >= 0 && regexp.MustCompile(rule.packages).MatchString(p.ImportPath) {
				t.Errorf("%s depends on %s", p.ImportPath, p.Deps[at])
			}
		}
		if slices.Contains(p.Imports, "quench/pkg/scluster") && !mayKnowSCLUSTER.MatchString(p.ImportPath) {
			t.Errorf("%s imports SCLUSTER; go through the problem's interface", p.ImportPath)
		}
	}
}
