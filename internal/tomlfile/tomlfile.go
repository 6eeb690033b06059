// Package tomlfile reads settings that people write in TOML, and names each fault with its line.
package tomlfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/BurntSushi/toml"

	"quench/internal/spell"
	"quench/internal/textfile"
)

// A Table is a file's top level, or a table in it. Its methods note faults and go on,
// so that Err can report them all at once.
type Table struct {
	file    *file
	name    string // empty at the top level
	line    int
	entries map[string]toml.Primitive
}

type file struct {
	name   string
	meta   toml.MetaData
	faults []fault
}

type fault struct {
	line int
	text string
}

// Parse reads the top level of a file in any of the encodings of package textfile.
// Messages call the file name.
func Parse(name string, data []byte) (*Table, error) {
	t := &Table{file: &file{name: name}, line: 1}
	text := strings.ReplaceAll(string(textfile.Decode(data)), "\u00a0", " ")
	meta, err := toml.Decode(text, &t.entries)
	if syntax, ok := errors.AsType[toml.ParseError](err); ok {
		if !utf8.ValidString(text) {
			syntax.Message += "; save the file as UTF-8"
		}
		return nil, fmt.Errorf("%s:%d: %s", name, max(syntax.Position.Line, 1), syntax.Message)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	t.file.meta = meta
	return t, nil
}

// Keys returns the table's keys in the order of their lines.
func (t *Table) Keys() []string {
	lines := make(map[string]int, len(t.entries))
	keys := make([]string, 0, len(t.entries))
	for key := range t.entries {
		keys, lines[key] = append(keys, key), t.Line(key)
	}
	slices.SortFunc(keys, func(a, b string) int { return cmp.Or(lines[a]-lines[b], strings.Compare(a, b)) })
	return keys
}

// Has reports whether the table sets key.
func (t *Table) Has(key string) bool {
	_, ok := t.entries[key]
	return ok
}

// Allow notes a fault for each key that is not known, and reports whether there was none.
func (t *Table) Allow(known ...string) bool {
	ok := true
	for key := range t.entries {
		if !slices.Contains(known, key) {
			t.Fault(key, "unknown key %q; %s", key, spell.Hint(key, known))
			ok = false
		}
	}
	return ok
}

// Fault notes a fault on the line of key, or on the table's first line if it lacks key.
func (t *Table) Fault(key, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if t.name != "" {
		text = t.name + ": " + text
	}
	t.file.faults = append(t.file.faults, fault{t.Line(key), text})
}

// Err returns the faults of the whole file, one on each line, or nil.
func (t *Table) Err() error {
	slices.SortFunc(t.file.faults, func(a, b fault) int { return cmp.Or(a.line-b.line, strings.Compare(a.text, b.text)) })
	var errs []error
	for _, f := range t.file.faults {
		errs = append(errs, fmt.Errorf("%s:%d: %s", t.file.name, f.line, f.text))
	}
	return errors.Join(errs...)
}

// Table returns the table under key, if that is what key holds.
func (t *Table) Table(key string) (*Table, bool) {
	sub := &Table{file: t.file, name: key, line: t.Line(key)}
	if t.name != "" {
		sub.name = t.name + "." + key
	}
	// The decoder takes any value for an empty map, so the kind is checked first.
	var value any
	if !t.decode(key, &value) {
		return nil, false
	}
	_, ok := value.(map[string]any)
	return sub, ok && t.decode(key, &sub.entries)
}

// String returns the text under key. Like the other getters, it reports false
// if the key is missing or holds another type, and notes a fault in the second case.
func (t *Table) String(key string) (string, bool) {
	return get[string](t, key, "text in quotes")
}

// OneOf returns the text under key, which must be among choices.
func (t *Table) OneOf(key string, choices ...string) (string, bool) {
	s, ok := t.String(key)
	if ok && !slices.Contains(choices, s) {
		t.Fault(key, "unknown %s %q; %s", key, s, spell.Hint(s, choices))
		return "", false
	}
	return s, ok
}

// Strings returns the list of texts under key.
func (t *Table) Strings(key string) ([]string, bool) {
	return get[[]string](t, key, `a list of texts, such as ["a", "b"]`)
}

// Bool returns the truth value under key.
func (t *Table) Bool(key string) (bool, bool) {
	return get[bool](t, key, "true or false, without quotes")
}

// Int returns the whole number under key.
func (t *Table) Int(key string) (int, bool) {
	return get[int](t, key, "a whole number, without quotes")
}

// Number returns the finite number under key.
func (t *Table) Number(key string) (float64, bool) {
	x, ok := get[float64](t, key, "a number, without quotes")
	if math.IsNaN(x) || math.IsInf(x, 0) {
		t.Fault(key, "%s must be a finite number", key)
		return 0, false
	}
	return x, ok
}

// Numbers returns the list of finite numbers under key.
func (t *Table) Numbers(key string) ([]float64, bool) {
	xs, ok := get[[]float64](t, key, "a list of numbers, such as [1, 2.5]")
	if slices.ContainsFunc(xs, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }) {
		t.Fault(key, "%s must hold finite numbers", key)
		return nil, false
	}
	return xs, ok
}

// IsList reports whether key holds a list.
func (t *Table) IsList(key string) bool {
	return t.decode(key, new([]any))
}

// Items returns the list under key, or a list of the one value there, for a key that takes several types.
// An item is a string, a bool, an int64, a float64, or something that no setting takes.
func (t *Table) Items(key string) []any {
	var value any
	if !t.decode(key, &value) {
		return nil
	}
	if list, ok := value.([]any); ok {
		return list
	}
	return []any{value}
}

func get[T any](t *Table, key, want string) (value T, ok bool) {
	if ok = t.decode(key, &value); !ok && t.Has(key) {
		t.Fault(key, "%s must be %s", key, want)
	}
	return value, ok
}

func (t *Table) decode(key string, into any) bool {
	return t.Has(key) && t.file.meta.PrimitiveDecode(t.entries[key], into) == nil
}

// Line returns the line of key, or the table's first line if it lacks key.
func (t *Table) Line(key string) int {
	if !t.Has(key) {
		return t.line
	}
	// Only an error makes the decoder give a position away.
	err := t.file.meta.PrimitiveDecode(t.entries[key], new(refusal))
	if at, ok := errors.AsType[toml.ParseError](err); ok && at.Position.Line > 0 {
		return at.Position.Line
	}
	// A table that dotted keys imply has no line of its own.
	sub := &Table{file: t.file, line: t.line}
	if t.decode(key, &sub.entries) && len(sub.entries) > 0 {
		return sub.Line(sub.Keys()[0])
	}
	return t.line
}

type refusal struct{}

func (*refusal) UnmarshalTOML(any) error { return errors.ErrUnsupported }
