package initorder

import (
	"slices"
	"strings"

	"quench/internal/pack/program"
	"quench/internal/pack/stdlib"
)

// A task is a package as the linker sees it.
type task struct {
	name      string
	exists    bool // it, or something that it imports, works at start-up
	waitsFor  int
	importers []*task
	rank      int // its place in the order; 0 if it takes none
}

type linker struct {
	prog  *program.Program
	own   map[string]*program.Package
	tasks map[string]*task
	ready []*task
}

// sortAsLinker puts the steps in the order that the linker gives their packages.
//
// The specification starts, again and again, the first package by import path whose imports are done,
// standard ones included. The linker differs in two ways that a program can see: it sorts by the name
// of a symbol, and no package waits for one that the compiler left with nothing to do.
func sortAsLinker(prog *program.Program, steps []*Step) error {
	l := &linker{prog: prog, own: map[string]*program.Package{}, tasks: map[string]*task{}}
	for _, pkg := range prog.Packages {
		l.own[pkg.Path] = pkg
	}
	if err := prog.Std.Prepare(l.doubtful()...); err != nil {
		return err
	}
	if _, err := l.task(prog.Main().Path); err != nil {
		return err
	}
	for rank := 1; len(l.ready) > 0; rank++ {
		next := slices.MinFunc(l.ready, func(a, b *task) int { return strings.Compare(a.name, b.name) })
		next.rank = rank
		l.ready = slices.DeleteFunc(l.ready, func(t *task) bool { return t == next })
		for _, importer := range next.importers {
			if importer.waitsFor--; importer.waitsFor == 0 {
				l.ready = append(l.ready, importer)
			}
		}
	}
	for _, pkg := range prog.Packages {
		if pkg.IsShim {
			l.tasks[pkg.Path] = new(task) // it starts first, as the rest of the standard library does
		}
	}
	slices.SortStableFunc(steps, func(a, b *Step) int { return l.tasks[a.Pkg.Path].rank - l.tasks[b.Pkg.Path].rank })
	return nil
}

// doubtful returns the program's packages of which only the compiler knows whether they work at start-up.
// They are few and small, as nearly every standard package leads to the runtime, which does.
func (l *linker) doubtful() []string {
	var paths []string
	certain := map[string]bool{l.prog.Main().Path: true}
	for _, pkg := range l.prog.Packages {
		certain[pkg.Path] = certain[pkg.Path] || slices.ContainsFunc(pkg.Imports, func(path string) bool {
			return certain[path] || l.own[path] == nil && l.prog.Std.Closure(path)["runtime"]
		})
		if !certain[pkg.Path] && !pkg.IsShim && mayWork(pkg) {
			paths = append(paths, pkg.Path)
		}
	}
	return paths
}

func mayWork(pkg *program.Package) bool {
	return len(pkg.Info.InitOrder) > 0 || slices.ContainsFunc(pkg.Decls, (*program.Decl).IsInit)
}

func (l *linker) task(path string) (*task, error) {
	if t := l.tasks[path]; t != nil {
		return t, nil
	}
	t := &task{name: stdlib.InitTask(path)}
	l.tasks[path] = t
	pkg, imports := l.own[path], l.prog.Std.Imports(path)
	if pkg != nil {
		imports = pkg.Imports
	}
	for _, path := range imports {
		imported, err := l.task(path)
		if err != nil {
			return nil, err
		}
		if imported.exists {
			t.waitsFor++
			imported.importers = append(imported.importers, t)
		}
	}
	var err error
	t.exists = t.waitsFor > 0 || pkg == l.prog.Main()
	if !t.exists && (pkg == nil || mayWork(pkg)) {
		t.exists, err = l.prog.Std.HasInitTask(path)
	}
	if t.exists && t.waitsFor == 0 {
		l.ready = append(l.ready, t)
	}
	return t, err
}
