package sourcemap

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"quench/internal/pack/program"
)

// A Message is what a judge has said.
type Message struct {
	text   string
	places []place // in the packed file
}

// Read finds the places in text that are in the packed file.
func Read(text string) Message { return Message{text, packedPlaces(text)} }

// Places returns how many places in the packed file the message mentions.
func (msg Message) Places() int { return len(msg.places) }

// Misfits counts the places that cannot be in the map's file: they lie past its end, or in another
// function than the message says.
func (m *Map) Misfits(msg Message) int {
	n := 0
	for _, p := range msg.places {
		if !m.fits(p) {
			n++
		}
	}
	return n
}

func (m *Map) fits(p place) bool {
	return p.line <= m.Lines && (p.function == "" || len(m.tokensAt(p)) > 0)
}

var decoration = strings.NewReplacer("(*", "", ")", "", "[...]", "", "-", ".", "·", ".")

// tokensAt returns the tokens that a place may mean.
func (m *Map) tokensAt(p place) []Token {
	tokens := m.line(p.line)
	if p.column > 0 && len(tokens) > 0 {
		after, _ := slices.BinarySearchFunc(tokens, p.column+1, func(t Token, column int) int { return int(t.Column) - column })
		return tokens[max(after-1, 0):][:1]
	}
	if p.function == "" {
		return tokens
	}
	// A closure that is inlined gets the names of both functions. Old releases call start-up code "glob".
	path := strings.Replace(decoration.Replace(strings.TrimPrefix(p.function, "main")), ".glob..", ".init.", 1) + "."
	return slices.DeleteFunc(slices.Clone(tokens), func(t Token) bool {
		return !strings.Contains(path, "."+m.Decls[t.Decl].Packed+".")
	})
}

// Translate returns the message with the program's own files, lines and names. All else stays as it
// is, and so do the places that do not fit.
func (m *Map) Translate(msg Message) string {
	var out strings.Builder
	done := 0
	replace := func(s span, text string) {
		out.WriteString(m.ownGlobals(msg.text[done:s.from]) + text)
		done = s.to
	}
	for i, p := range msg.places {
		tokens := m.tokensAt(p)
		if !m.fits(p) || len(tokens) == 0 {
			replace(span{p.start(), p.to}, msg.text[p.start():p.to])
			continue
		}
		if own := m.Decls[tokens[0].Decl].Own; p.function != "" && own != "" {
			replace(p.name, own+closure.FindString(p.function))
		}
		replace(p.span, cmp.Or(m.describe(p, tokens), msg.text[p.from:p.to]+" (added by pack)"))
		// A log's lines also start with a place, but only a compiler's have the file's names in them.
		if p.heads && (p.column > 0 || p.path != p.base()) {
			end := len(msg.text)
			if i+1 < len(msg.places) {
				end = msg.places[i+1].start()
			}
			complaint := complaint.FindString(msg.text[p.to:end])
			replace(span{p.to, p.to + len(complaint)}, m.ownWords(complaint, p))
		}
	}
	return out.String() + m.ownGlobals(msg.text[done:])
}

// describe returns where the tokens came from, or "" if the packer added them.
func (m *Map) describe(p place, tokens []Token) string {
	i := slices.IndexFunc(tokens, func(t Token) bool { return t.File > 0 })
	if i < 0 {
		return ""
	}
	first := tokens[i]
	path := program.ShortPath(m.Files[first.File-1].Path)
	if p.column > 0 {
		return fmt.Sprintf("%s:%d:%d", path, first.FromLine, first.FromColumn)
	}
	from, to := first.FromLine, first.FromLine
	for _, t := range tokens {
		if t.File == first.File {
			from, to = min(from, t.FromLine), max(to, t.FromLine)
		}
	}
	switch own := m.Decls[first.Decl].Own; {
	case from == to:
		return fmt.Sprintf("%s:%d", path, from)
	case p.function == "" && own != "" && tokens[len(tokens)-1].Decl == first.Decl:
		return fmt.Sprintf("%s:%d-%d (in %s)", path, from, to, own)
	}
	return fmt.Sprintf("%s:%d-%d", path, from, to)
}

const identifier = `[\pL_][\pL\pN_]*`

var (
	global        = regexp.MustCompile(`(^|[^\w./\\-])main\.(\(\*` + identifier + `(?:\[\.\.\.\])?\)|` + identifier + `)((?:\.` + identifier + `)?)`)
	missingMethod = regexp.MustCompile(`missing method ` + identifier)
	// A compiler's message goes on in the indented lines after it.
	complaint = regexp.MustCompile(`^[^\r\n]*(?:\r?\n[ \t]+[^\r\n]*)*`)
	// A word, with what shows that it is no name of the program's: quotes, or the company of English.
	word = regexp.MustCompile(`"(?:[^"\\\r\n]|\\.)*"|\b(?:not|is|be|as|in|of|to|has|with|for) an? \pL+|[\pL\pN_]+`)
)

// ownGlobals renames what the runtime prints as "main.Type" or "main.(*Type).Method".
func (m *Map) ownGlobals(text string) string {
	text = global.ReplaceAllStringFunc(text, func(match string) string {
		parts := global.FindStringSubmatch(match)
		before, name, method := parts[1], decoration.Replace(parts[2]), parts[3]
		if own, ok := m.Globals[name+method]; ok {
			return before + own
		}
		if own, ok := m.Globals[name]; ok {
			return before + own + method
		}
		return match
	})
	return missingMethod.ReplaceAllStringFunc(text, func(match string) string {
		name := strings.TrimPrefix(match, "missing method ")
		return "missing method " + cmp.Or(m.Methods[name], name)
	})
}

// english lists the words of compilers' messages that are as short as a shortened name.
var english = strings.Fields("an as at be by do if in is it no of on or to")

// ownWords renames the names in a compiler's message that its line has. A short name may stand for
// several on one line: the one nearest to the column is meant, and without a column, none is guessed.
func (m *Map) ownWords(text string, p place) string {
	type meaning struct {
		own      string
		distance int
	}
	meanings := map[string]meaning{}
	for _, t := range m.line(p.line) {
		if t.Word == 0 {
			continue
		}
		w, distance := m.Words[t.Word-1], max(int(t.Column)-p.column, p.column-int(t.Column))
		switch known, ok := meanings[w.Packed]; {
		case !ok, p.column > 0 && distance < known.distance:
			meanings[w.Packed] = meaning{w.Own, distance}
		case p.column == 0 && known.own != w.Own:
			meanings[w.Packed] = meaning{own: w.Packed}
		}
	}
	return word.ReplaceAllStringFunc(text, func(name string) string {
		if slices.Contains(english, name) {
			return name
		}
		return cmp.Or(meanings[name].own, name)
	})
}
