// Package pack turns a Go program of many packages into one source file that a contest's judge accepts.
//
// The packed file behaves as the program does, on every release of Go from the chosen one on, or else
// [Pack] refuses and names the place and the reason. One file cannot avoid these exceptions:
//
//   - Every type is in package main, which %T and reflection show. Of two types with one name, one is
//     renamed, with a warning if the program may notice.
//   - Stack traces, runtime.Caller and the text of an uncaught panic show the packed file's lines and names.
//   - The standard library and the runtime are those of the judge's Go.
package pack

import (
	"cmp"
	"context"
	"fmt"

	"quench/internal/pack/codegen"
	"quench/internal/pack/deadbranch"
	"quench/internal/pack/goversion"
	"quench/internal/pack/initorder"
	"quench/internal/pack/load"
	"quench/internal/pack/polyfill"
	"quench/internal/pack/program"
	"quench/internal/pack/sourcemap"
	"quench/internal/pack/treeshake"
	"quench/internal/pack/verify"
	"quench/internal/settings/contest"
)

// Options say what to pack for. The zero value packs readably, for the main module's Go.
type Options struct {
	Dir       string   // the folder from which the package is named; default: the current one
	Tags      []string // build tags
	Go        string   // the oldest Go that must compile the result, such as "1.12"
	Also32Bit bool     // the result must also compile where an int has 32 bits
	System    string   // the judge's GOOS; default: linux
	Keep      []string // modules that the judge has installed, which stay imports
	Limit     contest.Limit
	Minify    Minify
	// Monomorphise copies generic code for each instance even if the judge has generics.
	Monomorphise bool
	// Output is the absolute path that the result is meant for, if any. Pack does not write it, but
	// refuses if it is one of the program's own files.
	Output string

	overlay map[string][]byte
}

// A Result is a packed program.
type Result struct {
	Source       []byte
	Go           string // the oldest Go that compiles it
	Step         Step   // how far it was shrunk
	ReadableSize int    // before shrinking, in the limit's unit; 0 if that was not tried
	Warnings     []string

	prog     *program.Program
	live     *treeshake.Live
	packed   *verify.Packed // the readable file, before formatting
	readable func() (*codegen.Output, error)
	traceMap func() *sourcemap.Map // of Source
}

// Pack returns the program rooted at pattern as one source file. The pattern is the folder, import
// path or file of a main package. If the file cannot be made to fit, the error is a [*TooLargeError].
func Pack(ctx context.Context, pattern string, opt Options) (*Result, error) {
	target, err := opt.target()
	if err != nil {
		return nil, err
	}
	cfg := load.Config{Dir: opt.Dir, Tags: opt.Tags, Overlay: opt.overlay, Output: opt.Output, Go: target, System: opt.System, Keep: opt.Keep}
	result, err := merge(ctx, pattern, cfg, opt)
	if err != nil {
		// A library may have other files for an old Go, which its build constraints choose.
		cfg.Older = true
		if older, olderErr := merge(ctx, pattern, cfg, opt); olderErr == nil {
			result, err = older, nil
			result.Warnings = append(result.Warnings, fmt.Sprintf(
				"the files that this Go builds are too new, so those that build constraints choose for Go %s are packed", result.Go))
		}
	}
	if err == nil && opt.Also32Bit {
		err = result.packed.For32Bit()
	}
	if err == nil {
		err = result.fit(opt.Limit, opt.Minify)
	}
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	result.Warnings = append(result.Warnings, result.idleKeeps(opt.Keep)...)
	return result, nil
}

// merge makes the readable file for cfg.Go, or if that is 0, for the main module's.
func merge(ctx context.Context, pattern string, cfg load.Config, opt Options) (*Result, error) {
	prog, err := load.Program(ctx, pattern, cfg)
	if err != nil {
		return nil, err
	}
	target := cmp.Or(cfg.Go, max(prog.Go, goversion.Aliases))
	deadbranch.Eliminate(prog)
	live, err := treeshake.Reachable(prog)
	if err != nil {
		return nil, err
	}
	if prog, live, err = polyfill.For(prog, live, polyfill.Judge{Go: target, Also32Bit: opt.Also32Bit}); err != nil {
		return nil, err
	}
	if err := load.Packable(prog, live.Decls); err != nil {
		return nil, err
	}
	steps, err := initorder.ForInit(prog, live, target)
	if err != nil {
		return nil, err
	}
	return rewriter{prog, live, steps, target, opt}.result()
}

// Validate reports a fault in the options themselves.
func (opt Options) Validate() error {
	_, err := opt.target()
	return err
}

// target returns the oldest Go that must compile the result, or 0 if that is left to the program.
func (opt Options) target() (goversion.Go, error) {
	if opt.Go == "" {
		return 0, nil
	}
	target, err := goversion.Parse(opt.Go)
	if err == nil && target < goversion.Aliases {
		err = fmt.Errorf("the oldest Go that can be packed for is %s, not %s", goversion.Aliases, target)
	}
	return target, err
}

// verify checks that the judge can compile the readable file.
func (r *Result) verify(out *codegen.Output, target goversion.Go) (err error) {
	if r.packed, err = verify.Output(r.prog, out, target); err != nil {
		return err
	}
	return r.packed.API()
}
