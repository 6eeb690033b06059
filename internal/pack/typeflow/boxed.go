package typeflow

import (
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/program"
)

// Boxed is the set of types that may be found in an interface: those that are put into one, and all
// that reflection can reach from those.
type Boxed struct {
	Types  []types.Type // in the order of their discovery
	Direct []types.Type // those that the program itself puts into an interface

	prog         *program.Program
	seen, direct typeutil.Map
}

// NewBoxed returns an empty set.
func NewBoxed(prog *program.Program) *Boxed { return &Boxed{prog: prog} }

// Add notes that a value of type t is put into an interface.
func (b *Boxed) Add(t types.Type) {
	if b.direct.Set(t, true) == nil {
		b.Direct = append(b.Direct, t)
		b.reach(t)
	}
}

func (b *Boxed) reach(t types.Type) {
	if b.seen.Set(t, true) == nil {
		b.Types = append(b.Types, types.Unalias(t))
		for _, part := range inside(b.prog, t) {
			b.reach(part)
		}
	}
}

// Has reports whether t is in the set.
func (b *Boxed) Has(t types.Type) bool { return b.seen.At(t) != nil }

// inside returns the types of which t is made. Those of the standard library hold the program's own
// only as type arguments.
func inside(prog *program.Program, t types.Type) []types.Type {
	parts := program.Parts(t)
	if named, ok := types.Unalias(t).(*types.Named); ok && prog.Owns(named.Obj()) {
		parts = append(parts, program.Parts(named.Underlying())...)
	}
	return parts
}
