package remote

import (
	"context"
	"errors"
	"os"

	"quench/internal/runner/build"
)

// artifacts are the files that a worker of one platform needs. All but the solver may be nil.
type artifacts struct {
	solver, rival, tester []byte
}

// uploadArtifacts builds a platform's artifacts, once, and returns the grant that names them. It checks the
// stores and their contents for every lease, because a cluster may have restarted and lost them.
func (c *Coordinator) uploadArtifacts(platform build.Platform) (grant, error) {
	c.artifactsMu.Lock()
	defer c.artifactsMu.Unlock()
	files, ok := c.artifacts[platform]
	if !ok {
		var err error
		if files, err = c.task.buildArtifacts(c.ctx, platform); err != nil {
			return grant{Rejection: err.Error()}, err
		}
		c.artifacts[platform] = files
	}
	g, err := c.upload(files)
	if errors.Is(err, errStorageFull) && !c.uploaded && c.transport.purgeObjects(c.ctx) == nil { // of earlier commands' files
		g, err = c.upload(files)
	}
	c.uploaded = c.uploaded || err == nil
	return g, err
}

func (c *Coordinator) upload(files artifacts) (grant, error) {
	_, err := c.transport.makeStores(c.ctx)
	upload := func(data []byte) (name digest) {
		if err == nil && data != nil {
			name, err = c.transport.upload(c.ctx, data)
		}
		return name
	}
	g := grant{Solver: upload(files.solver), Rival: upload(files.rival), Tester: upload(files.tester)}
	return g, err
}

func (t Task) buildArtifacts(ctx context.Context, platform build.Platform) (files artifacts, err error) {
	read := func(program build.Program, err error) ([]byte, error) {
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
		files.rival, err = read(t.Rival(ctx, platform))
	}
	if err == nil {
		files.solver, err = read(t.Build(ctx, platform))
	}
	return files, err
}
