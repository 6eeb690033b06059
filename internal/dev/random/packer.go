package main

import (
	"bytes"
	"context"
	"fmt"
	"os/exec"
	"path"

	"quench/internal/pack"
	"quench/internal/pack/goversion"
	"quench/internal/pack/load"
)

// A packer opens the module in a folder, and returns the function that packs its programs.
type packer func(ctx context.Context, dir string) (packFunc, error)

// A packFunc packs the main package at an import path. An error is a refusal.
type packFunc func(importPath string, release goversion.Go, minify pack.Minify) ([]byte, error)

var minifyFlag = map[pack.Minify]string{pack.Off: "off", pack.Max: "max"}

// ownPacker is the packer of this source tree.
func ownPacker(ctx context.Context, dir string) (packFunc, error) {
	batch, err := pack.Open(ctx, "./...", pack.Options{Dir: dir})
	if err != nil {
		return nil, err
	}
	mains := map[string]*load.Main{}
	for _, main := range batch.Mains {
		mains[main.Path] = main
	}
	return func(importPath string, release goversion.Go, minify pack.Minify) ([]byte, error) {
		result, err := batch.Pack(ctx, mains[importPath], pack.Options{Go: release.String(), Minify: minify})
		if err != nil {
			return nil, err
		}
		return result.Source, nil
	}, nil
}

// otherPacker runs the quench at a path, such as an earlier release.
func otherPacker(quench string) packer {
	return func(ctx context.Context, dir string) (packFunc, error) {
		return func(importPath string, release goversion.Go, minify pack.Minify) ([]byte, error) {
			var stderr bytes.Buffer
			cmd := exec.CommandContext(ctx, quench, "pack", "./"+path.Base(importPath), "--go", release.String(), "--minify", minifyFlag[minify], "-o", "-")
			cmd.Dir, cmd.Stderr = dir, &stderr
			source, err := cmd.Output()
			if err != nil {
				return nil, fmt.Errorf("%w: %s", err, bytes.TrimSpace(stderr.Bytes()))
			}
			return source, nil
		}, nil
	}
}
