package smith

import "slices"

// The expressions and statements of the grammar. Beside a [kind], a hole may be:
//
//	$int, $cond     any expression of type int or bool that changes no variable
//	$number, $tag   a digit; a number that the program has nowhere else
//	$block, $loop   statements; those of a loop
//	$void, $init    the body of a func() that runs within its surrounding call; that of an init function
//	$pure, $impure  the signature and body of a func(int) int that may not, or may, change variables outside it
//	$yields         the same for an iterator
//	$modern         nothing, but the rule needs a language later than Go 1.21
//	$library        nothing, but the rule calls the standard library
//
// Expressions are joined without parentheses where any way of parsing them is valid.

// plain returns rules that declare nothing.
func plain(texts ...string) []rule {
	var rules []rule
	for _, text := range texts {
		rules = append(rules, rule{text: text})
	}
	return rules
}

var (
	aPlace    = place.of("$1")
	aVariable = variable.of("$1")
	loopJumps = jump.of("break $L", "continue $L")
	counted   = slices.Concat(aVariable, loopJumps)
	ranged    = slices.Concat(aPlace, loopJumps)
	failures  = failure.of("panic($int)", "panic($tag)", "_ = []int{}[$var]", "println(1 / ($var & 0))",
		"println(1 << (-1 - $var&1))", "_ = [2]int(make([]int, $var&1))", "_ = any($int).(string)")
)

var operands = plain("$number", "$var", "$var", "$var", "$value", "$value", "$func($int)")

var integers = plain(
	"$int + $int", "$int - $int", "$int * $int", "$int ^ $int", "$int & $int", "$int &^ $int", "- $int", "^ $int",
	"$int / (($int) | 1)", "($int) % 7", "$int << (($int) & 3)", "$var >> ($var & 7)",
	"0b101", "0o17", "1_000", "int(0x1p4)", "int(int8($var))", "int(float64($var % 99) * 1.5)",
	"min($int, $int)", "max($int, $int, $int)", `len(max("ab", string(rune($var & 127))))`,
	"$value", "$func($int)", "$func($func($int))", "func$pure($int)", "$getter.Get()", "interface{ Get() int }($getter).Get()",
	"[...]int{$int, 2: $int, 7}[($int) & 3]", "[2]int([]int{$int, $int, 3})[1]", "(struct{ n int }{$int}).n", "$modern*new($int)",
	"$library slices.Max([]int{$int, $int})", "$library slices.Index(slices.Sorted($seq), $int)", "$library len(maps.Collect($pairs))",
)

var comparisons = plain("$int < $int", "$int != $int", "($int) & 1 == 0", "$flag")

var conditions = plain("$int >= $int", "$cond && $cond", "$cond || $cond", "!($cond)", "$flag && $cond", "$cond || $flag",
	"any($object) == any($object)")

var signatures = []rule{
	{"($1 int) int {\n$block return $int\n}", slices.Concat(aPlace, jump.of("return $int")), nil},
	{"($1 int) ($2 int) {\n$2 = $1\n$block return\n}", slices.Concat(place.of("$1", "$2"), jump.of("return $int", "return")), nil},
	{"($1 int) ($2 int) {\n$block return $2 + $1\n}", slices.Concat(place.of("$1", "$2"), jump.of("return $int", "return")), nil},
	// Only the bare return uses the result within the loop, whose variable must not take its name.
	{"($1 int) ($2 int) {\n$2 = 7\nfor lap := 0; lap < 2; lap++ {\nif lap == $1&3 {\nreturn\n}\n}\nreturn $1\n}", nil, nil},
	{"($1 int) (_ int) {\n$block return $1\n}", slices.Concat(aPlace, jump.of("return $int", "return")), nil},
	{"($1 int) int { return $1 + $int }", nil, nil},
	{"(int) int { return $var }", nil, nil},
}

// iterators do not recover, since Go forbids that for a panic of the loop's body.
var iterators = plain(
	"($1 func(int) bool) { _ = $1($int) && $1($int) }",
	"($1 func(int) bool) {\ndefer println($tag)\nfor $2 := 0; $2 < 3 && $1($2 + $int); $2++ {\nprintln($tag, $2)\n}\n}",
	"($1 func(int) bool) {\nif $1($int) {\nfunc() {\n$void}()\n$1($int)\n}\n}",
	"$modern($1 func(int) bool) {\nfor $2 := range $seq {\nif $cond {\ncontinue\n}\nif !$1($2 + $int) {\nreturn\n}\n}\n}",
)

var simples = plain(
	"println($tag, $int)", "println($tag, $int, $cond)", "println($tag, $effect)", "$effect", "$action",
	"$place = $int", "$place += $int", "$place++", "$place, $place = $int, $int", "$place <<= int($int) & 3", "$place = $effect",
	"if $cond {\n$jump\n}", "if $cond {\nprintln($tag)\n$jump\n}", "if !($cond) {\n$jump\n}", "if $cond {\n$failure\n}", "$failure",
	"defer println($tag, $int)", "defer $effect", "defer $func($int)",
	`$library println(fmt.Sprintf("%+v", $printable))`, "$library println(fmt.Sprint($printable, $int))",
)

