package smith

import "slices"

// The declarations of the grammar, whose holes grammar.go explains.

// trials are how main uses an item, which stands at the @.
var trials = map[kind]string{
	value:    "println($tag, @)",
	place:    "println($tag, @)",
	effect:   "println($tag, @)",
	function: "println($tag, @($number))",
	sequence: "for x := range @ {\nprintln($tag, x)\n}",
}

// variables returns the declarations that are valid both in a function and outside.
func (s scope) variables() []rule {
	rules := slices.Clip(variables)
	for _, t := range s.structs {
		rules = append(rules, t.variables()...)
	}
	return rules
}

// copies are what a compiler may initialise statically.
var copies = []rule{
	{"var $1 = $number", nil, aPlace},
	{"var $1 = $var", nil, aPlace},
	{"var $1 int = $var", nil, aPlace},
	{"var $1 = func() int { return $var }()", nil, aPlace},
	{"var $1 = &struct{ N int }{$var}", nil, place.of("$1.N")},
}

var variables = slices.Concat(copies, []rule{
	{"var $1 = $int", nil, aPlace},
	{"var $1 = $func($number)", nil, aPlace},
	{"var $1 int", nil, aPlace},
	{"var $1 = $effect", nil, aPlace},
	{"var $1 = &$place", nil, place.of("*$1")},
	{"var $1 = [...]int{$var, $int}", nil, slices.Concat(place.of("$1[0]", "$1[1]"), object.of("$1"))},
	{"var $1 = []int{$int, $var}", nil, slices.Concat(place.of("$1[0]", "$1[1]"), action.of("clear($1)", "copy($1, $1[1:])"), printable.of("$1"))},
	{"var $1 = map[int]int{1: $int}", nil, slices.Concat(value.of("$1[($int) & 1]", "len($1)"), action.of("$1[($int) & 1] += $int", "clear($1)"))},
	{"var $1 = struct{ n int }{$int}", nil, object.of("$1")},
	{"var $1 = $func", nil, function.of("$1")},
	{"var $1 = func$pure", nil, function.of("$1")},
	{"var $1 = func$yields", nil, sequence.of("$1")},
	{"$library var $1 = slices.Values([]int{$int, $int})", nil, sequence.of("$1")},
	{"$library var $1 = slices.Backward([]int{$int, $int})", nil, pairs.of("$1")},
	{"const $1 = $number", nil, value.of("$1")},
	{"const $1 = $number > 4", nil, flag.of("$1")},
	{"var $1 = $flag", nil, slices.Concat(flag.of("$1"), action.of("$1 = $cond"))},
})

// stores change a variable at start-up, and are small enough to be inlined.
var stores = []rule{
	{"func init() { $place += $tag }", nil, nil},
	{"func init() { p := &$place; *p = $tag }", nil, nil},
	{"func init() { func(p *int) { *p += $tag }(&$place) }", nil, nil},
	{"var _ = func(p *int) bool { *p += $tag; return true }(&$place)", nil, nil},
}

var startUp = slices.Concat(stores, []rule{
	{"func init() {\n$init}", nil, nil},
	{"func init() { $effect }", nil, nil},
	{"func init() { $action }", nil, nil},
	{"func init() {\nfor i := 0; i < 3; i++ {\n$place += i\n}\n}", nil, nil},
	{"var _ = $effect", nil, nil},
	{"var $1 = func$impure($int)", nil, aPlace},
	{"var $1, $2 = $int, $int", nil, place.of("$1", "$2")},
	{"var $1, $2 = func() (int, int) { println($tag); return $int, $int }()", nil, place.of("$1", "$2")},
	{"const (\n_ = iota * 2\n$1\n_\n$2\n)", nil, value.of("$1", "$2")},
})

var functions = []rule{
	{"func $1$pure", nil, function.of("$1")},
	{"func $1$impure", nil, effect.of("$1($int)")},
	{"func $1$yields", nil, sequence.of("$1")},
	{"func $1[T any](v T, x int) int {\ntype local struct{ v T }\n_ = local{v}\nreturn func$pure(x)\n}",
		object.of("v", "(local{v})"), value.of("$1($object, $int)", `$1("s", $int)`)},
	{"func $1[T any]$impure", nil, effect.of("$1[string]($int)", "$1[[]int]($int)")},
	{"func $1[T ~int | ~int8]$pure", value.of("int(T($var) * 100)"), function.of("$1[int]", "$1[int8]")},
}

