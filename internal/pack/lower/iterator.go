package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

// iterators turns each loop over a function into a call of it, with the body as a function literal:
//
//	{
//		exit := 0
//		seq(func(x int) bool {
//			if exit != 0 {
//				panic(…) // the iterator has gone on
//			}
//			… exit = 2; return false … // for "continue outer"
//			return true
//		})
//		if exit == 2 {
//			continue outer
//		}
//		exit = 1
//	}
//
// It comes after the other passes, so it writes only what every Go has.
func iterators(draft *codegen.Draft, live *treeshake.Live, target goversion.Go) error {
	return eachDecl(draft, live, target, func(l *lowerer) {
		it := &iterating{lowerer: l, loops: map[*ast.RangeStmt]*iterator{}, results: map[*ast.FuncType]codegen.Text{}}
		ast.PreorderStack(l.decl.Node, nil, it.visit)
		for _, lp := range it.ordered {
			it.call(lp)
		}
	})
}

// iterating is the pass within one declaration.
type iterating struct {
	*lowerer
	loops   map[*ast.RangeStmt]*iterator
	ordered []*iterator
	results map[*ast.FuncType]codegen.Text // their names, for the functions that return from a body
}

// An iterator is a loop over a function.
type iterator struct {
	loop
	stmt     *ast.RangeStmt
	exit     codegen.Text // the variable that says how the body was left
	jumps    []jump       // those that are made once the iterator has returned
	after    codegen.Text // the statements that make them
	deferred codegen.Text // the list of calls that the body defers, if it is the outermost and has any
}

// The values of an iterator's exit. The last two are told from others only where a panic may be recovered.
const (
	ready     = 0
	broken    = 1
	firstJump = 2
	running   = -1
	finished  = -2
)

// A jump is a statement that may leave a body: a return, a break or continue of a statement, or a goto.
type jump struct {
	tok   token.Token
	to    ast.Stmt     // the loop, switch or select, or for a goto the labelled statement; nil for a return
	label types.Object // nil if it names none
}

func (it *iterating) visit(node ast.Node, stack []ast.Node) bool {
	switch node := node.(type) {
	case *ast.RangeStmt:
		if isIterator(it.info, node) {
			name := "exit"
			if depth := len(it.around(stack)); depth > 0 {
				name += strconv.Itoa(depth + 1)
			}
			lp := &iterator{loop: newLoop(node, node.Body, stack), stmt: node, exit: it.reuse(name)}
			it.loops[node], it.ordered = lp, append(it.ordered, lp)
		}
	case *ast.BranchStmt:
		if loops := it.around(stack); len(loops) > 0 && node.Tok != token.FALLTHROUGH {
			it.Replace(node, it.leave(it.jumpOf(node, stack), loops))
		}
	case *ast.ReturnStmt:
		if loops := it.around(stack); len(loops) > 0 {
			it.Replace(node, it.Format("$1$2", it.setResults(node, stack), it.leave(jump{tok: token.RETURN}, loops)))
		}
	case *ast.DeferStmt:
		if loops := it.around(stack); len(loops) > 0 {
			it.deferLater(node, loops[0])
		}
	}
	return true
}

// around returns the iterators within the innermost function of a stack, outermost first.
func (it *iterating) around(stack []ast.Node) []*iterator {
	var loops []*iterator
	for _, node := range stack {
		switch node := node.(type) {
		case *ast.FuncLit:
			loops = nil
		case *ast.RangeStmt:
			if lp := it.loops[node]; lp != nil {
				loops = append(loops, lp)
			}
		}
	}
	return loops
}

