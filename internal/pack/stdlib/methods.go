package stdlib

import (
	"bytes"
	"go/scanner"
	"go/token"
	"maps"
	"slices"
	"strings"
)

// sources is what the library's source says and its compiled types do not, since those leave out
// unexported and anonymous interfaces, such as the one through which errors finds Unwrap.
type sources struct {
	interfaces [][]string
	methods    map[string]bool
	err        error
}

// Interfaces returns the method names of each interface that the linked packages mention.
// What an interface embeds is listed apart from it.
func (l *Library) Interfaces() ([][]string, error) {
	s := l.scan()
	return s.interfaces, s.err
}

// HasMethod reports whether any type or interface of the linked packages may have a method called name.
func (l *Library) HasMethod(name string) bool {
	s := l.scan()
	return s.err != nil || s.methods[name]
}

func (l *Library) scan() *sources {
	l.scanOnce.Do(func() {
		// The runtime is most of the source, and asks a value for nothing but these.
		s := sources{
			interfaces: [][]string{{"Error"}, {"String"}, {"RuntimeError"}},
			methods:    map[string]bool{"Error": true, "String": true, "RuntimeError": true, "Addr": true, "Unwrap": true},
		}
		var files reader
		for _, path := range slices.Sorted(maps.Keys(l.Linked)) {
			if strings.HasPrefix(path, "internal/runtime/") {
				continue
			}
			for _, name := range l.Linked[path].GoFiles {
				if path == "runtime" && !strings.HasSuffix(name, "symtab.go") {
					continue
				}
				src, err := files.read(name)
				if err != nil {
					s.err = err
				}
				s.addInterfaces(src)
				s.addMethods(src)
			}
		}
		l.scanned = s
	})
	return &l.scanned
}

// addInterfaces tokenises only what follows the word "interface", which is many times quicker than
// parsing. An interface shown in a comment counts too, and can only keep a method too many.
func (s *sources) addInterfaces(src []byte) {
	for found := true; found; {
		_, src, found = bytes.Cut(src, []byte("interface"))
		body := bytes.TrimPrefix(src, []byte(" "))
		if !bytes.HasPrefix(body, []byte("{")) || bytes.HasPrefix(body, []byte("{}")) {
			continue
		}
		if names := methodNames(body); len(names) > 0 {
			s.interfaces = append(s.interfaces, names)
			for _, name := range names {
				s.methods[name] = true
			}
		}
	}
}

// methodNames returns the methods of the interface whose opening brace starts src.
func methodNames(src []byte) []string {
	var scan scanner.Scanner
	scan.Init(token.NewFileSet().AddFile("", -1, len(src)), src, nil, 0)
	var names []string
	depth, name := 0, ""
	for {
		_, tok, lit := scan.Scan()
		if tok == token.LPAREN && depth == 1 && name != "" {
			names = append(names, name)
		}
		name = ""
		switch tok {
		case token.IDENT:
			name = lit
		case token.LBRACE, token.LPAREN, token.LBRACK:
			depth++
		case token.RBRACE, token.RPAREN, token.RBRACK:
			depth--
		}
		if depth == 0 || tok == token.EOF {
			return names
		}
	}
}

// addMethods relies on the library being formatted by gofmt.
func (s *sources) addMethods(src []byte) {
	for found := true; found; {
		if _, src, found = bytes.Cut(src, []byte("\nfunc (")); found {
			_, rest, _ := bytes.Cut(src, []byte(") "))
			name, _, _ := bytes.Cut(rest, []byte("("))
			s.methods[string(name)] = true
		}
	}
}
