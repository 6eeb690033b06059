package pack

import (
	"fmt"
	"slices"
	"sync"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/initorder"
	"quench/internal/pack/layout"
	"quench/internal/pack/lower"
	"quench/internal/pack/program"
	"quench/internal/pack/rename"
	"quench/internal/pack/treeshake"
	"quench/internal/pack/verify"
)

// A rewriter turns the live part of a program into one readable file for Go target.
type rewriter struct {
	prog   *program.Program
	live   *treeshake.Live
	steps  []*initorder.Step
	target goversion.Go
	opt    Options
}

// result keeps generic code as it is if the judge has generics, and they are enough for the program.
// Otherwise it copies that code for each instance.
func (w rewriter) result() (*Result, error) {
	copies := w.target < goversion.Generics || w.opt.Monomorphise
	result, err := w.apply(lower.Plan(w.live, w.target, copies))
	if err == nil || copies || w.target >= goversion.Own() || !lower.HasGenerics(w.live) {
		return result, err
	}
	result, copyErr := w.apply(lower.Plan(w.live, w.target, true))
	if copyErr != nil {
		return nil, copyErr
	}
	result.Warnings = append(result.Warnings, fmt.Sprintf("generic code is copied for each instance, since Go %s cannot compile it as it is", w.target))
	return result, nil
}

// apply merges the packages under the first pass, and gives each later pass the file that is there by then.
func (w rewriter) apply(passes []lower.Pass) (*Result, error) {
	result := &Result{Go: w.target.String(), prog: w.prog, live: w.live}
	var last *round
	for _, pass := range passes {
		r, err := w.after(last)
		if err != nil {
			return nil, err
		}
		warnings, err := r.run(pass, w.target)
		if err != nil {
			return nil, err
		}
		for _, warning := range warnings {
			if !slices.Contains(result.Warnings, warning) {
				result.Warnings = append(result.Warnings, warning)
			}
		}
		last = r
	}
	out := last.out
	result.readable = sync.OnceValues(func() (*codegen.Output, error) { return gofmt(out.Source) })
	if w.opt.Minify != Max {
		go result.readable() // ahead of need, as it takes as long as verifying
	}
	return result, result.verify(out, w.target)
}

// A round is one pass, from the program that it is given to the file that it leaves.
type round struct {
	draft   *codegen.Draft
	live    *treeshake.Live
	arrange func() *layout.File
	out     *codegen.Output
}

// after returns the round that follows last, or the first if that is nil.
func (w rewriter) after(last *round) (*round, error) {
	if last == nil {
		draft := codegen.NewDraft(w.prog, w.live.Decls)
		return &round{draft: draft, live: w.live, arrange: func() *layout.File { return layout.Arrange(draft, w.live, w.steps, w.target) }}, nil
	}
	prog, err := verify.Interim(w.prog, last.out)
	if err == nil && last.draft.Prog != w.prog {
		err = initorder.Unchanged(last.draft.Prog, prog)
	}
	if err != nil {
		return nil, err
	}
	live, err := treeshake.Everything(prog)
	if err != nil {
		return nil, err
	}
	draft := codegen.NewDraft(prog, live.Decls)
	draft.Follow(last.draft)
	return &round{draft: draft, live: live, arrange: func() *layout.File { return layout.Again(draft, live) }}, nil
}

func (r *round) run(pass lower.Pass, target goversion.Go) (warnings []string, err error) {
	if err := pass(r.draft, r.live, target); err != nil {
		return nil, err
	}
	file := r.arrange()
	if warnings, err = rename.Readable(r.draft, r.live); err != nil {
		return nil, err
	}
	r.out = file.Print()
	return warnings, nil
}
