package params

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
)

// Choices are the names of a choice, one on each line. They are text so that a Param stays comparable.
type Choices string

// Options returns what the values 0, 1, … of a choice or a switch are called, and nil for a number.
func (p Param) Options() []string {
	switch {
	case p.Bool:
		return []string{"false", "true"}
	case p.Choices != "":
		return strings.Split(string(p.Choices), "\n")
	}
	return nil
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
// as numbers, and so do names that the space lacks.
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
		case p.Choices != "":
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

// A Condition is a parameter's `when`, as text such as "Cooling=0,2 Reheat=1".
type Condition string

// A Clause of a Condition holds if the parameter Name has one of the Values.
type Clause struct {
	Name   string
	Values []float64
}

// Clauses returns the parts of the condition, which must all hold.
func (c Condition) Clauses() []Clause {
	var clauses []Clause
	for field := range strings.FieldsSeq(string(c)) {
		name, list, _ := strings.Cut(field, "=")
		clause := Clause{Name: name}
		for number := range strings.SplitSeq(list, ",") {
			if x, err := strconv.ParseFloat(number, 64); err == nil {
				clause.Values = append(clause.Values, x)
			}
		}
		clauses = append(clauses, clause)
	}
	return clauses
}

func conditionOf(clauses []Clause) Condition {
	fields := make([]string, len(clauses))
	for i, clause := range clauses {
		numbers := make([]string, len(clause.Values))
		for j, x := range clause.Values {
			numbers[j] = Format(x)
		}
		fields[i] = clause.Name + "=" + strings.Join(numbers, ",")
	}
	slices.Sort(fields)
	return Condition(strings.Join(fields, " "))
}

// Active reports for each parameter, by name, whether it matters under these values: whether its
// condition holds, and the parameters that the condition names matter themselves.
// The space and the values should be whole, with what is held as well as what is searched.
func (s Space) Active(values Values) map[string]bool {
	conditions := make(map[string]Condition, len(s))
	for _, p := range s {
		conditions[p.Name] = p.When
	}
	active := make(map[string]bool, len(s))
	var matters func(name string) bool
	matters = func(name string) bool {
		if known, ok := active[name]; ok {
			return known
		}
		active[name] = false // ends a circle, in a space that ParseSpace did not make
		for _, clause := range conditions[name].Clauses() {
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
