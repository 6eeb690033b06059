package load

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"quench/internal/files/atomicfile"
)

// archives implements [stdlib.Compiler].
//
// To find the standard library's archives in its build cache, the go command hashes all of their
// source, which would be a third of the time that packing takes. A release's source never changes, so
// its answers are remembered in the user's cache folder.
func (t *goTool) archives(arch string, paths []string) (map[string]string, error) {
	memo := t.memoFile(arch)
	known := readMemo(memo)
	if !slices.ContainsFunc(paths, func(path string) bool { return known[path] == "" }) {
		return known, nil
	}

	config := t.config
	config.Mode = packages.NeedName | packages.NeedFiles | packages.NeedImports | packages.NeedDeps |
		packages.NeedModule | packages.NeedExportFile
	config.Env = append(slices.Clip(config.Env), "GOARCH="+arch)
	if t.system != runtime.GOOS || arch != runtime.GOARCH {
		config.Env = append(config.Env, "CGO_ENABLED=0") // the user's C compiler is for this machine
	}
	roots, err := packages.Load(&config, paths...)
	if err != nil {
		return nil, goError(err)
	}
	own, before := map[string]string{}, maps.Clone(known)
	for pkg := range packages.Postorder(roots) {
		switch {
		case len(pkg.Errors) > 0:
			return nil, errors.New(pkg.Errors[0].Msg)
		case !t.isStandard(pkg):
			own[pkg.PkgPath] = pkg.ExportFile
		case pkg.ExportFile != "":
			known[pkg.PkgPath] = pkg.ExportFile
		}
	}
	if data, err := json.Marshal(known); err == nil && memo != "" && !maps.Equal(known, before) {
		_ = atomicfile.Write(memo, data) // without it, the next run is merely slower
	}
	maps.Copy(known, own)
	return known, nil
}

// memoFile returns where to remember the archives of this Go with these settings, or "" for nowhere.
func (t *goTool) memoFile(arch string) string {
	dir, err := os.UserCacheDir()
	if err != nil || strings.Contains(t.GOVERSION, "devel") {
		return ""
	}
	env := t.goEnv
	env.GOMOD, env.GOWORK = "", ""
	key := sha256.Sum256(fmt.Appendf(nil, "%q %q %q %q", env, t.system, arch, t.config.BuildFlags))
	return filepath.Join(dir, "quench", fmt.Sprintf("archives-v1-%x.json", key[:12]))
}

// readMemo returns the remembered archives that the build cache still has.
func readMemo(name string) map[string]string {
	var known map[string]string
	if data, err := os.ReadFile(name); err != nil || json.Unmarshal(data, &known) != nil || known == nil {
		return map[string]string{}
	}
	maps.DeleteFunc(known, func(_, archive string) bool {
		_, err := os.Stat(archive)
		return err != nil
	})
	return known
}
