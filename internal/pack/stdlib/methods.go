package stdlib

import (
	"bytes"
	"go/scanner"
	"go/token"
	"maps"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/packages"
)

// sources is what a standard package's source says and its compiled types do not, since those leave out
// unexported and anonymous interfaces, such as the one through which errors finds Unwrap.
type sources struct {
	interfaces [][]string
	methods    map[string]bool
	err        error
}

// Interfaces returns the method names of each interface that the linked packages mention.
// What an interface embeds is listed apart from it.
func (l *Library) Interfaces() ([][]string, error) {
	var interfaces [][]string
	for _, s := range l.scan() {
		if s.err != nil {
			return nil, s.err
		}
		interfaces = append(interfaces, s.interfaces...)
	}
	return interfaces, nil
}

// HasMethod reports whether any type or interface of the linked packages may have a method called name.
func (l *Library) HasMethod(name string) bool {
	return slices.ContainsFunc(l.scan(), func(s *sources) bool { return s.err != nil || s.methods[name] })
}

// scanLinked returns the sources of each linked package.
func (l *Library) scanLinked() []*sources {
	// The runtime is most of the source, and asks a value for nothing but these.
	all := []*sources{{
		interfaces: [][]string{{"Error"}, {"String"}, {"RuntimeError"}},
		methods:    map[string]bool{"Error": true, "String": true, "RuntimeError": true, "Addr": true, "Unwrap": true},
	}}
	var files reader
	for _, path := range slices.Sorted(maps.Keys(l.Linked)) {
		if !strings.HasPrefix(path, "internal/runtime/") {
			scan, _ := l.scanned.LoadOrStore(path, sync.OnceValue(func() *sources { return files.scan(l.Linked[path]) }))
			all = append(all, scan.(func() *sources)())
		}
	}
	return all
}

func (r *reader) scan(pkg *packages.Package) *sources {
	s := &sources{methods: map[string]bool{}}
	for _, name := range pkg.GoFiles {
		if pkg.PkgPath == "runtime" && !strings.HasSuffix(name, "symtab.go") {
			continue
		}
		src, err := r.read(name)
		if err != nil {
			s.err = err
		}
		s.addInterfaces(src)
		s.addMethods(src)
	}
	return s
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
