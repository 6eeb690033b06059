package remote

import (
	"context"
	"os"
	"sync"

	"quench/internal/runner/build"
)

// supplies are the files that workers need, made once for each platform.
type supplies struct {
	sync.Mutex // held while files are made and stored
	made       map[build.Platform]outfit
}

// An outfit is the files of one platform. All but the solver may be nil.
type outfit struct {
	solver, rival, tester []byte
}

// provide makes sure that the stores are there, with the files for a platform, and returns the terms that name them.
// It checks for every shift, because a cluster may have restarted and forgotten.
func (c *Coordinator) provide(platform build.Platform) (terms, error) {
	c.supplies.Lock()
	defer c.supplies.Unlock()
	files, ok := c.supplies.made[platform]
	if !ok {
		var err error
		if files, err = c.task.outfit(c.ctx, platform); err != nil {
			return terms{Refusal: err.Error()}, err
		}
		if c.supplies.made == nil {
			c.supplies.made = make(map[build.Platform]outfit)
		}
		c.supplies.made[platform] = files
	}
	_, err := c.wire.makeStores(c.ctx)
	store := func(data []byte) (name digest) {
		if err == nil && data != nil {
			name, err = c.wire.upload(c.ctx, data)
		}
		return name
	}
	t := terms{Solver: store(files.solver), Rival: store(files.rival), Tester: store(files.tester)}
	return t, err
}

func (t Task) outfit(ctx context.Context, platform build.Platform) (files outfit, err error) {
	read := func(build func(context.Context, build.Platform) (build.Program, error)) ([]byte, error) {
		program, err := build(ctx, platform)
		if err != nil {
			return nil, err
		}
		return os.ReadFile(program.Path)
	}
	// These two come first, since they may rule the platform out and spare a build.
	if t.Tester != nil {
		files.tester, err = t.Tester(ctx, platform)
	}
	if t.Rival != nil && err == nil {
		files.rival, err = read(t.Rival)
	}
	if err == nil {
		files.solver, err = read(t.Build)
	}
	return files, err
}
