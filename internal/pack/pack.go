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
	"slices"
	"sync"

	"quench/internal/pack/codegen"
	"quench/internal/pack/deadbranch"
	"quench/internal/pack/dense"
	"quench/internal/pack/godebug"
	"quench/internal/pack/goversion"
	"quench/internal/pack/initorder"
	"quench/internal/pack/load"
	"quench/internal/pack/lower"
	"quench/internal/pack/polyfill"
	"quench/internal/pack/program"
	"quench/internal/pack/sourcemap"
	"quench/internal/pack/stdview"
	"quench/internal/pack/treeshake"
	"quench/internal/pack/verify"
)

// A Result is a packed program.
type Result struct {
	Source       []byte
	Go           string // the oldest Go that compiles it
	Step         Step   // how far it was shrunk
	Dense        bool   // whether embedded files are encoded
	ReadableSize int    // before shrinking, in the limit's unit; 0 if that was not tried
	Warnings     []string

	prog      *program.Program
	live      *treeshake.Live
	packed    *verify.Packed // the readable file, before formatting
	readable  func() (*codegen.Output, error)
	denser    func() (*Result, error) // the program with its embedded files encoded, or this one if that gains nothing; nil if Dense
	sourceMap func() *sourcemap.Map   // of Source
}

// Pack returns the program rooted at pattern as one source file. The pattern is the folder, import
// path or file of a main package. If the file cannot be made to fit, the error is a [*TooLargeError].
func Pack(ctx context.Context, pattern string, opt Options) (*Result, error) {
	batch, err := Open(ctx, pattern, opt)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	main, err := batch.Only()
	if err != nil {
		return nil, err
	}
	return batch.Pack(ctx, main, opt)
}

// Pack is [Pack] for one of the batch's main packages. It may be called again with other options, but
// those that [Open] heeds stay as they were.
func (b *Batch) Pack(ctx context.Context, main *load.Main, opt Options) (*Result, error) {
	target, err := opt.target()
	if err == nil && opt.Output != "" && !opt.Force {
		err = b.CheckOutput(main, opt.Output)
	}
	if err != nil {
		return nil, err
	}
	prog, err := b.pruned(main)
	if err == nil && opt.Also32Bit && b.ChoosesByArchitecture(main) {
		err = checkWordSize(ctx, main, b.config)
	}
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	target = cmp.Or(target, max(prog.Go, goversion.Aliases))
	result, err := runPasses(prog, &b.polyfills, target, opt)
	if program.IsTooNew(err) {
		result, err = b.retryWithOlderFiles(ctx, main, target, opt, err)
	}
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	return result, nil
}

// runPasses takes a program without dead branches through every later pass of the packer, in order.
func runPasses(prog *program.Program, polyfills *polyfill.Cache, target goversion.Go, opt Options) (*Result, error) {
	live, err := treeshake.Reachable(prog)
	if err != nil {
		return nil, err
	}
	return keepingTies(prog, live, polyfill.Judge{Go: target, Also32Bit: opt.Also32Bit}, func(judge polyfill.Judge) (*Result, error) {
		return packLive(prog, live, polyfills, judge, opt)
	})
}

// packLive runs the passes that follow tree shaking.
func packLive(prog *program.Program, live *treeshake.Live, polyfills *polyfill.Cache, judge polyfill.Judge, opt Options) (*Result, error) {
	target := judge.Go
	prog, live, err := polyfills.For(prog, live, judge)
	if err != nil {
		return nil, err
	}
	if err := stdview.Check(prog, live, target); err != nil {
		return nil, err
	}
	if err := load.Packable(prog, live.Decls); err != nil {
		return nil, err
	}
	source := liveProgram{prog: prog, live: live, target: target}
	if source.debug, err = godebug.For(prog, live, target); err != nil {
		return nil, err
	}
	result, err := mergeLive(source, opt)
	if err != nil {
		return nil, err
	}
	result.denser = func() (*Result, error) {
		if source.dense = dense.Choose(live.Decls, opt.Limit); source.dense == nil {
			return result, nil
		}
		return mergeLive(source, opt)
	}
	fitted, err := result.fit(opt.Limit, opt.Minify)
	if err != nil {
		return nil, err
	}
	fitted.warn(fitted.unusedKeeps(opt.Keep)...)
	return fitted, nil
}

