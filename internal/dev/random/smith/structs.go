package smith

import (
	"fmt"
	"go/token"
	"slices"
	"strings"
)

// All packages draw on the same few names for their types and members, so that those clash and hide each other.
var (
	typeNames  = []string{"Node", "Item", "Edge"}
	fieldNames = []string{"N", "M", "n", "m"}
)

// A structure is a struct type, or an instance of a generic one.
type structure struct {
	name        string // as an embedded field
	text        string
	constructor string // a func(int) that returns one
	members     []member
	hasPointer  bool
}

// A member is one way to use a field or method. In its text, # stands for a variable and @ for the variable's type.
type member struct {
	name string
	item
}

// A method is a rule for one. Its text follows the receiver.
type method struct {
	name      string
	byPointer bool
	dynamic   bool // an interface may call it
	rule
}

var methods = []method{
	{"Get", false, true, rule{"Get() int { println($tag); return $int }", nil,
		slices.Concat(value.of("#.Get()", "@.Get(#)", "(*@).Get(&#)"), getter.of("#", "(&#)"))}},
	{"get", false, true, rule{"get() int { return $tag + $var }", nil, value.of("#.get()")}},
	{"String", false, true, rule{`String() string { return "s$tag" }`, nil, value.of("len(#.String())")}},
	{"Catch", true, true, rule{"Catch() { println($tag, $var, recover() != nil) }", nil, handler.of("#.Catch", "interface{ Catch() }(&#).Catch")}},
	{"Rescue", false, true, rule{"Rescue() { println($tag, $var, recover() != nil) }", nil, handler.of("#.Rescue")}},
	{"Calc", false, false, rule{"Calc$pure", nil, function.of("#.Calc")}},
	{"All", true, false, rule{"All$yields", nil, sequence.of("#.All")}},
	{"Step", true, false, rule{"Step$impure", nil, effect.of("#.Step($int)", "(*@).Step(&#, $int)")}},
	{"step", true, false, rule{"step(x int) int { $place += x; return $var }", nil, effect.of("#.step($int)")}},
}

// structType declares a struct type with its constructor and methods. Imported is the scope before the package's
// first declaration.
func (s *scope) structType(name string, imported scope) []string {
	t := structure{name: name, text: s.pkg + "." + name, constructor: s.pkg + ".New" + name}
	var fields, values []string
	if len(s.structs) > 0 && !s.oneIn(4) {
		fields, values = s.embed(&t, pick(s.generator, s.structs))
	}
	for _, field := range shuffled(s.generator, fieldNames)[:1+s.rand.IntN(2)] {
		fields, values = append(fields, field+" int"), append(values, s.fill("x + $number"))
		t.declare(s.pkg, field, place.of("#."+field), 0)
	}
	receiver, params := name, ""
	if s.oneIn(3) {
		arg := "[" + pick(s.generator, []string{"int", "string", "struct{ N int8 }"}) + "]"
		receiver, params, t.text, t.constructor = name+"[T]", "[T any]", t.text+arg, t.constructor+arg
		fields, values = append(fields, "Extra T"), append(values, "*new(T)")
	}
	decls := []string{
		fmt.Sprintf("type %s%s struct {\n%s\n}", name, params, strings.Join(fields, "\n")),
		fmt.Sprintf("func New%s%s(x int) %s { return %[3]s{%s} }", name, params, receiver, strings.Join(values, ", ")),
	}
	for _, m := range methods {
		if !s.oneIn(3) {
			continue
		}
		outer := *s
		if m.dynamic {
			outer = imported
		}
		decls = append(decls, outer.method(&t, receiver, m))
	}
	s.structs = append(slices.Clip(s.structs), t)
	return append(decls, s.expand(pick(s.generator, t.variables())))
}

// embed gives t its first field, and returns that and its value.
func (s scope) embed(t *structure, inner structure) (fields, values []string) {
	t.hasPointer = inner.hasPointer
	for _, m := range inner.members {
		// Only one step of a path is spelled out, since the type may embed another of its name further down.
		if !strings.HasPrefix(m.name, "via ") {
			t.members = append(t.members, m)
			if m.kind == place {
				m.name, m.text = "via "+m.name, strings.Replace(m.text, "#", "#."+inner.name, 1)
				t.members = append(t.members, m)
			}
		}
	}
	if s.modern && s.oneIn(3) {
		t.hasPointer = true
		return []string{"*" + inner.text}, []string{"new(" + inner.constructor + "(x))"}
	}
	return []string{inner.text}, []string{inner.constructor + "(x * 2)"}
}

// method declares one for t. It may change the fields of its receiver, and no other variable outside it.
func (s scope) method(t *structure, receiver string, m method) string {
	s = s.readOnly()
	for _, field := range t.members {
		if field.kind == place {
			field.text = strings.ReplaceAll(field.text, "#", "this")
			s.add(field.item)
		}
	}
	if m.byPointer {
		receiver = "*" + receiver
	}
	start := s.steps
	text := s.fill(m.text)
	t.declare(s.pkg, m.name, m.after, s.steps-start)
	return "func (this " + receiver + ") " + text
}

// declare adds the uses of a member, which hides a promoted one of its name. An unexported name of another
// package is a different name.
func (t *structure) declare(pkg, name string, uses []item, steps int) {
	if token.IsExported(name) {
		pkg = ""
	}
	t.members = slices.DeleteFunc(t.members, func(m member) bool { return m.name == name && m.owner == pkg })
	for _, use := range uses {
		use.owner, use.steps = pkg, steps
		t.members = append(t.members, member{name, use})
	}
}

// variables returns rules that declare a variable of the type.
func (t structure) variables() []rule {
	uses := object.of("$1", "&$1")
	if !t.hasPointer {
		uses = append(uses, printable.of("$1")...)
	}
	for _, m := range t.members {
		m.text = strings.ReplaceAll(strings.ReplaceAll(m.text, "#", "$1"), "@", t.text)
		uses = append(uses, m.item)
	}
	return []rule{{"var $1 = " + t.constructor + "($int)", nil, uses}, {"var $1 " + t.text + " = " + t.constructor + "($number)", nil, uses}}
}
