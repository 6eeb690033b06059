// Package rename settles the names of the readable file. Everything keeps its name if it can, and
// where two things want one name, it goes to the one that the running program may see.
//
// A new name is one that the program has nowhere else, so it can neither hide nor be hidden.
package rename

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path"
	"slices"
	"strconv"
	"strings"

	"quench/internal/pack/codegen"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
	"quench/internal/pack/typeflow"
)

type renamer struct {
	*codegen.Draft
	live    *treeshake.Live
	visible *typeflow.Visibility

	taken map[string]bool // every name in the live code, and each new one outside functions
	next  map[pool]int    // the number to try first for a new name
	local map[pool]bool   // the new names inside functions
}

// A pool is a name within one declaration, or within the file if that is nil.
type pool struct {
	decl *program.Decl
	name string
}

// Readable names the draft's symbols. It warns of each type that loses a name that may be seen.
func Readable(draft *codegen.Draft, live *treeshake.Live) (warnings []string, err error) {
	r := &renamer{
		Draft:   draft,
		live:    live,
		visible: live.Visibility,
		taken:   map[string]bool{"init": true},
		next:    map[pool]int{},
		local:   map[pool]bool{},
	}
	for _, s := range r.Symbols {
		if s.Object != nil || s.Kind == codegen.Import {
			r.taken[s.Name] = true
		}
	}
	for _, decl := range live.Decls {
		for node := range ast.Preorder(decl.Node) {
			if id, ok := node.(*ast.Ident); ok {
				r.taken[id.Name] = true
			}
		}
	}

	r.globals()
	r.uncover()
	err = r.members()
	r.locals()
	return r.warnings(), err
}

// warnings tells of the types whose names have changed and may be seen. One is enough for all instances.
func (r *renamer) warnings() (warnings []string) {
	var generics []string
	var first token.Pos
	for _, s := range r.Symbols {
		switch _, isType := s.Object.(*types.TypeName); {
		case !isType || !r.visible.Printed.Has(s.Object) && !r.visible.Reflected.Has(s.Object):
		case s.InstanceOf != "":
			generics, first = append(generics, s.InstanceOf), cmp.Or(first, s.Object.Pos())
		case s.Renamed():
			warnings = append(warnings, fmt.Sprintf("%s: %s becomes %s, as its name is taken; %%T and reflection will show that",
				r.Prog.Place(s.Object.Pos()), program.Name(s.Object), s.Name))
		}
	}
	if slices.Sort(generics); generics != nil {
		warnings = append(warnings, fmt.Sprintf("%s: the instances of generic types (%s) have names without type arguments; %%T and reflection will show that",
			r.Prog.Place(first), strings.Join(slices.Compact(generics), ", ")))
	}
	return warnings
}

// fresh returns base, with a number if need be, as a name that is new within decl, or within the file.
func (r *renamer) fresh(base string, decl *program.Decl) string {
	for {
		name := base
		if r.next[pool{decl, base}]++; r.next[pool{decl, base}] > 1 {
			name += strconv.Itoa(r.next[pool{decl, base}])
		}
		if r.taken[name] || r.local[pool{decl, name}] || token.IsKeyword(name) || types.Universe.Lookup(name) != nil {
			continue
		}
		r.local[pool{decl, name}] = true
		if decl == nil {
			r.taken[name] = true
		}
		return name
	}
}

// qualify renames s after its package. It stays exported or not, since reflection treats those differently.
func (r *renamer) qualify(s *codegen.Symbol) {
	if s.Kind == codegen.Import {
		dir, last := path.Split(s.Path)
		r.assign(s, strings.TrimPrefix(path.Base(dir), ".")+last)
		return
	}
	name := s.Object.Pkg().Name() + program.Title(s.Preferred)
	if s.Object.Exported() {
		name = program.Title(name)
	}
	if token.IsExported(name) != s.Object.Exported() {
		name = s.Preferred
	}
	r.assign(s, name)
}

func (r *renamer) assign(s *codegen.Symbol, base string) { s.Name = r.fresh(base, nil) }

