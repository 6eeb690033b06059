package pack

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"quench/internal/pack/load"
	"quench/internal/pack/treeshake"
)

// checkWordSize refuses a program that uses other declarations on a 32-bit machine, because build
// constraints or the names of files choose by the architecture. One file can hold only one choice.
func checkWordSize(ctx context.Context, main *load.Main, cfg load.Config) error {
	const advice = "write one version for both, as with bits.UintSize or uint64, or pass --32bit=false"
	wide, err := usedDecls(ctx, main, cfg)
	if err != nil {
		return err
	}
	cfg.Narrow = true
	narrow, err := usedDecls(ctx, main, cfg)
	if err != nil {
		return fmt.Errorf("%w\nthe judge may have a 32-bit machine, and these are the faults of the files that are built for it; %s", err, advice)
	}
	for _, side := range []struct {
		arch       string
		own, other map[string]string
	}{{"amd64", wide, narrow}, {"386", narrow, wide}} {
		for _, place := range slices.Sorted(maps.Keys(side.own)) {
			if side.other[place] == "" {
				return fmt.Errorf("%s: the judge may have a 32-bit or a 64-bit machine, and files that are chosen by the architecture use this %s only on %s; %s",
					place, side.own[place], side.arch, advice)
			}
		}
	}
	return nil
}

// usedDecls returns the names of the declarations that the program reaches, by their places. Dead
// branches count, since a constant from a chosen file may be what rules them out.
func usedDecls(ctx context.Context, main *load.Main, cfg load.Config) (map[string]string, error) {
	prog, err := load.Program(ctx, main.Pattern, cfg)
	if err != nil {
		return nil, err
	}
	live, err := treeshake.Reachable(prog)
	if err != nil {
		return nil, err
	}
	names := map[string]string{}
	for _, decl := range live.Decls {
		names[prog.Place(decl.Objects[0].Pos())] = decl.Name()
	}
	return names, nil
}
