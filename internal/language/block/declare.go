package block

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"quench/internal/settings/params"
)

// declare returns the lines of the block, or none if the file has no markers and needs none.
//
// The user's text reaches the code only as an identifier that params has checked, a quoted string or a line comment.
func (f *File) declare(c Constants) ([]string, error) {
	switch {
	case f.begin < 0 && len(c.Space) == 0:
		return nil, nil
	case f.dialect == nil:
		return nil, fmt.Errorf("%s: quench writes constants only for C++ (.cpp), Rust (.rs) and Python (.py); "+
			"for another language, do without the markers and %s", f.name, params.SpaceFile)
	case f.begin < 0:
		return nil, fmt.Errorf("%s: there is no place for the constants of %s; add the two lines `%[3]s quench:begin` and `%[3]s quench:end` near the top",
			f.name, params.SpaceFile, f.dialect.comment)
	}
	w := writer{dialect: f.dialect, values: c.Implied.Defaults(), free: c.Free.Defaults()}
	maps.Copy(w.values, c.Values)
	parts := c.Space.Declarations()
	outside := slices.Concat(f.lines[:f.begin], f.lines[f.end:])
	for _, p := range c.Implied {
		if !slices.ContainsFunc(c.Space, func(other params.Param) bool { return other.Declared() == p.Name }) &&
			!slices.ContainsFunc(outside, func(line string) bool { return declares(line, p.Name) }) {
			parts = append(parts, params.Space{p})
		}
	}
	if slices.ContainsFunc(c.Space, func(p params.Param) bool { return p.Choices != nil }) {
		w.write(w.forChoices)
	}
	if slices.ContainsFunc(c.Space, params.Param.OnCurve) {
		w.write(w.forCurves)
	}
	for _, part := range parts {
		if name := part[0].Declared(); slices.Contains(w.reserved, name) {
			return nil, fmt.Errorf("%s: %s has a meaning of its own in %s; give the parameter another name", params.SpaceFile, name, w.name)
		}
		w.doc(part[0].Doc)
		if part[0].OnCurve() {
			w.curve(part)
		} else {
			w.single(part[0])
		}
	}
	first := w.comment + " " + heading + " " + checksum(w.lines)
	if len(c.Free) > 0 {
		first = strings.NewReplacer("{env}", params.EnvName, "{next line}", strconv.Itoa(f.begin+3)).Replace(w.forTuning)
	}
	return append([]string{first}, w.lines...), nil
}

// A writer holds the lines of a block so far.
type writer struct {
	*dialect
	values params.Values
	free   params.Values // only the names count
	lines  []string
}

func (w *writer) write(code string) {
	for line := range strings.Lines(code) {
		w.lines = append(w.lines, strings.TrimSuffix(line, "\n"))
	}
}

func (w *writer) doc(text string) {
	for line := range strings.Lines(strings.TrimSpace(text)) {
		line = strings.Join(strings.FieldsFunc(line, func(r rune) bool { return r == ' ' || !unicode.IsGraphic(r) }), " ")
		// In C++, a backslash or its trigraph at the end would make the next line part of the comment.
		if strings.HasPrefix(line, "quench:") || strings.HasSuffix(line, `\`) || strings.HasSuffix(line, "??/") {
			line = `"` + line + `"`
		}
		w.write(strings.TrimSpace(w.comment + " " + line))
	}
}

// number returns the expression for p's number, and whether it is a variable.
func (w *writer) number(p params.Param) (code string, free bool) {
	code = floatLiteral(w.values[p.Name])
	if _, free = w.free[p.Name]; free {
		code = fmt.Sprintf(w.lookup, w.quote(p.Name), code)
	}
	return code, free
}

func (w *writer) single(p params.Param) {
	x := w.values[p.Name]
	number, free := w.number(p)
	kind, fixed, variable := w.realType, number, number
	switch {
	case p.Bool:
		kind, fixed, variable = w.boolType, w.truths[int(x)], number+" != 0.0"
	case p.Choices != nil:
		var names []string
		for _, name := range p.Choices {
			names = append(names, w.quote(name))
		}
		kind, fixed, variable = w.textType, names[int(x)], fmt.Sprintf(w.choose, strings.Join(names, ", "), number)
	case p.Int:
		kind, fixed = w.intTypeOf(params.Space{p}), params.Format(x)
		variable = fmt.Sprintf(w.toInt, number, kind)
	}
	if free {
		w.write(fmt.Sprintf(w.variable, p.Name, kind, variable, len(w.lines)))
	} else {
		w.write(fmt.Sprintf(w.constant, p.Name, kind, fixed))
	}
}

// curve declares a table of the points, and the function that reads it.
func (w *writer) curve(points params.Space) {
	p, declaration := points[0], w.constant
	var pairs []string
	for _, point := range points {
		number, free := w.number(point)
		if pairs = append(pairs, floatLiteral(point.Point.At), number); free {
			declaration = w.variable
		}
	}
	table := tableName(p)
	w.write(fmt.Sprintf(declaration, table, strings.ReplaceAll(w.tableType, "#", strconv.Itoa(len(pairs))), fmt.Sprintf(w.table, strings.Join(pairs, ", ")), len(w.lines)))
	truth := map[bool]string{false: w.truths[0], true: w.truths[1]}
	kind, result := w.realType, fmt.Sprintf(w.along, table, truth[p.Point.Log], truth[p.Log])
	if p.Int {
		kind = w.intTypeOf(points)
		result = fmt.Sprintf(w.toInt, fmt.Sprintf(w.round, result), kind)
	}
	w.write(fmt.Sprintf(w.function, p.Declared(), kind, result))
}

func tableName(p params.Param) string { return "quench_" + p.Declared() + "_points" }

func (w *writer) intTypeOf(points params.Space) string {
	if slices.ContainsFunc(points, func(p params.Param) bool { return p.Min < math.MinInt32 || p.Max > math.MaxInt32 }) {
		return w.longType
	}
	return w.intType
}

// quote returns a string literal in ASCII.
func (w *writer) quote(text string) string {
	var literal strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			literal.WriteString(`\` + string(r))
		case r < ' ' || r > '~' || r == '?': // two question marks begin a trigraph
			fmt.Fprintf(&literal, w.escape, r)
		default:
			literal.WriteRune(r)
		}
	}
	return `"` + literal.String() + `"`
}

// floatLiteral returns a literal that no language takes for an integer.
func floatLiteral(x float64) string {
	if text := params.Format(x); strings.ContainsAny(text, ".e") {
		return text
	}
	return params.Format(x) + ".0"
}
