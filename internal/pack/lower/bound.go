package lower

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"math"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
)

// A bound is the most that an integer can be, if it is never negative. Knowing it spares a shift its
// check, which could be what keeps a small function from being inlined.
type bound int64

const (
	mayBeNegative bound = -1
	huge          bound = math.MaxInt32 // this much or more
)

// bound returns what can plainly be seen of an expression's bound.
func (l *lowerer) bound(expr ast.Expr) bound {
	t := l.info.TypeOf(expr)
	if value := l.info.Types[expr].Value; value != nil {
		n, exact := constant.Int64Val(constant.ToInt(value))
		if !exact || n < 0 {
			return mayBeNegative
		}
		return min(bound(n), huge)
	}
	if !program.Is(t, types.IsInteger) || program.IsTypeParam(t) {
		return mayBeNegative
	}
	if program.Is(t, types.IsUnsigned) {
		return capacity(t)
	}
	switch expr := ast.Unparen(expr).(type) {
	case *ast.Ident:
		if b, ok := l.usage().counters[l.info.Uses[expr]]; ok {
			return b
		}
	case *ast.BinaryExpr:
		return combine(expr.Op, l.bound(expr.X), l.bound(expr.Y), t)
	case *ast.CallExpr:
		if l.info.Types[expr.Fun].IsType() {
			return fitting(l.bound(expr.Args[0]), t)
		}
		if fn := typeutil.StaticCallee(l.info, expr); fn != nil && strings.HasPrefix(fn.FullName(), "math/bits.") {
			return 64 // its signed results count bits
		}
		if name := program.Builtin(l.info, expr); name == "len" || name == "cap" {
			return huge
		}
	}
	return mayBeNegative
}

// combine returns the bound of "x op y", which has the type t.
func combine(op token.Token, x, y bound, t types.Type) bound {
	switch both := min(x, y) != mayBeNegative; {
	case op == token.AND && both, op == token.REM && both:
		return min(x, y)
	case op == token.AND:
		return max(x, y)
	case op == token.SHR, op == token.REM, op == token.AND_NOT, op == token.QUO && both:
		return x
	case (op == token.ADD || op == token.OR || op == token.XOR) && both:
		return fitting(x+y, t)
	case op == token.MUL && both:
		return fitting(x*y, t)
	}
	return mayBeNegative
}

// fitting returns b, unless a value that large may overflow the type t.
func fitting(b bound, t types.Type) bound {
	if b >= huge || b > capacity(t) {
		return mayBeNegative
	}
	return b
}

// capacity returns the most that an integer type holds on any machine.
func capacity(t types.Type) bound {
	switch t.Underlying().(*types.Basic).Kind() {
	case types.Int8:
		return math.MaxInt8
	case types.Uint8:
		return math.MaxUint8
	case types.Int16:
		return math.MaxInt16
	case types.Uint16:
		return math.MaxUint16
	}
	return huge
}

// noteCounter records the bound of a loop's variable, if the loop counts up from zero or more and its
// body leaves the variable alone.
func (l *lowerer) noteCounter(stmt ast.Stmt) {
	if l.target >= goversion.SignedShifts {
		return
	}
	var name, limit ast.Expr
	u, first, steps := l.usage(), bound(0), 0
	switch stmt := stmt.(type) {
	case *ast.RangeStmt:
		switch program.Under(l.info.TypeOf(stmt.X)).(type) {
		case *types.Basic, *types.Slice, *types.Array, *types.Pointer:
			name, limit = stmt.Key, stmt.X
		}
	case *ast.ForStmt: // for i := first; i < limit; i++
		init, _ := stmt.Init.(*ast.AssignStmt)
		cond, _ := stmt.Cond.(*ast.BinaryExpr)
		post, _ := stmt.Post.(*ast.IncDecStmt)
		if init == nil || cond == nil || post == nil || cond.Op != token.LSS || post.Tok != token.INC {
			return
		}
		if vars := l.declared(init.Lhs[0]); len(vars) == 1 && u.holder(cond.X) == vars[0] && u.holder(post.X) == vars[0] {
			name, limit, first, steps = init.Lhs[0], cond.Y, l.bound(init.Rhs[0]), 1
		}
	}
	for _, v := range l.declared(name) {
		if first == mayBeNegative || len(u.writes[v]) != steps {
			continue
		}
		u.counters[v] = huge
		if last := l.bound(limit); last != mayBeNegative {
			u.counters[v] = max(first, last)
		}
	}
}
