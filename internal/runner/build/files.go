package build

import (
	"context"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

// WithFiles returns the builder of the program with more files in its main package, by name. It works in dir.
func (g Go) WithFiles(ctx context.Context, dir string, files map[string][]byte) (Go, error) {
	listed := strings.HasSuffix(g.Package[0], ".go")
	folder := filepath.Dir(g.Package[0])
	if !listed {
		out, err := g.goCommand(ctx, Host(), dir, "list", "-f", "{{.Dir}}")
		if err != nil {
			return Go{}, err
		}
		folder = strings.TrimSpace(string(out))
	}
	overlay := make(map[string][]byte)
	maps.Copy(overlay, g.Overlay)
	g.Overlay, g.Package = overlay, slices.Clone(g.Package)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		path := filepath.Join(folder, name)
		if overlay[path] = files[name]; listed {
			g.Package = append(g.Package, strings.TrimSuffix(g.Package[0], filepath.Base(g.Package[0]))+name)
		}
	}
	return g, nil
}
