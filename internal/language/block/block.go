// Package block writes a solver's constants into its C++, Rust or Python source, between the comment lines
// quench:begin and quench:end.
//
// A block has two forms with the same names, types and line numbers. One holds plain constants. In the other,
// for tuning, some are variables, which are read from the environment before any of the solver's code runs.
package block

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"quench/internal/files/textfile"
	"quench/internal/settings/params"
)

// Constants are what a block declares.
type Constants struct {
	params.Set
	Free params.Space // those that are variables
	// Implied are constants that no space.toml declares. A parameter or the source's own declaration takes the place of one.
	Implied params.Space
}

// A File is a solver's source.
type File struct {
	name    string
	dialect *dialect // nil for a language that has no blocks
	saved   []byte

	encoding   encoding.Encoding
	lines      []string // each with its own line end
	begin, end int      // the indices of the markers' lines; -1 if there are none
}

var (
	linePattern   = regexp.MustCompile(`[^\r\n]*(\r\n|\r|\n)|[^\r\n]+`)
	markerPattern = regexp.MustCompile(`^\x{feff}?([ \t]*)(?://+|#+|/\*)\s*quench:(begin|end)\b.*\s*$`)
)

// Parse finds the block in the contents of a file, if it has one. The name's extension tells the language.
func Parse(name string, data []byte) (*File, error) {
	f := &File{name: name, dialect: dialectOf(name), saved: data, encoding: encoding.Nop, begin: -1, end: -1}
	if bytes.HasPrefix(data, []byte("\xff\xfe")) {
		f.encoding = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	} else if bytes.HasPrefix(data, []byte("\xfe\xff")) {
		f.encoding = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	text, _ := f.encoding.NewDecoder().Bytes(data) // what is invalid becomes U+FFFD
	if again, _ := f.encoding.NewEncoder().Bytes(text); !bytes.Equal(again, data) {
		return nil, fmt.Errorf("%s: it is marked as UTF-16, but is not; save it as UTF-8", name)
	}
	f.lines = linePattern.FindAllString(string(text), -1)
	for i, line := range f.lines {
		marker := markerPattern.FindStringSubmatch(line)
		if marker == nil {
			continue
		}
		at := map[string]*int{"begin": &f.begin, "end": &f.end}[marker[2]]
		if *at >= 0 {
			return nil, fmt.Errorf("%s:%d: quench:%s stands on line %d already; keep one", name, i+1, marker[2], *at+1)
		}
		*at = i
	}
	switch {
	case f.end >= 0 && (f.begin < 0 || f.begin > f.end):
		return nil, fmt.Errorf("%s:%d: quench:end has no quench:begin before it; put that on a comment line above", name, f.end+1)
	case f.begin >= 0 && f.end < 0:
		return nil, fmt.Errorf("%s:%d: quench:begin has no quench:end after it; put that on a comment line below", name, f.begin+1)
	}
	return f, nil
}

// Filled returns the source with these constants in its block, as UTF-8 with "\n" line ends.
func (f *File) Filled(c Constants) ([]byte, error) {
	lines, err := f.declare(c)
	return textfile.Decode([]byte(f.with(lines))), err
}

// Emptied is Filled with nothing in the block.
func (f *File) Emptied() []byte { return textfile.Decode([]byte(f.with(nil))) }

// Refreshed is Filled for the file itself, which keeps its encoding and line ends, and a formatter's layout of a block
// that is current. The warning is not empty if the block has code of the user's, and then the file stays as it is.
func (f *File) Refreshed(c Constants) (data []byte, warning string, err error) {
	lines, err := f.declare(c)
	if err != nil || f.begin < 0 {
		return f.saved, "", err
	}
	old := f.lines[f.begin+1 : f.end]
	if squeezed(old...) == squeezed(lines...) {
		return f.saved, "", nil
	}
	if i := firstOwn(old, lines, slices.Concat(c.Space, c.Implied)); i >= 0 {
		return f.saved, fmt.Sprintf("%s:%d: the block is not brought up to date, since this line would be lost; "+
			"builds and the submission leave it out, so move it out of the block or delete it", f.name, f.begin+2+i), nil
	}
	data, err = f.encoding.NewEncoder().Bytes([]byte(f.with(lines)))
	return data, "", err
}

// firstOwn returns the index of the first line of an old block that is the user's own, or -1. That is a line of a block
// that has been edited, which is neither in the new one nor declares one of its constants alone.
func firstOwn(old, fresh []string, constants params.Space) int {
	if len(old) > 0 && strings.Contains(old[0], checksum(old[1:])) {
		return -1
	}
	kept := map[string]bool{"": true}
	for _, line := range fresh {
		kept[squeezed(line)] = true
	}
	return slices.IndexFunc(old, func(line string) bool {
		replaced := func(p params.Param) bool {
			return (declares(line, p.Declared()) || declares(line, tableName(p))) && strings.Count(line, "=") <= 1
		}
		return !kept[squeezed(line)] && !strings.Contains(line, heading) && !slices.ContainsFunc(constants, replaced)
	})
}

// with returns the text with other lines in the block, which take the indent and the line end of the first marker.
func (f *File) with(lines []string) string {
	if f.begin < 0 {
		return strings.Join(f.lines, "")
	}
	marker := f.lines[f.begin]
	indent, lineEnd := markerPattern.FindStringSubmatch(marker)[1], marker[len(strings.TrimRight(marker, "\r\n")):]
	all := slices.Clone(f.lines[:f.begin+1])
	for _, line := range lines {
		all = append(all, indent+line+lineEnd)
	}
	return strings.Join(append(all, f.lines[f.end:]...), "")
}

// declares reports whether a line gives a name a value, a type or a macro.
func declares(line, name string) bool {
	const forms = `^[\w\s:<>&*,]*\bNAME\s*=[^=]|^\s*((pub|const|static|mut)\s+)*NAME\s*:[^=]*=|^\s*(pub\s+)?(struct|class|enum|fn|def|#\s*define)\s+NAME\b`
	return strings.Contains(line, name) && regexp.MustCompile(strings.ReplaceAll(forms, "NAME", name)).MatchString(line)
}

// heading opens a block, with the checksum of the rest. While that holds, all of the block is quench's own.
const heading = "Generated by quench from tuned/. DO NOT EDIT."

func checksum(lines []string) string {
	return fmt.Sprintf("(%08x)", crc32.ChecksumIEEE([]byte(squeezed(lines...))))
}

// squeezed returns lines without the white space, which a formatter may change.
func squeezed(lines ...string) string {
	return strings.Join(strings.Fields(strings.Join(lines, " ")), "")
}
