package lower

import (
	"go/ast"
	"go/constant"
	"strconv"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"quench/pkg/pack/internal/code"
	"quench/pkg/pack/internal/release"
)

// errorf deals with the %w of fmt.Errorf, which an older library prints as "%!w(...)", though no list
// of its API says so. Before errors.Is, only an interface of the program's own can tell %w from %v.
func (l *lowerer) errorf(call *ast.CallExpr) {
	if l.target >= release.ManyWraps || len(call.Args) < 2 {
		return
	}
	fn, format := typeutil.StaticCallee(l.info, call), l.info.Types[call.Args[0]].Value
	if fn == nil || format == nil || fn.FullName() != "fmt.Errorf" {
		return
	}
	switch plain, wraps := withoutWraps(constant.StringVal(format)); {
	case wraps == 0, wraps == 1 && l.target >= release.Wraps:
	case l.target < release.Wraps && !l.live.Asks("Unwrap"):
		l.Replace(call.Args[0], code.Literal(strconv.Quote(plain)))
	case wraps == 1:
		l.refuse(call.Args[0].Pos(), "unwrapping a %w", release.Wraps)
	default:
		l.refuse(call.Args[0].Pos(), "a second %w", release.ManyWraps)
	}
}

// withoutWraps returns format with %v for each %w, and how many there were.
func withoutWraps(format string) (plain string, wraps int) {
	for {
		before, after, found := strings.Cut(format, "%")
		verb := strings.TrimLeft(after, "+-# 0123456789.*[]")
		if !found || verb == "" {
			return plain + format, wraps
		}
		letter := verb[:1]
		if letter == "w" {
			letter, wraps = "v", wraps+1
		}
		plain, format = plain+before+"%"+after[:len(after)-len(verb)]+letter, verb[1:]
	}
}
