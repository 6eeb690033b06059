package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

// A loop is a for statement of either kind.
//
// Go 1.22 gave each iteration variables of its own. A packed file has no go.mod to say which meaning
// it wants, so a loop that can tell the difference is rewritten to mean the same under both.
type loop struct {
	ast.Stmt
	body  *ast.BlockStmt
	label *ast.LabeledStmt
}

func newLoop(stmt ast.Stmt, body *ast.BlockStmt, stack []ast.Node) loop {
	label, _ := stack[len(stack)-1].(*ast.LabeledStmt)
	return loop{stmt, body, label}
}

// sharedLoops rewrites the loops of files older than Go 1.22, which nothing can tell once the files are merged.
func sharedLoops(draft *codegen.Draft, live *treeshake.Live, target goversion.Go) error {
	return eachDecl(draft, live, target, func(l *lowerer) {
		if !l.sharesVariables() {
			return
		}
		ast.PreorderStack(l.decl.Node, nil, func(node ast.Node, stack []ast.Node) bool {
			switch node := node.(type) {
			case *ast.ForStmt:
				l.forLoop(node, newLoop(node, node.Body, stack))
			case *ast.RangeStmt:
				l.rangeLoop(node, newLoop(node, node.Body, stack))
			}
			return true
		})
	})
}

// declared returns the variables that the names declare.
func (l *lowerer) declared(names ...ast.Expr) []types.Object {
	var vars []types.Object
	for _, name := range names {
		if id, ok := name.(*ast.Ident); ok && id.Name != "_" && l.info.Defs[id] != nil {
			vars = append(vars, l.info.Defs[id])
		}
	}
	return vars
}

func (l *lowerer) escaping(vars []types.Object) []types.Object {
	return slices.DeleteFunc(slices.Clone(vars), func(v types.Object) bool { return len(l.usage().escapes[v]) == 0 })
}

func (l *lowerer) sharesVariables() bool { return l.decl.File.Go < goversion.LoopVariables }

// settled reports whether every Go from the target on gives loops the meaning that the file has.
func (l *lowerer) settled() bool { return !l.sharesVariables() && l.target >= goversion.LoopVariables }

func (l *lowerer) forLoop(stmt *ast.ForStmt, lp loop) {
	init, ok := stmt.Init.(*ast.AssignStmt)
	if !ok || l.settled() {
		return
	}
	switch escaping := l.escaping(l.declared(init.Lhs...)); {
	case len(escaping) == 0:
	case l.sharesVariables():
		l.ReplaceRange(stmt.For, init.End(), codegen.Literal("for "))
		l.enclose(lp, codegen.Of(init))
	default:
		l.copyPerIteration(stmt, lp, escaping)
	}
}

// copyPerIteration gives the body its own copies of the variables. What it may change is copied back
// for the next iteration, to a carrier that stands for the variable in the loop's header.
func (l *lowerer) copyPerIteration(stmt *ast.ForStmt, lp loop, vars []types.Object) {
	u := l.usage()
	// If the condition or the post statement captures a variable, they move into the body.
	moved := slices.ContainsFunc(vars, func(v types.Object) bool {
		return stmt.Cond != nil && u.escapes.in(v, stmt.Cond) || stmt.Post != nil && u.escapes.in(v, stmt.Post)
	})
	header := []ast.Node{stmt.Init, stmt.Cond, stmt.Post}
	if moved {
		header = header[:1]
	}
	var enter, leave codegen.Text
	for _, v := range vars {
		carrier := l.Ref(v)
		if moved || u.writes.in(v, stmt.Body) {
			carrier = l.invent(v.Name() + "Next")
			l.substitute(header, v, carrier)
			leave = l.Format("$1$2 = $3\n", leave, carrier, l.Ref(v))
		}
		enter = l.Format("$1\n$2 := $3", enter, l.Ref(v), carrier)
	}
	if moved {
		started := l.invent("started")
		l.enclose(lp, l.Format("$1 := #false", started))
		l.ReplaceRange(stmt.Init.End(), stmt.Body.Lbrace, l.Format("; ; $1 = #true ", started))
		if stmt.Post != nil {
			enter = l.Format("$1\nif $2 {\n$3\n}", enter, started, codegen.Of(stmt.Post))
		} else {
			enter = l.Format("$1\n_ = $2", enter, started)
		}
		if stmt.Cond != nil {
			enter = l.Format("$1\nif !($2) {\nbreak\n}", enter, codegen.Of(stmt.Cond))
		}
	}
	if leave != nil {
		for _, branch := range l.continues(lp) {
			l.Wrap(branch, leave, nil)
		}
	}
	l.surround(lp, vars, enter, leave)
}