// helpers are small, fixed functions and types, each made to be used in many ways.
var helpers = []rule{
	{"func $1(x int) int { println($tag, x); return x }", nil, function.of("$1")},
	{"func $1(p *int, x int) int { *p += x; return x }", nil, effect.of("$1(&$place, $int)")},
	{"func $1() { println($tag, recover() != nil) }", nil, handler.of("$1")},
	{"func $1() int { return $var }", nil, value.of("$1()")},
	{"type $2 int\n\nfunc (n $2) Get() int { return int(n) + $tag }\n\nfunc (n *$2) Add(x int) int { *n += $2(x); return x }\n\nvar $1 = $2($int)",
		nil, slices.Concat(variable.of("int($1)"), getter.of("$1", "$2($int)"), object.of("$1", "$2(1)"), effect.of("$1.Add($int)"))},
	{"type $2 func(int) int\n\nfunc (f $2) Get() int { return f($number) }\n\nvar $1 = struct{ $2 }{$func}", nil, getter.of("$1", "$2($func)")},
	{"type $2 interface{ Get() int }\n\ntype $1 struct{ $2 }", nil, getter.of("($1{$getter})")},
	{"func $1() bool { return $flag }", nil, flag.of("$1()")},
	{"func $1[T any](c bool, a, b T) T {\nif c {\nreturn a\n}\nreturn b\n}", nil, slices.Concat(
		value.of("$1($cond, $int, $int)", `len($1($cond, "ab", "c"))`), function.of("$1($cond, $func, $func)"))},
	{"func $1[T ~int | ~int8 | ~float64](xs ...T) (sum T) {\nfor _, x := range xs {\nsum += max(x, -5)\n}\nreturn\n}", nil,
		value.of("$1($int, $int)", "int($1(int8($var), 100, 100))", "int($1(1, 2.5))", "$1[int]()")},
	{"func $1[T any](v T) int {\nswitch any(v).(type) {\ncase int:\nreturn 1\ncase *T, struct{ n int }:\nreturn 2\ncase interface{ get() int }:\nreturn 3\n}\nreturn 4\n}",
		nil, value.of("$1($object)", "$1($int)", "$1[any]($object)")},
	{"type $2 interface{ get() int }\n\nfunc $1(v any) int {\nif g, ok := v.($2); ok {\nreturn g.get()\n}\nreturn -1\n}", nil, value.of("$1($object)")},
	{"func $1[T interface{ Get() int }](v T) int {\nget := v.Get\nreturn get() + T.Get(v)\n}", nil, value.of("$1($getter)")},
	{"$modern func $1[A, B any](seq func(func(A) bool), f func(A) B) func(func(B) bool) {\nreturn func(yield func(B) bool) {\n" +
		"for a := range seq {\nif !yield(f(a)) {\nbreak\n}\n}\n}\n}", nil, sequence.of("$1($seq, $func)")},
	{"$modern type $2[K, V any] = func(func(K, V) bool)\n\nfunc $1[T any](xs ...T) $2[int, T] {\nreturn func(yield func(int, T) bool) {\n" +
		"for i := range len(xs) {\nif !yield(i, xs[i]) {\nreturn\n}\n}\n}\n}", nil, pairs.of("$1($int, $int)")},
	{"type $2[T any] struct {\nitems [2]T\nn int\n}\n\nfunc (r *$2[T]) Push(v T) { r.items[r.n%2] = v; r.n++ }\n\n" +
		"func (r *$2[U]) All(yield func(U) bool) { _ = yield(r.items[0]) && yield(r.items[1]) }\n\nvar $1 $2[int]",
		nil, slices.Concat(action.of("$1.Push($int)"), sequence.of("$1.All"), object.of("$1", "($2[bool]{})"))},
}
