package params

import (
	"encoding/json"
	"slices"
	"strings"
)

// Options returns what the values 0, 1, … of a choice or a switch are called, and nil for a number.
func (p Param) Options() []string {
	if p.Bool {
		return []string{"false", "true"}
	}
	return p.Choices
}

// Show writes a value of p for people: as a name, as true or false, or as a number.
func (p Param) Show(x float64) string {
	if options := p.Options(); options != nil {
		return options[int(p.Nearest(x))]
	}
	return Format(x)
}

// JSON returns values as best.json holds them: a choice as its name, a switch as true or false,
// and a curve as a list. The points of a curve that values holds only in part stay apart,
// as numbers.
func (s Space) JSON(values Values) map[string]json.RawMessage {
	shown := make(map[string]json.RawMessage, len(values))
	for name, x := range values {
		shown[name] = json.RawMessage(Format(x))
	}
	for _, part := range s.Declarations() {
		if slices.ContainsFunc(part, func(p Param) bool { return shown[p.Name] == nil }) {
			continue
		}
		switch p := part[0]; {
		case p.Bool:
			shown[p.Name] = json.RawMessage(p.Show(values[p.Name]))
		case p.Choices != nil:
			shown[p.Name], _ = json.Marshal(p.Show(values[p.Name])) // text always encodes
		case part.isWholeCurve():
			list := make([]string, len(part))
			for i, point := range part {
				list[i] = Format(values[point.Name])
				delete(shown, point.Name)
			}
			shown[p.Declared()] = json.RawMessage("[" + strings.Join(list, ",") + "]")
		}
	}
	return shown
}

// A Clause is one entry of a parameter's `when`. It holds if the parameter Name has one of the Values.
type Clause struct {
	Name   string    `json:"name"`
	Values []float64 `json:"values"` // sorted
}

// Active reports for each parameter, by name, whether it matters under these values: whether its
// condition holds, and the parameters that the condition names matter themselves.
// The space and the values should be whole, with what is held as well as what is searched.
func (s Space) Active(values Values) map[string]bool {
	conditions := make(map[string][]Clause, len(s))
	for _, p := range s {
		conditions[p.Name] = p.When
	}
	active := make(map[string]bool, len(s))
	var matters func(name string) bool
	matters = func(name string) bool {
		if known, ok := active[name]; ok {
			return known
		}
		active[name] = false // ends a cycle, in a space that ParseSpace did not make
		for _, clause := range conditions[name] {
			if !slices.Contains(clause.Values, values[clause.Name]) || !matters(clause.Name) {
				return false
			}
		}
		active[name] = true
		return true
	}
	for _, p := range s {
		matters(p.Name)
	}
	return active
}
