package sideeffect

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"quench/internal/pack/program"
)

// A use is what a mention of a variable does with it.
type use int

const (
	copied  use = iota // only values without references are taken from it
	shared             // a reference is taken from it, through which it may change later
	written            // it, or a part of it, is assigned or has its address taken
)

// useOf classifies the mention id, whose ancestors are stack.
func useOf(info *types.Info, id *ast.Ident, stack []ast.Node) use {
	place, top := ast.Expr(id), len(stack)-1
	for ; isPartOf(info, stack[top], place); top-- {
		place = stack[top].(ast.Expr)
	}
	taken := []types.Type{info.TypeOf(place)}
	switch parent := stack[top].(type) {
	case *ast.IncDecStmt:
		return written
	case *ast.AssignStmt:
		if slices.Contains(parent.Lhs, place) {
			return written
		}
	case *ast.UnaryExpr:
		if parent.Op == token.AND {
			return written
		}
	case *ast.SliceExpr:
		if parent.X == place && !program.Is(taken[0], types.IsString) {
			return shared
		}
	case *ast.SelectorExpr: // a method, which may take the address
		return shared
	case *ast.RangeStmt:
		if parent.X != place {
			return written
		}
		if _, calls := program.Under(taken[0]).(*types.Signature); !calls {
			taken = program.Parts(program.Under(taken[0]))
		}
	case *ast.CallExpr:
		if builtin := program.Builtin(info, parent); builtin == "len" || builtin == "cap" {
			return copied
		}
	}
	if slices.ContainsFunc(taken, holdsReference) {
		return shared
	}
	return copied
}

// isPartOf reports whether node stands for place, or for a field or an element of it.
func isPartOf(info *types.Info, node ast.Node, place ast.Expr) bool {
	switch node := node.(type) {
	case *ast.ParenExpr, *ast.StarExpr:
		return true
	case *ast.IndexExpr:
		return node.X == place
	case *ast.SelectorExpr:
		sel := info.Selections[node]
		return sel == nil || sel.Kind() == types.FieldVal
	}
	return false
}

// holdsReference reports whether a copy of a value of type t may share memory that can change.
func holdsReference(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return t.Kind() == types.UnsafePointer
	case *types.Array, *types.Struct:
		return slices.ContainsFunc(program.Parts(t), holdsReference)
	}
	return true
}

// computing lists the standard packages whose functions change only what they are given.
var computing = []string{
	"bufio", "bytes", "cmp", "container/heap", "container/list", "container/ring", "encoding/base32", "encoding/base64",
	"encoding/binary", "encoding/hex", "errors", "hash/crc32", "hash/crc64", "hash/fnv", "io", "maps", "math", "math/big",
	"math/bits", "math/cmplx", "regexp", "slices", "sort", "strconv", "strings", "sync", "sync/atomic", "unicode",
	"unicode/utf16", "unicode/utf8",
}

// computes reports whether a standard function changes only what it is given.
func computes(fn *types.Func) bool {
	switch path, name := fn.Pkg().Path(), fn.Name(); path {
	case "fmt": // the others reach a file only if they are given one
		return !strings.HasPrefix(name, "Print") && !strings.HasPrefix(name, "Scan")
	case "math/rand", "math/rand/v2": // the other functions draw from a generator that all share
		return program.IsMethod(fn) || strings.HasPrefix(name, "New")
	default:
		return slices.Contains(computing, path) || slices.Contains(harmless, fn.FullName())
	}
}

// isTable reports whether a variable of the standard library is one that no call changes.
func isTable(v *types.Var) bool { return slices.Contains(computing, v.Pkg().Path()) }
