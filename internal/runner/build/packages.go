package build

import (
	"bytes"
	"context"
	"encoding/json"
)

// A Package is one of a Go program's.
type Package struct {
	ImportPath, Dir string
	GoFiles         []string
}

// OwnPackages returns the program's packages that are neither standard nor of a module that it requires. It works in dir.
func (g Go) OwnPackages(ctx context.Context, dir string) ([]Package, error) {
	out, err := g.goCommand(ctx, Host(), dir, "list", "-deps", "-json=ImportPath,Dir,GoFiles,Standard,Module")
	if err != nil {
		return nil, err
	}
	var own []Package
	for list := json.NewDecoder(bytes.NewReader(out)); list.More(); {
		var pkg struct {
			Package
			Standard bool
			Module   *struct{ Main bool }
		}
		if err := list.Decode(&pkg); err != nil {
			return nil, err
		}
		if !pkg.Standard && (pkg.Module == nil || pkg.Module.Main) {
			own = append(own, pkg.Package)
		}
	}
	return own, nil
}