func (l *lowerer) substitute(nodes []ast.Node, v types.Object, text codegen.Text) {
	for _, root := range nodes {
		if root == nil {
			continue
		}
		for id := range program.Idents(root) {
			if l.info.ObjectOf(id) == v {
				l.Replace(id, text)
			}
		}
	}
}

// continues returns the continue statements that start the loop's next iteration.
func (l *lowerer) continues(lp loop) []*ast.BranchStmt {
	var found []*ast.BranchStmt
	ast.PreorderStack(lp.body, nil, func(node ast.Node, stack []ast.Node) bool {
		if branch, ok := node.(*ast.BranchStmt); ok && branch.Tok == token.CONTINUE {
			if l.names(branch, lp.label) || branch.Label == nil && !slices.ContainsFunc(stack, isLoop) {
				found = append(found, branch)
			}
		}
		return true
	})
	return found
}

func isLoop(node ast.Node) bool {
	switch node.(type) {
	case *ast.ForStmt, *ast.RangeStmt:
		return true
	}
	return false
}

func (l *lowerer) names(branch *ast.BranchStmt, label *ast.LabeledStmt) bool {
	return label != nil && branch.Label != nil && l.info.Uses[branch.Label] == l.info.Defs[label.Label]
}

// surround starts the body with enter, which declares vars, and ends it with leave.
// A body that declares one of those names itself becomes an inner block.
func (l *lowerer) surround(lp loop, vars []types.Object, enter, leave codegen.Text) {
	start, end := "{$1;", "\n$1}"
	if slices.ContainsFunc(vars, func(v types.Object) bool { return v.Parent().Innermost(lp.body.Lbrace).Lookup(v.Name()) != nil }) {
		start, end = "{$1\n{", "}\n$1}"
	} else if leave == nil {
		end = "}"
	}
	l.ReplaceRange(lp.body.Lbrace, lp.body.Lbrace+1, l.Format(start, enter))
	l.ReplaceRange(lp.body.Rbrace, lp.body.Rbrace+1, l.Format(end, leave))
}

// branchesTo returns the gotos, and the breaks and continues, that name a label, which may be nil.
func (l *lowerer) branchesTo(label *ast.LabeledStmt) (jumps, exits []*ast.BranchStmt) {
	if label == nil {
		return nil, nil
	}
	for node := range ast.Preorder(l.decl.Node) {
		if branch, ok := node.(*ast.BranchStmt); !ok || !l.names(branch, label) {
			continue
		} else if branch.Tok == token.GOTO {
			jumps = append(jumps, branch)
		} else {
			exits = append(exits, branch)
		}
	}
	return jumps, exits
}

// enclose puts the loop in a block that starts with a statement. A goto must reach that statement,
// and a break or continue the loop itself, so a label that has both uses is split.
func (l *lowerer) enclose(lp loop, first codegen.Text) {
	jumps, exits := l.branchesTo(lp.label)
	inside, before := ast.Node(lp.Stmt), l.Format("{\n$1\n", first)
	if len(exits) > 0 && len(jumps) == 0 {
		inside = lp.label
	} else if len(exits) > 0 {
		label := l.invent(lp.label.Label.Name + "Loop")
		before = l.Format("$1$2:\n", before, label)
		for _, branch := range exits {
			l.Replace(branch.Label, label)
		}
	}
	l.Wrap(inside, before, codegen.Literal("\n}"))
}

