// Package deadbranch does dead-branch elimination. It cuts out the branches that constants rule out,
// such as a tuned choice or switch, the calls of empty functions, and the local names that only those used.
// Tree shaking then drops the declarations that only they used.
//
// It cuts in place. Dead text is overwritten with spaces, and its nodes are unlinked, so every position
// stays as it was, the source still agrees with the syntax, and nothing has to be type-checked again.
// Line ends are overwritten too: only the file set knows the lines. Imports may be left unused.
//
// Whatever may have an effect, or panic, is still evaluated. A constant that may be another on the
// judge's machine, such as bits.UintSize, decides nothing.
package deadbranch

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"quench/internal/pack/program"
	"quench/internal/pack/sideeffect"
)

// Eliminate prunes every function of prog, which shares no package with another program.
func Eliminate(prog *program.Program) {
	e := NewEliminator()
	known, _ := e.knownValues(prog)
	e.prune(known)
}

// An Eliminator prunes programs that share packages, each package once.
type Eliminator struct {
	variables map[*program.Package]*variables // as they were before any cut
	pruned    map[*program.Package]bool
}

// NewEliminator returns one that has pruned nothing.
func NewEliminator() *Eliminator {
	return &Eliminator{map[*program.Package]*variables{}, map[*program.Package]bool{}}
}

// EliminateShared prunes prog as [Eliminate] would, and reports true, if that suits every program that
// shares its packages. It does not if one of them changes a variable that another takes for a constant.
// Then prog is unusable, and must be loaded again with packages of its own.
func (e *Eliminator) EliminateShared(prog *program.Program) bool {
	known, spoilt := e.knownValues(prog)
	if !spoilt {
		e.prune(known)
	}
	return !spoilt
}

func (e *Eliminator) prune(known *knowledge) {
	prog := known.prog
	for _, pkg := range prog.Packages {
		if e.pruned[pkg] {
			continue
		}
		e.pruned[pkg] = true
		ordering := orderingDecls(prog, pkg)
		for _, decl := range pkg.Decls {
			if ordering[decl] {
				continue
			}
			ast.Inspect(decl.Node, func(node ast.Node) bool {
				body, isBody := node.(*ast.BlockStmt)
				if isBody && known.decidesWithin(decl, body) {
					newPruner(known, decl, body).run()
				}
				return !isBody
			})
		}
		for _, file := range pkg.Files {
			forgetCutComments(file)
		}
	}
}

// A pruner works on the body of one outermost function.
type pruner struct {
	*knowledge
	decl *program.Decl
	file *program.File
	info *types.Info
	body *ast.BlockStmt

	cuts     int
	orphans  map[token.Pos]bool // where the names are declared that have lost a use
	unfolded map[ast.Stmt]bool  // the blocks that are left of an if or a switch
	emptied  map[ast.Node]bool  // the dead branches that had to stay, and are empty now
	labels   map[types.Object]ast.Stmt
	jumpedTo map[types.Object]bool // by a goto
}

func newPruner(known *knowledge, decl *program.Decl, body *ast.BlockStmt) *pruner {
	return &pruner{
		knowledge: known, decl: decl, file: decl.File, info: decl.Info(), body: body,
		orphans: map[token.Pos]bool{}, unfolded: map[ast.Stmt]bool{}, emptied: map[ast.Node]bool{},
	}
}

// run goes on until nothing changes, since each kind of cut may make way for another.
func (p *pruner) run() {
	for before := -1; p.cuts > before; {
		before = p.cuts
		p.findLabels()
		p.shortenConditions()
		p.rewrite(p.decide)
		p.dropUnused()
	}
}

// orderingDecls returns the declarations of pkg that must stay whole. A variable waits for those that its
// initialiser mentions, even in a dead branch, so a cut there could change the order of start-up.
func orderingDecls(prog *program.Program, pkg *program.Package) map[*program.Decl]bool {
	inits := pkg.Info.InitOrder
	if slices.IsSortedFunc(inits, func(a, b *types.Initializer) int { return int(a.Rhs.Pos() - b.Rhs.Pos()) }) {
		return nil // nothing waits
	}
	var queue []*program.Decl
	var count [sideeffect.Acts + 1]int
	for _, init := range inits {
		decl := prog.DeclOf(init.Lhs[0])
		queue = append(queue, decl)
		count[sideeffect.Of(prog, decl)]++
	}
	if count[sideeffect.Acts] == 0 || count[sideeffect.Acts]+count[sideeffect.Reads] < 2 {
		return nil // no order could be told from another
	}
	reached := map[*program.Decl]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		if decl := queue[0]; decl != nil && decl.File.Pkg == pkg && !reached[decl] {
			reached[decl] = true
			for node := range ast.Preorder(decl.Node) {
				if id, ok := node.(*ast.Ident); ok {
					queue = append(queue, prog.DeclOf(pkg.Info.Uses[id]))
				}
			}
		}
	}
	return reached
}
