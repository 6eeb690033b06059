package tomlfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2/unstable"

	"quench/internal/files/textfile"
)

// Limits far above real use. The parser itself refuses lists and inline tables that nest 10,000 deep.
const (
	maxPath  = 256       // bytes in a key together with the names of its tables
	maxItems = 1_000_000 // keys and items of lists
)

var errTooMany = fmt.Errorf("there are more keys and items than the limit of %d; is it the right file?", maxItems)

// Parse reads the top level of a file in any of the encodings of package textfile.
// Messages call the file name.
func Parse(name string, data []byte) (*Table, error) {
	// Text that is pasted from a web page has no-break spaces.
	text := bytes.ReplaceAll(textfile.Decode(data), []byte("\u00a0"), []byte(" "))
	if bytes.Contains(text[:min(len(text), 2)], []byte{0}) {
		return nil, fault{1, "the file is not UTF-8, and has no byte-order mark; save it as UTF-8"}.in(name)
	}
	d := decoder{file: &file{name: name}, line: 1}
	d.parser.Reset(text)
	root, err := d.document()
	if err != nil {
		return nil, fault{d.line, err.Error()}.in(name)
	}
	return root, nil
}

// A decoder builds Tables from the syntax tree. The library's own decoder forgets the line of each key,
// and takes time quadratic in the number of keys.
type decoder struct {
	parser unstable.Parser
	file   *file
	offset int // of the last key or error
	line   int // of offset
	items  int // counted so far
}

func (d *decoder) document() (*Table, error) {
	root := d.newTable("")
	section := root
	for d.parser.NextExpression() {
		var err error
		if node := d.parser.Expression(); node.Kind == unstable.KeyValue {
			err = d.keyValue(section, node)
		} else {
			section, err = d.header(root, node)
		}
		if err != nil {
			return nil, err
		}
	}
	if syntax, ok := errors.AsType[*unstable.ParserError](d.parser.Error()); ok {
		return nil, d.explain(syntax)
	}
	return root, d.parser.Error()
}

// header returns the table that a line such as [a.b] starts.
func (d *decoder) header(root *Table, node *unstable.Node) (*Table, error) {
	parent, key, err := d.resolve(root, node)
	if err != nil {
		return nil, err
	} else if node.Kind == unstable.ArrayTable {
		return nil, fmt.Errorf("no setting is a list of tables; write [%s]", parent.path(key))
	}
	t, err := d.subtable(parent, key)
	if err != nil {
		return nil, err
	} else if t.defined {
		return nil, parent.givenTwice(key)
	}
	t.defined, t.line, parent.lines[key] = true, d.line, d.line
	return t, nil
}

func (d *decoder) keyValue(in *Table, node *unstable.Node) error {
	parent, key, err := d.resolve(in, node)
	if err != nil {
		return err
	} else if parent.Has(key) {
		return parent.givenTwice(key)
	}
	parent.lines[key] = d.line
	parent.values[key], err = d.value(parent.path(key), node.Value())
	return err
}

// resolve follows a dotted key from t, and returns its last part and the table that holds it.
func (d *decoder) resolve(t *Table, node *unstable.Node) (parent *Table, key string, err error) {
	for parts := node.Key(); err == nil && parts.Next(); {
		key = string(parts.Node().Data)
		d.advance(parts.Node().Raw)
		switch d.items++; {
		case d.items > maxItems:
			err = errTooMany
		case len(t.path(key)) > maxPath:
			err = fmt.Errorf("a key, with the names of its tables, is longer than the limit of %d bytes; is it the right file?", maxPath)
		case !parts.IsLast():
			t, err = d.subtable(t, key)
		}
	}
	return t, key, err
}

// subtable returns the table under key, which it makes if need be.
func (d *decoder) subtable(parent *Table, key string) (*Table, error) {
	if !parent.Has(key) {
		parent.values[key], parent.lines[key] = d.newTable(parent.path(key)), d.line
	}
	if t, ok := parent.Table(key); ok {
		return t, nil
	}
	return nil, parent.givenTwice(key)
}

func (d *decoder) newTable(name string) *Table {
	return &Table{file: d.file, name: name, line: d.line, values: make(map[string]any), lines: make(map[string]int)}
}

// value converts the value of the key with this path. A date, which no setting takes, is nil.
func (d *decoder) value(path string, node *unstable.Node) (any, error) {
	text := string(node.Data)
	switch node.Kind {
	case unstable.String:
		return text, nil
	case unstable.Bool:
		return text == "true", nil
	case unstable.Integer:
		if n, err := strconv.ParseInt(text, 0, 64); err == nil {
			return n, nil
		}
		return nil, fmt.Errorf("%s is too large for a whole number in TOML; write it with an exponent, as in 1e20", text)
	case unstable.Float:
		if strings.HasSuffix(text, "nan") { // TOML allows a sign before it, and Go does not
			text = "nan"
		}
		if x, err := strconv.ParseFloat(text, 64); err == nil {
			return x, nil
		}
		return nil, fmt.Errorf("%s is too large for a float64", text)
	case unstable.Array:
		var items []any
		for children := node.Children(); children.Next(); {
			if d.items++; d.items > maxItems {
				return nil, errTooMany
			}
			item, err := d.value(path, children.Node())
			if err != nil {
				return nil, err
			}
			items = append(items, item)
		}
		return items, nil
	case unstable.InlineTable:
		t := d.newTable(path)
		t.defined = true
		for children := node.Children(); children.Next(); {
			if err := d.keyValue(t, children.Node()); err != nil {
				return nil, err
			}
		}
		return t, nil
	}
	return nil, nil
}

// advance moves to a later place in the file, so that each line break is counted once.
func (d *decoder) advance(to unstable.Range) {
	d.line += bytes.Count(d.parser.Data()[d.offset:to.Offset], []byte("\n"))
	d.offset = int(to.Offset)
}

// explain moves to a syntax error, and adds the text of its line to the parser's message.
func (d *decoder) explain(syntax *unstable.ParserError) error {
	text := d.parser.Data()
	d.advance(d.parser.Range(syntax.Highlight))
	line, _, _ := bytes.Cut(text[bytes.LastIndexByte(text[:d.offset], '\n')+1:], []byte("\n"))
	switch message := syntax.Message; {
	case !utf8.Valid(line):
		return fmt.Errorf("%s; save the file as UTF-8", message)
	case strings.HasPrefix(message, "expected keyword"), strings.HasSuffix(message, "at start of value"):
		return fmt.Errorf("expected value in %#.80q; text goes in straight double quotes", line)
	}
	return fmt.Errorf("%s, in %#.80q", syntax.Message, line)
}

func (t *Table) path(key string) string {
	if t.name == "" {
		return cmp.Or(key, `""`)
	}
	return t.name + "." + key
}

func (t *Table) givenTwice(key string) error {
	return fmt.Errorf("%s is given twice, first on line %d; keep one", t.path(key), t.Line(key))
}