// mergeLive returns the program as one readable file that the judge can compile.
func mergeLive(source liveProgram, opt Options) (*Result, error) {
	live, target := source.live, source.target
	var err error
	if source.steps, err = initorder.Steps(source.prog, live, target, source.dense != nil); err != nil {
		return nil, err
	}

	// Generic code stays as it is if the judge's generics are enough for it. The first two releases with
	// generics miscompile them in too many ways to list, some of them silently.
	monomorphise := opt.Monomorphise || target < goversion.UnifiedIR
	result, err := lowerAndVerify(source, lower.Plan(live, target, monomorphise), opt.Minify)
	if program.IsTooNew(err) && !monomorphise && lower.HasGenerics(live) {
		if result, err = lowerAndVerify(source, lower.Plan(live, target, true), opt.Minify); err == nil {
			result.warn(fmt.Sprintf("generic code is monomorphised, since Go %s cannot compile it as it is", target))
		}
	}
	if err == nil && opt.Also32Bit {
		err = result.packed.For32Bit()
	}
	return result, err
}

// lowerAndVerify runs the lowering loop, and checks that the judge can compile the file that it leaves.
// The first pass edits the program's packages, which are then printed as one file. Each later pass
// edits the file from the pass before, type-checked again.
func lowerAndVerify(source liveProgram, passes []lower.Pass, mode Minify) (*Result, error) {
	result := &Result{Go: source.target.String(), Dense: source.dense != nil, prog: source.prog, live: source.live}
	var file *mergedFile
	for _, pass := range passes {
		next, err := source.draftAfter(file)
		if err != nil {
			return nil, err
		}
		if err := pass(next.draft, next.live, source.target); err != nil {
			return nil, err
		}
		warnings, err := next.print()
		if err != nil {
			return nil, err
		}
		result.warn(warnings...)
		file = next
	}

	result.readable = sync.OnceValues(func() (*codegen.Output, error) { return gofmt(file.out.Source) })
	if mode != Max {
		go result.readable() // formatting takes as long as verifying, so they run side by side
	}
	var err error
	if result.packed, err = verify.Output(source.prog, file.out, source.target); err != nil {
		return nil, err
	}
	return result, result.packed.API()
}

// retryWithOlderFiles packs the files that build constraints such as !go1.21 choose for the judge's Go.
// It returns tooNew, the refusal of the current files, if there are no older ones that the judge can take.
func (b *Batch) retryWithOlderFiles(ctx context.Context, main *load.Main, target goversion.Go, opt Options, tooNew error) (*Result, error) {
	cfg := b.config
	cfg.Older, cfg.Go = true, target
	prog, err := load.Program(ctx, main.Pattern, cfg)
	if err != nil {
		return nil, tooNew
	}
	deadbranch.Eliminate(prog)
	note := fmt.Sprintf("the files that this Go builds are too new, so those that build constraints choose for Go %s are packed", target)
	result, err := runPasses(prog, new(polyfill.Cache), target, opt)
	if err == nil && opt.Also32Bit {
		err = checkWordSize(ctx, main, cfg)
	}
	if program.IsTooNew(err) {
		return nil, tooNew
	} else if err != nil {
		return nil, fmt.Errorf("%s:\n%w", note, err)
	}
	result.warn(note)
	return result, nil
}

// warn adds the warnings that the result does not have yet.
func (r *Result) warn(warnings ...string) {
	for _, warning := range warnings {
		if !slices.Contains(r.Warnings, warning) {
			r.Warnings = append(r.Warnings, warning)
		}
	}
}