func (it *iterating) jumpOf(branch *ast.BranchStmt, stack []ast.Node) jump {
	j := jump{tok: branch.Tok, label: it.info.Uses[branch.Label]}
	if j.label != nil {
		for node := range ast.Preorder(it.decl.Node) {
			if labelled, ok := node.(*ast.LabeledStmt); ok && labelled.Pos() == j.label.Pos() {
				if j.to = labelled.Stmt; j.tok == token.GOTO {
					j.to = labelled
				}
			}
		}
		return j
	}
	for _, node := range stack {
		switch node.(type) {
		case *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt:
			if j.tok == token.BREAK {
				j.to = node.(ast.Stmt)
			}
		case *ast.ForStmt, *ast.RangeStmt:
			j.to = node.(ast.Stmt)
		}
	}
	return j
}

// leave returns the statements that make a jump from within loops.
func (it *iterating) leave(j jump, loops []*iterator) codegen.Text {
	if len(loops) == 0 || j.to != nil && within(j.to, loops[len(loops)-1].body) {
		if j.label == nil {
			return codegen.Literal(j.tok.String())
		}
		return it.Format("$1 $2", codegen.Literal(j.tok.String()), it.Ref(j.label))
	}
	lp, exit := loops[len(loops)-1], broken
	switch {
	case j.to == lp.Stmt && j.tok == token.CONTINUE:
		return it.next(lp)
	case j.to != lp.Stmt:
		known := slices.Contains(lp.jumps, j)
		if !known {
			lp.jumps = append(lp.jumps, j)
		}
		if exit = firstJump + slices.Index(lp.jumps, j); !known {
			lp.after = it.Format("$1if $2 == $3 {\n$4$5\n}\n", lp.after, lp.exit, number(exit), it.watch(lp, finished), it.leave(j, loops[:len(loops)-1]))
		}
	}
	return it.Format("$1 = $2\nreturn #false", lp.exit, number(exit))
}

func within(node, outer ast.Node) bool { return outer.Pos() <= node.Pos() && node.End() <= outer.End() }

func number(n int) codegen.Text { return codegen.Literal(strconv.Itoa(n)) }

// next returns the statements that ask for the next iteration.
func (it *iterating) next(lp *iterator) codegen.Text {
	return it.Format("$1return #true", it.watch(lp, ready))
}

// watch returns a statement that sets the loop's exit, if a panic may be recovered.
func (it *iterating) watch(lp *iterator, exit int) codegen.Text {
	if !it.recovers() {
		return nil
	}
	return it.Format("$1 = $2\n", lp.exit, number(exit))
}

// setResults returns an assignment of what a statement returns to the results of its function.
func (it *iterating) setResults(stmt *ast.ReturnStmt, stack []ast.Node) codegen.Text {
	if len(stmt.Results) == 0 {
		return nil
	}
	var fn *ast.FuncType
	for _, node := range stack {
		switch node := node.(type) {
		case *ast.FuncDecl:
			fn = node.Type
		case *ast.FuncLit:
			fn = node.Type
		}
	}
	if it.results[fn] == nil {
		it.results[fn] = it.nameResults(fn.Results)
	}
	return it.Format("$1 = $2\n", it.results[fn], codegen.Source(stmt.Results[0].Pos(), stmt.End()))
}

// nameResults returns the names of a function's results, and gives one to those that have none.
func (it *iterating) nameResults(results *ast.FieldList) codegen.Text {
	var names []codegen.Text
	for _, field := range results.List {
		for _, id := range field.Names {
			name := it.Ref(it.info.Defs[id])
			if id.Name == "_" {
				name = it.invent("result")
				it.Replace(id, name)
			}
			names = append(names, name)
		}
		if field.Names == nil {
			names = append(names, it.invent("result"))
			it.Wrap(field, it.Format("$1 ", names[len(names)-1]), nil)
		}
	}
	if !results.Opening.IsValid() {
		it.Wrap(results, codegen.Literal("("), codegen.Literal(")"))
	}
	return codegen.Join(names, ", ")
}

