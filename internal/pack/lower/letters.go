package lower

import (
	"fmt"
	"go/ast"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/rangetable"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

// hasNewLetters reports whether a name in the live code has a character that Go target does not take for a
// letter or a digit. The names of packages count, since renaming may put them in front of others.
func hasNewLetters(live *treeshake.Live, target goversion.Go) bool {
	if target.Unicode() == unicode.Version {
		return false
	}
	isNew := func(id *ast.Ident) bool { return escapeNewLetters(id.Name, target) != id.Name }
	for _, decl := range live.Decls {
		if isNew(decl.File.Syntax.Name) || program.HasIdent(decl.Node, isNew) {
			return true
		}
	}
	return false
}

// newLetters respells such names. All that have one name get the same new one, so scopes and method sets
// stay as they are. It comes after the other passes, which make further names from the program's.
func newLetters(draft *codegen.Draft, live *treeshake.Live, target goversion.Go) error {
	respelled := map[string]codegen.Text{}
	return eachDecl(draft, live, target, func(l *lowerer) {
		for id := range program.Idents(l.decl.Node) {
			escaped := escapeNewLetters(id.Name, target)
			if escaped == id.Name {
				continue
			}
			if obj := l.info.Defs[id]; obj != nil && live.Visibility.Sees(obj) {
				l.errs = append(l.errs, l.Prog.TooNewf(id.Pos(),
					"the name %s has a letter that is newer than Unicode %s, which the judge's Go %s knows, and the program may see it through fmt or reflection; rename it",
					id.Name, target.Unicode(), target))
			}
			if respelled[id.Name] == nil {
				respelled[id.Name] = l.Invent(escaped, nil).Text()
			}
			l.Replace(id, respelled[id.Name])
		}
	})
}

// escapeNewLetters writes each character that Go target does not know by its number, as in u1C90. An
// exported name stays exported.
func escapeNewLetters(name string, target goversion.Go) string {
	if !strings.ContainsFunc(name, func(r rune) bool { return r > unicode.MaxASCII }) {
		return name
	}
	var escaped strings.Builder
	for _, r := range name {
		wasMark := (r == 0x1CF2 || r == 0x1CF3) && target < goversion.Unicode12 // the only old characters that became letters
		switch {
		case unicode.Is(rangetable.Assigned(target.Unicode()), r) && !wasMark:
			escaped.WriteRune(r)
		case unicode.IsUpper(r):
			fmt.Fprintf(&escaped, "U%04X", r)
		default:
			fmt.Fprintf(&escaped, "u%04X", r)
		}
	}
	return escaped.String()
}
