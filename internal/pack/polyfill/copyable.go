package polyfill

import (
	"bytes"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"quench/internal/pack/stdlib"
)

// This file tells which units mean the same in a shim as in their package. The type checker finds
// those that use a private field or another unavailable name. The checks here find those that would
// compile, but only work together with code that comes from the judge's older library.

// releaseBound are the packages that describe one release's runtime or system, or whose parts find each
// other at run time. Nothing is copied from them or from the packages below them.
var releaseBound = []string{
	"context", "crypto", "hash/maphash", "log/slog", "net", "runtime", "syscall", "testing", "unique", "unsafe", "weak",
	"internal/abi", "internal/cpu", "internal/godebug", "internal/poll", "internal/race", "internal/reflectlite",
	"internal/runtime", "internal/sync", "internal/synctest", "internal/syscall",
}

func isReleaseBound(path string) bool {
	return slices.ContainsFunc(releaseBound, func(root string) bool { return path == root || strings.HasPrefix(path, root+"/") })
}

// isCopyable reports whether a unit of Go's source may be copied, as far as its own text tells.
func (t *shim) isCopyable(u *unit) bool {
	switch t.path + "." + u.names[0] {
	case "io/fs.SkipAll": // an old filepath.Walk takes it for a failure
		return false
	case "sync/atomic.align64": // the compiler aligns only the original
		return !t.lib.judge.Also32Bit
	}
	switch node := u.node.(type) {
	case *ast.FuncDecl:
		return node.Body != nil
	case *ast.ValueSpec:
		if u.keyword == token.VAR {
			return t.variableIsCopyable(u, node)
		}
		return node.Type == nil || !t.isProtocol(u)
	}
	return !t.isProtocol(u)
}

// isProtocol reports whether u declares a newer exported type, flag or kind that the judge's code would
// have to heed or to return, as log.SetFlags must heed log.Lmsgprefix.
func (t *shim) isProtocol(u *unit) bool {
	return !stdlib.IsInternal(t.path) && slices.ContainsFunc(u.names, func(name string) bool {
		return token.IsExported(name) && t.lib.lacks(t.path, name) && t.anyJudgeFunc(name, mentions)
	})
}

// variableIsCopyable allows a table that nothing changes, and a value that only the shim knows of.
func (t *shim) variableIsCopyable(u *unit, spec *ast.ValueSpec) bool {
	if spec.Values == nil {
		return false // it is state, or the linker fills it
	}
	binds := mentions
	if !slices.ContainsFunc(spec.Values, func(expr ast.Expr) bool { return !isTable(expr) }) {
		binds = changes
	} else if stdlib.IsInternal(t.path) {
		return false // any package may hold the original
	}
	return !slices.ContainsFunc(u.names, func(name string) bool { return t.anyJudgeFunc(name, binds) })
}

func isTable(expr ast.Expr) bool {
	switch expr := expr.(type) {
	case *ast.BasicLit:
		return true
	case *ast.CompositeLit:
		switch expr.Type.(type) {
		case *ast.ArrayType, *ast.MapType:
			return true
		}
	}
	return false
}

// changes reports whether root assigns to the variable name or to a part of it.
func changes(root ast.Node, name string) bool {
	for node := range ast.Preorder(root) {
		var targets []ast.Expr
		switch node := node.(type) {
		case *ast.AssignStmt:
			targets = node.Lhs
		case *ast.IncDecStmt:
			targets = []ast.Expr{node.X}
		}
		if slices.ContainsFunc(targets, func(target ast.Expr) bool { return rootName(target) == name }) {
			return true
		}
	}
	return false
}

// anyJudgeFunc reports whether test holds of name and any function of the package that the judge's library still provides.
func (t *shim) anyJudgeFunc(name string, test func(ast.Node, string) bool) bool {
	return slices.ContainsFunc(t.source().funcs, func(u *unit) bool {
		return bytes.Contains(u.file.between(u.node.Pos(), u.node.End()), []byte(name)) && t.runsOnJudge(u) && test(u.node, name)
	})
}

// runsOnJudge reports whether the judge's own version of the function u is the one that runs.
// To be safe, that includes every private function of a package that the judge has.
func (t *shim) runsOnJudge(u *unit) bool {
	name := u.node.(*ast.FuncDecl).Name.Name
	if u.receiver == "" && name == "init" {
		return true
	}
	if t.lib.isNew(t.path) {
		return false
	}
	top := name
	if u.receiver != "" {
		top = u.receiver
	}
	return !token.IsExported(top) || stdlib.IsInternal(t.path) || !t.lib.lacks(t.path, top)
}
