package main

import (
	"cmp"
	"context"
	"errors"
	"go/ast"
	"go/format"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"quench/internal/dev/random/smith"
)

// A cut replaces a stretch of one of a program's files with something shorter.
type cut struct {
	pkg, file int
	from, to  int
	text      string
}

func (c cut) gain() int { return c.to - c.from - len(c.text) }

func (c cut) overlaps(other cut) bool {
	return c.pkg == other.pkg && c.file == other.file && c.from < other.to && other.from < c.to
}

// cutsPerBuild is how many smaller programs are tried at once.
const cutsPerBuild = 12

// shrink returns a small program that gets the same verdict as prog does, and its finding.
//
// It is a greedy reducer in the manner of C-Reduce: it tries cuts, the largest first, and keeps those after which
// the program still compiles and fails. A cut that has once cured the failure is not tried again.
func (t tester) shrink(ctx context.Context, prog smith.Program, found finding) (smith.Program, finding, error) {
	cured := map[string]bool{}
	for {
		key := func(c cut) string { return prog[c.pkg].Files[c.file].Text[max(0, c.from-8):c.to] + c.text }
		var cuts []cut
		var smaller []smith.Program
		for _, c := range t.cuts(prog) {
			if len(cuts) == cutsPerBuild {
				break
			}
			if cured[key(c)] || slices.ContainsFunc(cuts, c.overlaps) {
				continue
			}
			if next := t.apply(prog, c); next != nil {
				cuts, smaller = append(cuts, c), append(smaller, next)
			}
		}
		if cuts == nil {
			return t.tidy(prog), found, nil
		}
		findings, err := t.try(ctx, smaller, found.form)
		if err != nil {
			return nil, found, err
		}
		var kept []cut
		var best smith.Program
		for i, c := range slices.Backward(cuts) {
			if findings[i].verdict == found.verdict {
				kept, best, found = append(kept, c), smaller[i], findings[i]
			} else {
				cured[key(c)] = true
			}
		}
		// Cuts that keep the failure one by one mostly keep it together.
		if all := t.apply(prog, kept...); len(kept) > 1 && all != nil {
			if findings, err = t.try(ctx, []smith.Program{all}, found.form); err != nil {
				return nil, found, err
			} else if findings[0].verdict == found.verdict {
				best, found = all, findings[0]
			}
		}
		if best != nil {
			prog = best
		}
	}
}

// cuts returns the ways to make a valid program smaller, the largest first. None can make it run for ever.
func (t tester) cuts(prog smith.Program) (cuts []cut) {
	checked, _ := prog.Check(t.std)
	for p, files := range checked.Files {
		for f, file := range files {
			offset := checked.Fset.File(file.Package).Offset
			add := func(first, last ast.Node, text string) {
				if c := (cut{p, f, offset(first.Pos()), offset(last.End()), text}); c.gain() > 0 {
					cuts = append(cuts, c)
				}
			}
			for _, decl := range file.Decls {
				if fn, ok := decl.(*ast.FuncDecl); !ok || fn.Name.Name != "main" {
					add(decl, decl, "")
				}
			}
			var visit func(node ast.Node) bool
			visit = func(node ast.Node) bool {
				var list []ast.Stmt
				switch node := node.(type) {
				case *ast.BlockStmt:
					list = node.List
				case *ast.CaseClause:
					list = node.Body
				case *ast.CommClause:
					list = node.Body
				case *ast.ForStmt: // its header ends the loop
					ast.Inspect(node.Body, visit)
					return false
				case *ast.IfStmt:
					if _, counts := node.Init.(*ast.IncDecStmt); counts { // for a goto
						ast.Inspect(node.Body, visit)
						return false
					}
				case ast.Expr:
					if tv := checked.Info.Types[node]; tv.IsValue() && tv.Type == types.Typ[types.Int] && !tv.Addressable() {
						add(node, node, "1")
					}
				}
				// Runs of statements, since one may be the only use of another's variable.
				for size := len(list); size > 0; size = min(size-1, max(size/2, 2)) {
					for i := 0; i+size <= len(list); i += max(1, size-1) {
						add(list[i], list[i+size-1], "")
					}
				}
				return true
			}
			ast.Inspect(file, visit)
		}
	}
	slices.SortStableFunc(cuts, func(a, b cut) int { return cmp.Compare(b.gain(), a.gain()) })
	return cuts
}

// apply returns prog after some cuts that do not overlap, or nil if that does not compile.
func (t tester) apply(prog smith.Program, cuts ...cut) smith.Program {
	prog = slices.Clone(prog)
	for i := range prog {
		prog[i].Files = slices.Clone(prog[i].Files)
	}
	for _, c := range slices.SortedFunc(slices.Values(cuts), func(a, b cut) int { return b.from - a.from }) {
		file := &prog[c.pkg].Files[c.file]
		file.Text = file.Text[:c.from] + c.text + file.Text[c.to:]
	}
	for {
		_, err := prog.Check(t.std)
		if err == nil {
			return prog
		}
		fault, ok := errors.AsType[types.Error](err)
		if !ok || !strings.HasSuffix(fault.Msg, "imported and not used") {
			return nil
		}
		at := fault.Fset.Position(fault.Pos)
		file := prog.File(at.Filename)
		file.Text = file.Text[:at.Offset] + "_ " + file.Text[at.Offset:]
	}
}

// tidy drops the packages that nothing imports, and formats the rest.
func (t tester) tidy(prog smith.Program) smith.Program {
	for i := len(prog) - 2; i >= 0; i-- {
		if fewer := t.apply(slices.Delete(slices.Clone(prog), i, i+1)); fewer != nil {
			prog = fewer
		}
	}
	prog = t.apply(prog)
	for _, pkg := range prog {
		for i, file := range pkg.Files {
			text, _ := format.Source([]byte(file.Text)) // it has been parsed before
			pkg.Files[i].Text = blankLines.ReplaceAllString(string(text), "\n$1")
		}
	}
	return prog
}

// blankLines finds those that cuts have left in blocks.
var blankLines = regexp.MustCompile(`\n\n([\t}])`)
