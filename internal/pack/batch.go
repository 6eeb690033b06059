package pack

import (
	"context"

	"quench/internal/pack/deadbranch"
	"quench/internal/pack/load"
	"quench/internal/pack/polyfill"
	"quench/internal/pack/program"
)

// A Batch packs the main packages that one pattern names, and loads what they share only once. Each
// comes out as it would from [Pack]. It is not safe for concurrent use.
type Batch struct {
	*load.Listing
	config     load.Config
	eliminator *deadbranch.Eliminator
	polyfills  polyfill.Cache
}

// Open finds the main packages that pattern names, as [load.List] does. Of the options, it heeds those
// that decide which files make up a program: Dir, Tags, System and Keep.
func Open(ctx context.Context, pattern string, opt Options) (*Batch, error) {
	config := load.Config{Dir: opt.Dir, Tags: opt.Tags, Overlay: opt.overlay, System: opt.System, Keep: opt.Keep}
	listing, err := load.List(ctx, pattern, config)
	if err != nil {
		return nil, err
	}
	return &Batch{Listing: listing, config: config, eliminator: deadbranch.NewEliminator()}, nil
}

// pruned loads a program, and removes its dead branches. That is the only pass that changes the
// packages which it is given, and so the only one that must know that they are shared.
func (b *Batch) pruned(main *load.Main) (*program.Program, error) {
	prog, err := b.Program(main)
	if err != nil || b.eliminator.EliminateShared(prog) {
		return prog, err
	}
	if prog, err = b.Unshared().Program(main); err == nil {
		deadbranch.Eliminate(prog)
	}
	return prog, err
}