func (l *lowerer) rangeLoop(stmt *ast.RangeStmt, lp loop) {
	over := l.info.TypeOf(stmt.X)
	if l.settled() || isIterator(l.info, stmt) { // whose variables are parameters
		return
	}
	vars := l.declared(stmt.Key, stmt.Value)
	switch escaping := l.escaping(vars); {
	case program.Is(over, types.IsInteger):
		l.rangeOverInt(stmt, lp, vars)
	case len(escaping) == 0:
	case l.sharesVariables():
		l.declareOutside(stmt, lp, vars)
	default:
		var enter codegen.Text
		for _, v := range escaping {
			enter = l.Format("$1\n$2 := $2", enter, l.Ref(v))
		}
		l.surround(lp, escaping, enter, nil)
	}
}

// declareOutside makes the iterations of a range loop share its variables.
func (l *lowerer) declareOutside(stmt *ast.RangeStmt, lp loop, vars []types.Object) {
	var decls []codegen.Text
	for _, v := range vars {
		t := l.spell(v.Type(), v.Pos())
		decls = append(decls, l.Format("var $1 $2", l.Ref(v), t))
		// The variables come into scope earlier than they did.
		l.Symbol(v).Widened = stmt.X
		for _, other := range vars {
			if t.Mentions(other.Name()) || mentions(stmt.X, other.Name()) {
				l.Symbol(other).Clash = true
			}
		}
	}
	l.ReplaceRange(stmt.TokPos, stmt.TokPos+2, codegen.Literal("="))
	l.enclose(lp, codegen.Join(decls, "\n"))
}

func mentions(root ast.Node, name string) bool {
	return program.HasIdent(root, func(id *ast.Ident) bool { return id.Name == name })
}

// rangeOverInt writes the counting loop from which compilers drop bounds checks. The loop's own
// variable does the counting, unless the body may change it or hold on to it.
func (l *lowerer) rangeOverInt(stmt *ast.RangeStmt, lp loop, vars []types.Object) {
	t, u := l.info.TypeOf(stmt.X), l.usage()
	var counter codegen.Text
	switch key, _ := stmt.Key.(*ast.Ident); {
	case len(vars) > 0 && len(u.writes[vars[0]]) == 0 && len(u.escapes[vars[0]]) == 0:
		counter = l.Ref(vars[0])
	case stmt.Key == nil || key != nil && key.Name == "_":
		counter = l.reuse("count")
	default:
		counter = l.reuse("count")
		l.surround(lp, vars, l.Format("\n$1 $2 $3", codegen.Of(stmt.Key), codegen.Literal(stmt.Tok.String()), counter), nil)
	}
	zero := codegen.Literal("0")
	isInt := types.Identical(types.Default(t), types.Typ[types.Int])
	if !isInt {
		zero = l.Format("$1(0)", l.spell(t, stmt.X.Pos()))
	}

	limit := codegen.Of(stmt.X)
	header := l.Format("for $1 := $2; $1 < $3; $1++ ", counter, zero, limit)
	if !l.isSteady(stmt.X) || len(vars) > 0 && mentions(stmt.X, vars[0].Name()) {
		if !isInt { // an untyped limit takes the variable's type
			limit = l.Format("$1($2)", l.spell(t, stmt.X.Pos()), limit)
		}
		header = l.Format("for $1, $4 := $2, $3; $1 < $4; $1++ ", counter, zero, limit, l.reuse("limit"))
	} else if len(vars) > 0 {
		l.Symbol(vars[0]).Widened = stmt.X
	}
	l.ReplaceRange(stmt.For, stmt.Body.Lbrace, header)
}

// isSteady reports whether expr is a constant, or a local variable that keeps its first value.
func (l *lowerer) isSteady(expr ast.Expr) bool {
	if l.info.Types[expr].Value != nil {
		return true
	}
	id, _ := ast.Unparen(expr).(*ast.Ident)
	v, ok := l.info.Uses[id].(*types.Var)
	// A return statement sets a named result without naming it.
	return ok && (v.Kind() == types.LocalVar || v.Kind() == types.ParamVar) && len(l.usage().writes[v]) == 0
}