// call rewrites the loop itself, once all that leaves its body is known.
func (it *iterating) call(lp *iterator) {
	start := it.Format("{\n$1 := 0\n", lp.exit)
	if lp.deferred != nil {
		start = it.Format("$1var $2 []func()\ndefer $3(&$2)\n", start, lp.deferred, it.runDeferred())
	}
	seq := codegen.Of(lp.stmt.X)
	switch lp.stmt.X.(type) {
	case *ast.StarExpr, *ast.UnaryExpr:
		seq = it.Format("($1)", seq)
	}
	params, assign := it.parameters(lp)
	it.ReplaceRange(lp.Pos(), lp.body.Lbrace, it.Format("$1$2(func($3) #bool ", start, seq, params))

	enter := it.Format("\nif $1 != 0 {\n#panic($2)\n}", lp.exit, it.wentOn())
	end := it.Format("$1$2 = $3", lp.after, lp.exit, number(broken))
	if it.recovers() {
		enter = it.Format("\nif $1 := $2; $1 != 0 {\n$3#panic($4($1))\n}\n$2 = $5", it.reuse("was"), lp.exit, it.watch(lp, running), it.rangeError(), number(running))
		end = it.Format("if $1 == $2 {\n#panic($3(0))\n}\n$4$1 = $5", lp.exit, number(running), it.rangeError(), lp.after, number(finished))
	}
	it.surround(lp.loop, it.declared(lp.stmt.Key, lp.stmt.Value), it.Format("$1$2", enter, assign), it.Format("$1\n", it.next(lp)))
	it.Wrap(lp.body, nil, it.Format(")\n$1\n}", end))
	if jumps, _ := it.branchesTo(lp.label); lp.label != nil && len(jumps) == 0 {
		it.ReplaceRange(lp.label.Pos(), lp.Pos(), nil)
	}
}

// parameters returns those of the body's function, and the statement that passes them on to variables
// that the loop does not declare.
func (it *iterating) parameters(lp *iterator) (params, assign codegen.Text) {
	seq := program.Under(it.info.TypeOf(lp.stmt.X)).(*types.Signature)
	yield := program.Under(seq.Params().At(0).Type()).(*types.Signature)
	var list, targets, values []codegen.Text
	for i, target := range []ast.Expr{lp.stmt.Key, lp.stmt.Value}[:yield.Params().Len()] {
		name := codegen.Literal("_")
		if target != nil && lp.stmt.Tok == token.DEFINE {
			name = codegen.Of(target)
		} else if target != nil {
			name = it.reuse([]string{"key", "value"}[i])
			targets, values = append(targets, codegen.Of(target)), append(values, name)
		}
		t, format := yield.Params().At(i).Type(), "$1 $2"
		if yield.Variadic() && i == yield.Params().Len()-1 {
			t, format = t.(*types.Slice).Elem(), "$1 ...$2"
		}
		list = append(list, it.Format(format, name, it.spell(t, lp.stmt.X.Pos())))
	}
	if targets != nil {
		assign = it.Format("\n$1 = $2", codegen.Join(targets, ", "), codegen.Join(values, ", "))
	}
	return codegen.Join(list, ", "), assign
}

// wentOn returns the text of the panic for an iterator that does not stop.
func (it *iterating) wentOn() codegen.Text {
	return it.Helper("rangeWentOn", func(name codegen.Text) codegen.Text {
		return it.Format(`const $1 = "range function continued iteration after the loop was left"`, name)
	})
}

// rangeError returns a type that passes for the runtime's own error, given a loop's exit.
func (it *iterating) rangeError() codegen.Text {
	return it.Helper("rangeError", func(name codegen.Text) codegen.Text {
		return it.Format(`type $1 #int

func ($1) RuntimeError() {}
func (exit $1) Error() #string {
text := "continued iteration after function for loop body returned false"
switch exit {
case $2:
text = "recovered a loop body panic and did not resume panicking"
case $3:
text = "continued iteration after loop body panic"
case $4:
text = "continued iteration after whole loop exit"
}
return "runtime error: range function " + text
}`, name, number(ready), number(running), number(finished))
	})
}
