// Package minify shrinks a packed file that has been type-checked. It never drops the mark of a
// generated file, a compiler directive or a licence notice.
package minify

import (
	"bytes"
	"go/ast"
	"go/scanner"
	"go/token"
	"strings"

	"quench/internal/pack/codegen"
	"quench/internal/pack/layout"
	"quench/internal/pack/program"
)

// survivors returns the comments that must stay, by position.
func survivors(file *ast.File) map[token.Pos]bool {
	stay := map[token.Pos]bool{}
	for _, group := range file.Comments {
		whole := group.Pos() < file.Package || layout.IsNotice(group)
		for _, comment := range group.List {
			if whole || strings.HasPrefix(comment.Text, "//go:") && !strings.HasPrefix(comment.Text, "//go:fix") {
				stay[comment.Pos()] = true
			}
		}
	}
	return stay
}

// DropComments returns the file without comments.
func DropComments(file *program.File) []byte {
	var out []byte
	stay, from := survivors(file.Syntax), file.Syntax.FileStart
	for _, group := range file.Syntax.Comments {
		for _, comment := range group.List {
			if stay[comment.Pos()] {
				continue
			}
			out = bytes.TrimRight(append(out, file.Text(from, comment.Pos())...), " \t")
			from = comment.End()
			switch ownLine := bytes.HasSuffix(out, []byte("\n")); {
			case ownLine && bytes.HasPrefix(file.Text(from, file.Syntax.FileEnd), []byte("\n")):
				from++
			case strings.Contains(comment.Text, "\n"): // it ends a statement, as a line end would
				out = append(out, '\n')
			default:
				out = append(out, ' ')
			}
		}
	}
	return append(out, file.Text(from, file.Syntax.FileEnd)...)
}

// A squeezer writes tokens with as little between them as the scanner allows.
type squeezer struct {
	codegen.Output
	oneLine  bool
	last     token.Token
	depth    int
	held     token.Token // a comma or semicolon that the next token may make needless
	comments []string    // waiting for the start of a line
}

// DropSpaces returns the file without comments or needless spaces, and with the new names and the
// shortest numbers. Each top-level declaration takes a line, unless oneLine is set.
func DropSpaces(file *program.File, names Names, oneLine bool) *codegen.Output {
	var scan scanner.Scanner
	start := file.Syntax.FileStart
	scan.Init(token.NewFileSet().AddFile("", int(start), len(file.Source)), file.Source, nil, scanner.ScanComments)
	stay, numbers, s := survivors(file.Syntax), shortNumbers(file), &squeezer{oneLine: oneLine}
	s.Source, s.Names = make([]byte, 0, len(file.Source)/2), make([]codegen.Name, 0, len(names))
	for {
		pos, tok, text := scan.Scan()
		var symbol *codegen.Symbol
		if tok.IsLiteral() {
			symbol = names[pos]
		}
		switch {
		case tok == token.EOF:
			s.separate(tok, "")
			return &s.Output
		case tok == token.COMMENT:
			if stay[pos] {
				s.comments = append(s.comments, text)
			}
		case tok == token.COMMA || tok == token.SEMICOLON:
			s.separate(tok, "")
			s.held = tok
		case symbol != nil:
			s.separate(token.IDENT, symbol.Name)
			s.Names = append(s.Names, codegen.Name{Offset: len(s.Source), Symbol: symbol})
			s.write(token.IDENT, symbol.Name)
			if tok == token.STRING { // an import's path, which gains a name
				s.write(tok, text)
			}
		default:
			if text == "" {
				text = tok.String()
			} else if short, ok := numbers[pos]; ok {
				text = short
			}
			s.separate(tok, text)
			s.write(tok, text)
		}
	}
}

func (s *squeezer) write(tok token.Token, text string) {
	switch tok {
	case token.LPAREN, token.LBRACE, token.LBRACK:
		s.depth++
	case token.RPAREN, token.RBRACE, token.RBRACK:
		s.depth--
	}
	s.Source, s.last = append(s.Source, text...), tok
}

// separate writes what must come before the next token.
func (s *squeezer) separate(next token.Token, text string) {
	switch {
	case s.held == token.ILLEGAL, next == token.RPAREN, next == token.RBRACE:
	case s.held == token.SEMICOLON && s.depth == 0 && (!s.oneLine || len(s.comments) > 0):
		s.write(s.held, "\n")
	default:
		s.write(s.held, s.held.String())
	}
	s.held = token.ILLEGAL
	if len(s.Source) == 0 || s.last == token.SEMICOLON && s.depth == 0 {
		for _, comment := range s.comments {
			s.Source = append(append(s.Source, comment...), '\n')
		}
		s.comments = nil
	}
	if text != "" && fuses(s.last, next, text[0]) {
		s.Source = append(s.Source, ' ')
	}
}

// operatorStarts holds every start of an operator or a comment that is two characters or longer.
var operatorStarts = func() map[string]bool {
	starts := map[string]bool{"//": true, "/*": true}
	for tok := token.ILLEGAL; tok <= token.TILDE; tok++ {
		for n := 2; tok.IsOperator() && n <= len(tok.String()); n++ {
			starts[tok.String()[:n]] = true
		}
	}
	return starts
}()

// fuses reports whether a token would run into the next, which starts with the byte first.
func fuses(tok, next token.Token, first byte) bool {
	isNumber := func(tok token.Token) bool { return tok == token.INT || tok == token.FLOAT || tok == token.IMAG }
	isWord := func(tok token.Token) bool { return tok == token.IDENT || tok.IsKeyword() || isNumber(tok) }
	if isWord(tok) {
		return isWord(next) || isNumber(tok) && first == '.'
	}
	return tok.IsOperator() && operatorStarts[tok.String()+string(first)]
}
