// Package tomlfile reads settings that people write in TOML, and names each fault with its line.
// It refuses a file past the limits of size and depth, and takes linear time within them.
package tomlfile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"quench/internal/text/spell"
)

const (
	maxFaults      = 100 // that are listed
	maxFaultLength = 600 // in characters, as a fault may quote a value of any length
)

// A Table is a file's top level, or a table in it. Its methods note faults and go on,
// so that Err can report them all at once.
type Table struct {
	file    *file
	name    string // the dotted path; empty at the top level
	line    int
	defined bool           // by a header or in braces, and not only as a part of a dotted key
	values  map[string]any // each a string, bool, int64, float64, []any or *Table
	lines   map[string]int // of the keys
}

type file struct {
	name   string
	faults []fault
}

type fault struct {
	line int
	text string
}

func (f fault) in(name string) error {
	if text := []rune(f.text); len(text) > maxFaultLength {
		f.text = string(text[:maxFaultLength/2]) + "…" + string(text[len(text)-maxFaultLength/2:])
	}
	return fmt.Errorf("%s:%d: %s", name, f.line, f.text)
}

// Keys returns the table's keys in the order of their lines.
func (t *Table) Keys() []string {
	return slices.SortedFunc(maps.Keys(t.values), func(a, b string) int { return cmp.Or(t.Line(a)-t.Line(b), strings.Compare(a, b)) })
}

// Has reports whether the table sets key.
func (t *Table) Has(key string) bool {
	_, ok := t.values[key]
	return ok
}

// Line returns the line of key, or the table's first line if it lacks key.
func (t *Table) Line(key string) int { return cmp.Or(t.lines[key], t.line) }

// Table returns the table under key, if that is what key holds.
func (t *Table) Table(key string) (*Table, bool) {
	table, ok := t.values[key].(*Table)
	return table, ok
}

// Allow notes a fault for each key that is not known, and reports whether there was none.
func (t *Table) Allow(known ...string) bool {
	ok := true
	for _, key := range t.Keys() {
		if slices.Contains(known, key) {
			continue
		}
		if ok = false; t.TooManyFaults() {
			break
		}
		t.Fault(key, "unknown key %q; %s", key, spell.Hint(key, known))
	}
	return ok
}

// Fault notes a fault on the line of key, or on the table's first line if it lacks key.
func (t *Table) Fault(key, format string, args ...any) {
	if t.TooManyFaults() {
		return
	}
	text := fmt.Sprintf(format, args...)
	if t.name != "" {
		text = t.name + ": " + text
	}
	t.file.faults = append(t.file.faults, fault{t.Line(key), text})
}

// TooManyFaults reports whether the file has more faults than Err lists, so that looking for others is wasted.
func (t *Table) TooManyFaults() bool { return len(t.file.faults) > maxFaults }

// Err returns the faults of the whole file, one on each line, or nil.
func (t *Table) Err() error {
	slices.SortFunc(t.file.faults, func(a, b fault) int { return cmp.Or(a.line-b.line, strings.Compare(a.text, b.text)) })
	var errs []error
	for _, f := range slices.Compact(slices.Clone(t.file.faults)) {
		errs = append(errs, f.in(t.file.name))
	}
	if t.TooManyFaults() {
		errs = append(errs, fmt.Errorf("%s: too many faults to list them all", t.file.name))
	}
	return errors.Join(errs...)
}
