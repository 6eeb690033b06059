package tomlfile

import (
	"fmt"
	"strconv"
	"strings"
)

// The decoder recurses into lists and tables, and spells out each key's whole path.
// Within these limits, and that of the file's size, its time and memory are linear.
const (
	maxDepth = 32        // of tables and lists within each other
	maxPath  = 256       // bytes in a key together with the names of its tables
	maxItems = 1_000_000 // keys and items of lists
)

// A place is where a key stands, with the keys within it.
type place struct {
	line  int
	depth int
	path  int // its length
	keys  map[string]*place
}

// A bracket is an open list or inline table.
type bracket struct {
	owner *place
	list  bool
}

// An outliner finds the line of each key, and holds a file to the limits before the decoder sees it.
// The decoder does neither: it has no limits, and reads the whole file again for each line that it tells.
// The outliner knows only strings, comments and punctuation, and leaves bad syntax to the decoder.
type outliner struct {
	rest    string
	line    int
	root    *place
	section *place // the table of the last header
	at      *place // the key being read, or whose value is
	open    []bracket
	lists   int  // among those open
	inKey   bool // before the = of a key, or within a header
	wantKey bool // at the start of a key, or after a dot in it
	items   int
}

// outline returns the places of a file's keys, or the fault of a file that is past a limit.
func outline(text string) (*place, *fault) {
	root := &place{line: 1}
	o := outliner{rest: text, line: 1, root: root, section: root}
	o.startKey(root)
	for o.rest != "" {
		o.step()
		switch {
		case o.at.depth+o.lists > maxDepth || len(o.open) > maxDepth:
			return nil, &fault{o.line, fmt.Sprintf("tables and lists are nested deeper than the limit of %d", maxDepth)}
		case o.at.path > maxPath:
			return nil, &fault{o.line, fmt.Sprintf("a key, with the names of its tables, is longer than the limit of %d bytes", maxPath)}
		case o.items > maxItems:
			return nil, &fault{o.line, fmt.Sprintf("there are more keys and items than the limit of %d", maxItems)}
		}
	}
	return root, nil
}

func (o *outliner) startKey(in *place) { o.at, o.inKey, o.wantKey = in, true, true }

// step reads one token.
func (o *outliner) step() {
	token := o.rest[:tokenLength(o.rest)]
	o.rest = o.rest[len(token):]
	top := len(o.open) - 1
	switch c := token[0]; {
	case c == ' ', c == '\t', c == '#':
	case c == '\n':
		if top < 0 {
			o.startKey(o.section)
		}
	case c == '.':
		o.wantKey = o.inKey
	case c == '=':
		o.inKey, o.wantKey = false, false
	case c == '[' && top < 0 && o.inKey:
		o.startKey(o.root)
	case c == ']' && top < 0:
		o.section, o.at.line = o.at, o.line
	case c == '[':
		o.open, o.lists = append(o.open, bracket{o.at, true}), o.lists+1
	case c == '{':
		o.open = append(o.open, bracket{o.at, false})
		o.startKey(o.at)
	case top >= 0 && (c == ']' || c == '}'):
		if o.open[top].list {
			o.lists--
		}
		o.at, o.open, o.inKey, o.wantKey = o.open[top].owner, o.open[:top], false, false
	case top >= 0 && c == ',':
		if o.open[top].list {
			o.items++
		} else {
			o.startKey(o.open[top].owner)
		}
	case o.wantKey:
		o.enter(token)
	}
	o.line += strings.Count(token, "\n")
}

// enter goes down into the key that token names.
func (o *outliner) enter(token string) {
	name := strings.Trim(token, "'")
	if unquoted, err := strconv.Unquote(token); err == nil && token[0] == '"' {
		name = unquoted
	}
	if o.at.keys == nil {
		o.at.keys = make(map[string]*place)
	}
	if o.at.keys[name] == nil {
		o.at.keys[name] = &place{line: o.line, depth: o.at.depth + 1}
	}
	parent := o.at
	o.at, o.wantKey, o.items = parent.keys[name], false, o.items+1
	o.at.path = parent.path + len(token)
}

// tokenLength measures the string, comment, word or mark with which text starts.
func tokenLength(text string) int {
	stops := " \t\n.,=[]{}#\"'"
	switch text[0] {
	case '"', '\'':
		return stringLength(text)
	case '#':
		stops = "\n"
	}
	if n := strings.IndexAny(text, stops); n >= 0 {
		return max(n, 1)
	}
	return len(text)
}

func stringLength(text string) int {
	quote, end := text[:1], text[:1]
	if triple := strings.Repeat(quote, 3); strings.HasPrefix(text, triple) {
		end = triple
	}
	for i := len(end); i < len(text); i++ {
		switch {
		case text[i] == '\\' && quote == `"`:
			i++
		case end == quote && (text[i] == '\n' || text[i] == quote[0]):
			return i + 1
		case strings.HasPrefix(text[i:], end):
			return len(text) - len(strings.TrimLeft(text[i:], quote)) // its text may end in quotes too
		}
	}
	return len(text)
}
