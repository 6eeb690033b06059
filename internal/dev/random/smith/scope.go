package smith

import (
	"slices"
	"strconv"
	"strings"
)

// A kind is a sort of text. In a rule, "$kind" is a hole for an item of that kind.
type kind string

const (
	value     kind = "value"     // an int, which may print when it is evaluated but changes no variable
	variable  kind = "var"       // a value that is not constant, and does not print
	place     kind = "place"     // a variable that may be assigned, and has an address
	flag      kind = "flag"      // a value of type bool
	function  kind = "func"      // a func(int) int that changes no variable
	effect    kind = "effect"    // a call that returns an int, and may change variables
	action    kind = "action"    // a simple statement that may change variables
	sequence  kind = "seq"       // a func(func(int) bool) that changes no variable
	pairs     kind = "pairs"     // the same for a func(func(int, int) bool)
	object    kind = "object"    // a value of any comparable type
	getter    kind = "getter"    // a value with the method Get() int
	printable kind = "printable" // a value without pointers
	handler   kind = "handler"   // a func() that recovers
	jump      kind = "jump"      // a statement that goes elsewhere in its function
	failure   kind = "failure"   // a statement that panics
)

// An item is something that code can use. Its text may have holes.
type item struct {
	kind  kind
	text  string
	owner string // the package to which it is private, if any
	steps int    // an estimate of how many it takes to use it once
}

func (k kind) of(texts ...string) []item {
	var items []item
	for _, text := range texts {
		items = append(items, item{kind: k, text: text})
	}
	return items
}

// A rule is a production of the grammar. Beside holes, its text and items may have $1 and $2, which stand for
// new names, and $L, which stands for a new label.
type rule struct {
	text   string
	inside []item // what its blocks may use
	after  []item // what the code after it may use
}

// A scope is what the generator knows at one place in a program. A copy is a nested scope.
type scope struct {
	*generator
	pkg     string
	modern  bool // the package is written in today's Go, rather than in Go 1.21
	items   []item
	structs []structure
	depth   int // of blocks; 0 at the top level
	nesting int // of expressions
	repeats int // how often the code here may run in one call of its function
}

const (
	maxDepth   = 3
	maxNesting = 2
	maxSteps   = 200 // that one use of an item may add to a call of its function
	loopTrips  = 3
)

// add brings those items into scope that its package may see.
func (s *scope) add(items ...item) {
	s.items = slices.Clip(s.items)
	for _, it := range items {
		if it.owner == "" || it.owner == s.pkg {
			s.items = append(s.items, it)
		}
	}
}

// without returns the scope with no items of some kinds.
func (s scope) without(kinds ...kind) scope {
	s.items = slices.DeleteFunc(slices.Clone(s.items), func(it item) bool { return slices.Contains(kinds, it.kind) })
	return s
}

// readOnly returns the scope for the body of a function that changes no variable outside it.
func (s scope) readOnly() scope {
	s = s.without(effect, action, jump, failure)
	for i := range s.items {
		if s.items[i].kind == place {
			s.items[i].kind = variable
		}
	}
	return s
}

// usable returns the items that can fill a hole. Those with holes of their own come only so deep.
func (s scope) usable(k kind) (items []item) {
	s.nesting++
	for _, it := range s.items {
		fits := it.kind == k || k == variable && it.kind == place
		if fits && it.steps*s.repeats <= maxSteps && (!strings.Contains(it.text, "$") || s.nesting <= maxNesting+1 && s.canFill(it.text)) {
			items = append(items, it)
		}
	}
	return items
}

// use returns one of the items of a kind, and leans to the nearest.
func (s scope) use(k kind) string {
	items := s.usable(k)
	it := items[max(s.rand.IntN(len(items)), s.rand.IntN(len(items)))]
	s.steps += it.steps * s.repeats
	s.nesting++
	return s.fill(it.text)
}

// cutHole parts text around its first hole.
func cutHole(text string) (before, hole, after string, found bool) {
	before, rest, found := strings.Cut(text, "$")
	after = strings.TrimLeft(rest, "abcdefghijklmnopqrstuvwxyz")
	return before, rest[:len(rest)-len(after)], after, found
}

// canFill reports whether there is something for each hole in text.
func (s scope) canFill(text string) bool {
	for {
		_, hole, rest, found := cutHole(text)
		if !found {
			return true
		}
		if !s.has(hole) {
			return false
		}
		text = rest
	}
}

func (s scope) has(hole string) bool {
	switch hole {
	case "", "int", "cond", "number", "tag": // the first is a new name
		return true
	case "modern":
		return s.modern
	case "library":
		return s.library
	case "block", "loop", "void", "init", "pure", "impure", "yields":
		return s.depth < maxDepth
	}
	return len(s.usable(kind(hole))) > 0
}