var controls = []rule{
	{"println($tag, $int)", nil, nil},
	{"if $cond {\n$block}", nil, nil},
	{"if $cond {\n$block} else {\n$block}", nil, nil},
	{"if $flag {\n$block} else if $cond {\n$block}", nil, nil},
	{"if $1 := $int; $1 > $int {\n$block}", aPlace, nil},
	{"$L:\nswitch ($int) & 3 {\ncase 0, 1:\n$block fallthrough\ndefault:\n$block case 2:\n}", jump.of("break", "break $L"), nil},
	{"switch {\ncase $flag:\n$block case $cond:\n$block}", jump.of("break"), nil},
	{"switch $1 := any($object).(type) {\ncase int:\nprintln($tag, $1)\ncase interface{ Get() int }:\nprintln($tag, $1.Get())\ndefault:\n$block}", jump.of("break"), nil},
	{"$1 := make(chan int, 1)\n$1 <- $int\n$L:\nselect {\ncase $2 := <-$1:\n_ = $2\n$block default:\n}", slices.Concat(place.of("$2"), jump.of("break", "break $L")), nil},
	{"{\n$block}\n$L:\nprintln($tag)", jump.of("goto $L"), nil},
	{"$1 := 0\n$L:\nif $1++; $1 < 3 {\n$block goto $L\n}", slices.Concat(aVariable, jump.of("goto $L")), nil},

	{"$L:\nfor $1 := 0; $1 < 3; $1++ {\n$loop}", counted, nil},
	{"$L:\nfor _, $1 := range []int{$int, $int} {\n_ = $1\n$loop}", ranged, nil},
	{"$modern$L:\nfor $1 := range ($int) & 3 {\n_ = $1\n$loop}", ranged, nil},
	{"$modern$L:\nfor $place = range 2 {\n$loop}", loopJumps, nil},
	{"$modern$L:\nfor $1 := range $seq {\n_ = $1\n$loop}", ranged, nil},
	{"$modern$L:\nfor $1 := range func$yields {\nprintln($tag, $1)\n$loop}", ranged, nil},
	{"$modern$L:\nfor $place = range $seq {\n$loop}", loopJumps, nil},
	{"$modern$L:\nfor range $seq {\n$loop}", loopJumps, nil},
	{"$modern$L:\nfor $1, $2 := range $pairs {\n_, _ = $1, $2\n$loop}", slices.Concat(ranged, place.of("$2")), nil},
	{"$modern$L:\nfor range $seq {\ndefer $handler()\n$loop}", slices.Concat(loopJumps, failures), nil},

	// Closures and pointers that outlive an iteration.
	{"var $2 []func() int\n$L:\nfor $1 := 0; $1 < 3; $1++ {\n$2 = append($2, func() int { $1 += 10; return $1 })\n$loop}\n" +
		"for _, f := range $2 {\nprintln($tag, f())\n}", counted, nil},
	{"var $2 []*int\n$L:\nfor $1 := 0; $1 < 5; func() { $1++ }() {\n$2 = append($2, &$1)\n$1++\n$loop}\n" +
		"for _, p := range $2 {\nprintln($tag, *p)\n}", counted, nil},
	{"$L:\nfor _, $1 := range [...]int{$int, $int} {\ndefer func() { println($tag, $1) }()\n$loop}", ranged, nil},

	{"println(func() ($1, $2 int) {\n$void return\n}())", slices.Concat(place.of("$1", "$2"), jump.of("return $2, $1", "return $int, $int")), nil},
	{"$1 := make(chan int)\ngo func(x int) { $1 <- func$impure(x) }($int)\nprintln($tag, <-$1)", nil, nil},
	{"$library $1, $2 := iter.Pull($seq)\nprintln($1())\n$2()", nil, nil},
	{"func() {\n$void}()", nil, nil},
	{"defer func() {\n$void}()", nil, nil},
	{"defer func() {\nif $1 := recover(); $1 != nil {\n$2, _ := $1.(int)\nprintln($tag, $2)\n$void}\n}()", place.of("$2"), nil},
}

// locals declare something for the rest of their block.
var locals = []rule{
	{"$1 := $int\n_ = $1", nil, aPlace},
	{"$1, $2 := $int, $int\n_, _ = $1, $2", nil, place.of("$1", "$2")},
	{"$1 := $effect\n_ = $1", nil, aPlace},
	{"$1 := func$impure\nprintln($tag, $1($int))", nil, effect.of("$1($int)")},
	{"type $1 struct{ n, N int }\n$2 := $1{n: $int}\n_ = $2", nil, slices.Concat(place.of("$2.n", "$2.N"), object.of("$2", "($1{})"), printable.of("$2"))},
	{"const (\n$1 = iota + $number\n_\n$2\n)", nil, value.of("$1", "$2")},
	{"defer func() {\n$1 := recover()\n$2, _ := $1.(int)\nprintln($tag, $1 != nil, $2)\n}()", nil, failures},
	{"defer func() {\nif recover() != nil {\n$place += $int\n}\n}()", nil, failures},
	{"defer $handler()", nil, failures},
	{"$1 := $handler\ndefer $1()", nil, failures},
}
