package minify

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"quench/internal/pack/program"
)

// A member is all the fields and methods of one name. Renaming them together keeps which struct types
// are identical, which types satisfy which interfaces, and what hides what.
type member struct {
	name
	objects  []types.Object
	embedded []*types.TypeName // the types after which fields among them are called
	joins    []nameSet         // where its name is recorded
	avoids   []nameSet         // the names that it must not take
}

type nameSet map[string]bool

// among says that the member's name must differ from the others in set.
func (m *member) among(set nameSet) { m.joins, m.avoids = append(m.joins, set), append(m.avoids, set) }

func (s *shortener) member(called string) *member {
	m := s.members[called]
	if m == nil {
		m = new(member)
		m.Name = called
		s.members[called], s.ordered = m, append(s.ordered, m)
	}
	return m
}

func (s *shortener) useMember(pos token.Pos, obj types.Object) {
	m := s.member(obj.Name())
	m.uses, s.names[pos] = append(m.uses, pos), &m.Symbol
}

// shortenMembers names the fields and methods, and the types that are embedded. Members that never
// meet share names, so nearly all get one letter.
func (s *shortener) shortenMembers(all bool) {
	s.relateMembers()
	s.fixStandardFields()
	for _, m := range s.ordered {
		m.fixed = m.fixed || !all || m.Name == "_" || slices.ContainsFunc(m.objects, s.mustStay)
		if m.fixed {
			s.settle(m)
		}
	}
	slices.SortStableFunc(s.ordered, func(a, b *member) int { return byUse(&a.name, &b.name) })
	for _, m := range s.ordered {
		if m.fixed {
			continue
		}
		// Even plain %v treats exported fields differently.
		exported, i := token.IsExported(m.Name), 0
		if len(m.embedded) > 0 {
			i = max(i, len(letters)) // a reserved letter would be lost to every function
		}
		for ; !m.fixed; i++ {
			m.Name = shortName(i)
			m.fixed = token.IsExported(m.Name) == exported && s.isFree(m)
		}
		s.settle(m)
	}
}

func (s *shortener) isFree(m *member) bool {
	return isUsable(m.Name) && !slices.ContainsFunc(m.avoids, func(set nameSet) bool { return set[m.Name] }) &&
		!(len(m.embedded) > 0 && s.reserved[m.Name]) &&
		!(token.IsExported(m.Name) && slices.ContainsFunc(m.objects, program.IsMethod) && s.prog.Std.HasMethod(m.Name))
}

// settle records the member's name, and passes it to the types that it embeds.
func (s *shortener) settle(m *member) {
	for _, set := range m.joins {
		set[m.Name] = true
	}
	for _, embedded := range m.embedded {
		if n := s.lexicalName(embedded); n != nil {
			n.Name, n.fixed, s.reserved[m.Name] = m.Name, true, true
		}
	}
}

// mustStay reports whether a field's or method's name matters outside the file.
func (s *shortener) mustStay(obj types.Object) bool {
	if embedded := program.EmbeddedType(obj); embedded != nil && (!s.prog.Owns(embedded) || s.lexicalName(embedded).fixed) {
		return true
	}
	return s.live.Visibility.Sees(obj) || s.live.Standard(obj) || program.IsMethod(obj) && s.live.Visibility.Traces ||
		program.IsAbstract(obj) && obj.Exported() && s.prog.Std.HasMethod(obj.Name())
}

// relateMembers works out whose names must differ: those within one type, the fields of all unnamed
// structs, and each method of an interface from all other methods.
func (s *shortener) relateMembers() {
	info := s.file.Pkg.Info
	unnamed, methods, abstract := nameSet{}, nameSet{}, nameSet{}
	ast.PreorderStack(s.file.Syntax, nil, func(node ast.Node, stack []ast.Node) bool {
		switch node := node.(type) {
		case *ast.Ident:
			obj := info.Defs[node]
			if obj == nil || !program.IsMember(obj) {
				break
			}
			m := s.member(obj.Name())
			m.objects = append(m.objects, obj)
			if embedded := program.EmbeddedType(obj); embedded != nil {
				m.embedded = append(m.embedded, embedded)
			} else if program.IsAbstract(obj) {
				m.among(methods)
				m.joins = append(m.joins, abstract)
			} else if program.IsMethod(obj) {
				m.joins, m.avoids = append(m.joins, methods), append(m.avoids, abstract)
			}
		case *ast.TypeSpec:
			s.relateWithin(info.Defs[node.Name].Type(), nameSet{})
		case *ast.StructType:
			if spec, ok := stack[len(stack)-1].(*ast.TypeSpec); !ok || spec.Assign.IsValid() {
				s.relateWithin(info.TypeOf(node), unnamed)
			}
		}
		return true
	})
}

func (s *shortener) relateWithin(t types.Type, set nameSet) {
	for _, obj := range program.Members(t) {
		if own := s.prog.Owns(obj); own || obj.Exported() {
			m := s.member(obj.Name())
			m.among(set)
			m.fixed = m.fixed || !own // what hides a standard member must go on hiding it
		}
	}
}

// fixStandardFields keeps the field names through which a struct type may be converted to or from
// one of the standard library's.
func (s *shortener) fixStandardFields() {
	var fix func(t types.Type)
	fix = func(t types.Type) {
		if fields, ok := t.(*types.Struct); ok {
			for field := range fields.Fields() {
				if !s.prog.Owns(field) && field.Exported() {
					s.member(field.Name()).fixed = true
				}
			}
		}
		for _, part := range program.Parts(t) {
			fix(types.Unalias(part))
		}
	}
	for _, c := range s.live.Conversions {
		if from, to := program.Deref(c.From), program.Deref(c.To); from != to {
			fix(from.Underlying())
			fix(to.Underlying())
		}
	}
}