// globals settles the names outside functions.
func (r *renamer) globals() {
	// The types that are embedded in a field whose name may be seen, and those for which only keeping
	// their name can keep the field's.
	embedded, pinned := map[*codegen.Symbol]bool{}, map[*codegen.Symbol]bool{}
	var rivals []*codegen.Symbol
	for _, s := range r.Symbols {
		switch {
		case s.Kind == codegen.Member && r.visible.Sees(s.Object):
			embedded[s.Type] = true
			pinned[s.Type] = pinned[s.Type] || r.visible.Reflected.Has(s.Object) || r.visible.Printed.Has(s.Object) && r.visible.JSON.Has(s.Object)
		case s.Kind <= codegen.Global:
			rivals = append(rivals, s)
		}
	}
	// The claims to a name, strongest first.
	rank := func(s *codegen.Symbol) int {
		inMain := s.Object != nil && s.Object.Pkg() == r.Prog.Main().Types
		seen := s.Object != nil && r.visible.Sees(s.Object)
		return slices.Index([]bool{
			s.Kind == codegen.Predeclared, inMain && s.Name == "main",
			pinned[s] && inMain, pinned[s], seen && inMain, embedded[s], seen,
			s.Kind == codegen.Import, inMain, true,
		}, true)
	}
	slices.SortStableFunc(rivals, func(a, b *codegen.Symbol) int { return cmp.Compare(rank(a), rank(b)) })

	given := map[string]bool{}
	for _, s := range rivals {
		if s.Kind == codegen.Global && s.Object == nil {
			r.assign(s, s.Preferred)
		} else if given[s.Name] {
			r.qualify(s)
		}
		given[s.Name] = true
	}
}

// uncover renames the locals that would hide a symbol where it is newly used. If the program may see
// the local's name, the other gives way, where it can.
func (r *renamer) uncover() {
	locals, widened := map[string]bool{}, map[string][]*codegen.Symbol{}
	for _, s := range r.Symbols {
		if s.Kind == codegen.Local && s.Object != nil {
			locals[s.Name] = true
		}
		if s.Widened != nil {
			widened[s.Name] = append(widened[s.Name], s)
		}
	}
	for _, s := range r.Symbols {
		if s.Kind == codegen.Member || s.Object == nil && s.Kind != codegen.Import {
			continue
		}
		for _, site := range s.Sites {
			if !locals[s.Name] {
				break
			}
			for _, local := range widened[s.Name] {
				local.Clash = local.Clash || local.Widened.Pos() <= site && site < local.Widened.End()
			}
			for _, hider := range r.hiders(s, site) {
				if r.visible.Sees(hider) && (s.Kind == codegen.Global || s.Kind == codegen.Import) {
					r.qualify(s)
					break
				}
				r.Symbol(hider).Clash = true
			}
		}
	}
}

// hiders returns the locals that have the name of s and would hide it at pos.
func (r *renamer) hiders(s *codegen.Symbol, pos token.Pos) []types.Object {
	var hiders []types.Object
	pkg := r.Prog.FileAt(pos).Pkg.Types.Scope()
	for scope := pkg.Innermost(pos); scope != nil; scope = scope.Parent() {
		var obj types.Object
		scope, obj = scope.LookupParent(s.Name, pos)
		if obj == nil || scope == types.Universe || scope == pkg || scope.Parent() == pkg ||
			s.Kind == codegen.Local && obj.Pos() <= s.Object.Pos() {
			break
		}
		if r.Symbol(obj).Kind == codegen.Local { // and not a type that has been hoisted
			hiders = append(hiders, obj)
		}
	}
	return hiders
}

// locals names the locals that were invented or must give way. It comes last, so that their new names
// differ from all new names outside functions.
func (r *renamer) locals() {
	for _, s := range r.Symbols {
		if s.Kind == codegen.Local && !s.Renamed() && (s.Clash || s.Object == nil) {
			s.Name = r.fresh(s.Preferred, s.Decl)
		}
	}
}
