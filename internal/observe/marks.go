package observe

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"quench/internal/runner/build"
	"quench/internal/settings/params"
)

// addMarks adds the files of a package in which a schedule or a weighted choice is made from parameters.
func addMarks(overlay map[string][]byte, pkg build.Package) error {
	for _, name := range pkg.GoFiles {
		file := filepath.Join(pkg.Dir, name)
		source, err := os.ReadFile(file)
		if os.IsNotExist(err) {
			continue // it is generated
		} else if err != nil {
			return err
		}
		if marked := mark(source); len(marked) > len(source) {
			overlay[file] = marked
		}
	}
	return nil
}

// A marker finds the parameters behind numbers in one file.
type marker struct {
	anneal, tuned string              // what the file calls those packages
	locals        map[string]ast.Expr // the value of each name in a declaration; nil if it is given several
	inserts       []insert
}

type insert struct {
	at   token.Pos
	text string
}

// mark returns source with calls that tell which parameters are factors of each end of an anneal.Schedule literal,
// and of each weight given to anneal.NewChoice. Every line keeps its number.
func mark(source []byte) []byte {
	file, err := parser.ParseFile(token.NewFileSet(), "", source, parser.SkipObjectResolution)
	if err != nil {
		return source // the compiler will say why
	}
	m := marker{anneal: importName(file, "/pkg/anneal"), tuned: importName(file, "/"+params.Dir)}
	for _, decl := range file.Decls {
		m.findLocals(decl)
		for node := range ast.Preorder(decl) {
			switch node := node.(type) {
			case *ast.CompositeLit:
				if member(node.Type, m.anneal) == "Schedule" {
					m.markSchedule(node)
				}
			case *ast.CallExpr:
				if member(node.Fun, m.anneal) == "NewChoice" && !node.Ellipsis.IsValid() {
					m.markChoice(node)
				}
			}
		}
	}
	slices.SortStableFunc(m.inserts, func(a, b insert) int { return cmp.Compare(b.at, a.at) })
	for _, in := range m.inserts {
		source = slices.Insert(slices.Clip(source), int(in.at-file.FileStart), []byte(in.text)...)
	}
	return source
}

// importName returns what a file calls the package whose path has a suffix, or "".
func importName(file *ast.File, suffix string) string {
	for _, spec := range file.Imports {
		if imported, _ := strconv.Unquote(spec.Path.Value); !strings.HasSuffix(imported, suffix) {
			continue
		} else if spec.Name != nil {
			return spec.Name.Name
		}
		return path.Base(suffix)
	}
	return ""
}

// member returns Name if expr is pkg.Name, and otherwise "".
func member(expr ast.Expr, pkg string) string {
	if sel, ok := expr.(*ast.SelectorExpr); ok {
		if id, ok := sel.X.(*ast.Ident); ok && id.Name == pkg {
			return sel.Sel.Name
		}
	}
	return ""
}

// findLocals notes the names that a declaration defines with := and mentions as a target nowhere else.
func (m *marker) findLocals(decl ast.Decl) {
	m.locals = make(map[string]ast.Expr)
	assign := func(target, value ast.Expr) {
		if id, ok := target.(*ast.Ident); ok {
			if _, again := m.locals[id.Name]; again {
				value = nil
			}
			m.locals[id.Name] = value
		}
	}
	for node := range ast.Preorder(decl) {
		switch node := node.(type) {
		case *ast.AssignStmt:
			for i, target := range node.Lhs {
				if node.Tok == token.DEFINE && len(node.Lhs) == len(node.Rhs) {
					assign(target, node.Rhs[i])
				} else {
					assign(target, nil)
				}
			}
		case *ast.Field:
			for _, name := range node.Names {
				assign(name, nil)
			}
		}
	}
}

// factors returns the parameters that multiply expr.
func (m *marker) factors(expr ast.Expr) []string {
	switch expr := ast.Unparen(expr).(type) {
	case *ast.Ident:
		value := m.locals[expr.Name]
		if value != nil && value.End() <= expr.Pos() {
			return m.factors(value)
		}
	case *ast.SelectorExpr:
		if name := member(expr, m.tuned); name != "" {
			return []string{name}
		}
	case *ast.CallExpr:
		if id, ok := expr.Fun.(*ast.Ident); ok && id.Name == "float64" && len(expr.Args) == 1 {
			return m.factors(expr.Args[0])
		} else if name := member(expr.Fun, m.tuned); name != "" { // a curve
			return []string{name}
		}
	case *ast.BinaryExpr:
		switch expr.Op {
		case token.MUL:
			return append(m.factors(expr.X), m.factors(expr.Y)...)
		case token.QUO:
			return m.factors(expr.X)
		}
	}
	return nil
}

func (m *marker) markSchedule(lit *ast.CompositeLit) {
	for i, value := range lit.Elts {
		field := [...]string{"From", "To"}[i%2]
		if pair, ok := value.(*ast.KeyValueExpr); ok {
			field, value = fmt.Sprint(pair.Key), pair.Value
		}
		if factors := m.factors(value); factors != nil {
			call := fmt.Sprintf("%s.QuenchBehind(%q, %q, ", m.anneal, field, strings.Join(factors, " "))
			m.inserts = append(m.inserts, insert{value.Pos(), call}, insert{value.End(), ")"})
		}
	}
}

func (m *marker) markChoice(call *ast.CallExpr) {
	var names []string
	for _, weight := range call.Args {
		prefix := ""
		if rest, ok := ast.Unparen(weight).(*ast.BinaryExpr); ok && rest.Op == token.SUB && member(rest.Y, m.tuned) != "" {
			if one, ok := rest.X.(*ast.BasicLit); ok && one.Value == "1" {
				prefix, weight = "1-", rest.Y
			}
		}
		name := ""
		if factors := m.factors(weight); len(factors) == 1 {
			name = prefix + factors[0]
		}
		names = append(names, strconv.Quote(name))
	}
	m.inserts = append(m.inserts, insert{call.End(), ".QuenchWeights(" + strings.Join(names, ", ") + ")"})
}
