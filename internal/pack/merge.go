package pack

import (
	"quench/internal/pack/codegen"
	"quench/internal/pack/dense"
	"quench/internal/pack/godebug"
	"quench/internal/pack/goversion"
	"quench/internal/pack/initorder"
	"quench/internal/pack/layout"
	"quench/internal/pack/program"
	"quench/internal/pack/rename"
	"quench/internal/pack/treeshake"
	"quench/internal/pack/verify"
)

// A liveProgram is the input of the lowering loop: what tree shaking kept, and the order in which it starts.
type liveProgram struct {
	prog   *program.Program
	live   *treeshake.Live
	steps  []*initorder.Step
	target goversion.Go
	debug  godebug.Settings
	dense  map[*program.Decl]*dense.Data // the embedded files that are encoded
}

// A mergedFile is the packed file during one lowering pass: a draft to edit, and then its printed text.
type mergedFile struct {
	draft   *codegen.Draft
	live    *treeshake.Live
	arrange func() *layout.File
	out     *codegen.Output // set by print
}

// draftAfter returns a draft of the text that last printed, or of the program's packages if last is nil.
func (p liveProgram) draftAfter(last *mergedFile) (*mergedFile, error) {
	if last == nil {
		draft := codegen.NewDraft(p.prog, p.live.Decls)
		return &mergedFile{draft: draft, live: p.live, arrange: func() *layout.File { return layout.Arrange(draft, p.live, p.steps, p.debug, p.dense) }}, nil
	}
	prog, err := verify.Interim(p.prog, last.out)
	if err == nil && last.draft.Prog != p.prog {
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
	return &mergedFile{draft: draft, live: live, arrange: func() *layout.File { return layout.Again(draft, live) }}, nil
}

// print lays the edited draft out as one file, resolves clashes of names, and renders it.
func (f *mergedFile) print() (warnings []string, err error) {
	file := f.arrange()
	if warnings, err = rename.Readable(f.draft, f.live); err != nil {
		return nil, err
	}
	f.out = file.Print()
	return warnings, nil
}