// fill fills the holes in text. Blocks may also use the items of inside.
func (s scope) fill(text string, inside ...item) string {
	var out strings.Builder
	for {
		before, hole, rest, found := cutHole(text)
		if out.WriteString(before); !found {
			return out.String()
		}
		out.WriteString(s.hole(hole, inside))
		text = rest
	}
}

func (s scope) hole(hole string, inside []item) string {
	switch hole {
	case "modern", "library": // conditions on the rule
		return ""
	case "number":
		return strconv.Itoa(s.rand.IntN(10))
	case "tag": // tells one println from the others
		s.names++
		return strconv.Itoa(s.names)
	case "int":
		return s.expression(operands, integers)
	case "cond":
		return s.expression(comparisons, conditions)
	case "block", "loop", "void", "init", "pure", "impure", "yields":
		s.depth, s.nesting = s.depth+1, 0
		return s.body(hole, inside)
	}
	return s.use(kind(hole))
}

func (s scope) expression(simple, compound []rule) string {
	if s.nesting++; s.nesting > maxNesting || s.oneIn(2) {
		return s.fill(s.choose(simple).text)
	}
	return s.fill(s.choose(compound).text)
}

// body fills a hole for statements.
func (s scope) body(hole string, inside []item) string {
	switch hole {
	case "loop":
		s.repeats *= loopTrips
		s.add(jump.of("break", "continue")...)
	case "void": // of a func() that runs before its surrounding function has returned
		s = s.without(jump)
		s.add(jump.of("return")...)
	case "init":
		s.add(jump.of("return")...)
	case "pure":
		s.add(inside...)
		return s.readOnly().function(signatures)
	case "impure":
		return s.without(jump, failure).function(signatures)
	case "yields":
		return s.readOnly().function(iterators)
	}
	s.add(inside...)
	return s.statements()
}

// function returns a signature and a body by one of the rules.
func (s scope) function(rules []rule) string {
	s.depth-- // the rule has a block of its own
	return s.expandWith(s.choose(rules), s.localName(), s.localName(), "")
}

// statements returns a few, each on a line of its own.
func (s scope) statements() string {
	var out strings.Builder
	for range 1 + s.rand.IntN(1+maxDepth-s.depth) {
		s.steps += s.repeats
		switch s.rand.IntN(6) {
		case 0:
			out.WriteString(s.expand(s.choose(locals)))
		case 1:
			r := s.choose(s.variables())
			r.text += "\n_ = $1"
			out.WriteString(s.expand(r))
		case 2, 3:
			out.WriteString(s.expand(s.choose(controls)))
		default:
			out.WriteString(s.expand(s.choose(simples)))
		}
		out.WriteString("\n")
	}
	if s.has(string(variable)) && s.oneIn(2) {
		out.WriteString(s.fill("println($tag, $var)\n"))
	}
	return out.String()
}

// choose returns a rule that is in the program's swarm and can be filled here. The first of a list serves when
// no other is found, so that must always be possible.
func (s scope) choose(rules []rule) rule {
	for range len(rules) {
		r := pick(s.generator, rules)
		if _, decided := s.enabled[r.text]; !decided {
			s.enabled[r.text] = !s.oneIn(3)
		}
		if s.enabled[r.text] && s.canFill(r.text) {
			return r
		}
	}
	return rules[0]
}

func (s *scope) localName() string {
	s.names++
	return "v" + strconv.Itoa(s.names)
}

// expand returns the text of a rule, and adds what it declares to the scope.
func (s *scope) expand(r rule) string {
	first, second, owner := s.localName(), s.localName(), ""
	switch {
	case s.depth > 0:
	case s.oneIn(4):
		first, second, owner = s.pkg+"."+first, s.pkg+"."+second, s.pkg
	default:
		first, second = s.pkg+"."+strings.ToUpper(first), s.pkg+"."+strings.ToUpper(second)
	}
	return s.expandWith(r, first, second, owner)
}

func (s *scope) expandWith(r rule, first, second, owner string) string {
	label, start := "L"+strconv.Itoa(s.names)+"_", s.steps
	named := func(text string) string {
		return strings.ReplaceAll(strings.ReplaceAll(strings.ReplaceAll(text, "$1", first), "$2", second), "$L", label)
	}
	inside := slices.Clone(r.inside)
	for i := range inside {
		inside[i].text = named(inside[i].text)
	}
	text := s.fill(named(r.text), inside...)
	if strings.Count(text, label) == 1 {
		text = strings.Replace(text, label+":", "", 1) // Go refuses a label that is not used
	}
	for _, it := range r.after {
		if it.text = named(it.text); it.owner == "" {
			it.owner = owner
		}
		if it.kind != variable && it.kind != place {
			it.steps += (s.steps - start) / s.repeats
		}
		s.add(it)
	}
	return text
}
