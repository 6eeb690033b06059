package flow

import (
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"quench/pkg/pack/internal/program"
)

// Boxed is the set of types that may be found in an interface: those that are put into one, and all
// that reflection can reach from those.
type Boxed struct {
	Types []types.Type // in the order of their discovery

	prog *program.Program
	seen typeutil.Map
}

// NewBoxed returns an empty set.
func NewBoxed(prog *program.Program) *Boxed { return &Boxed{prog: prog} }

// Add adds t and the types inside it.
func (b *Boxed) Add(t types.Type) {
	t = types.Unalias(t)
	if b.Has(t) {
		return
	}
	b.seen.Set(t, true)
	b.Types = append(b.Types, t)
	for _, part := range inside(b.prog, t) {
		b.Add(part)
	}
}

// Has reports whether t is in the set.
func (b *Boxed) Has(t types.Type) bool { return b.seen.At(t) != nil }

// inside returns the types of which t is made. Those of the standard library hold the program's own
// only as type arguments.
func inside(prog *program.Program, t types.Type) []types.Type {
	parts := program.Parts(t)
	if named, ok := types.Unalias(t).(*types.Named); ok && prog.Owns(named.Obj()) {
		parts = append(parts, named.Underlying())
	}
	return parts
}
