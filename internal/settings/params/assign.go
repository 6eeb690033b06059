package params

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"quench/internal/text/spell"
)

// Assign changes values as a command line gives them: "Start=40", "Cooling=linear" or "Reheat=true",
// and for a curve "Width=4,40", "Width=4" for all its points, or "Width@20=4" for one.
// If the space does not allow them all, it changes nothing. It warns of those that can have no effect.
func (s *Set) Assign(assignments []string) (warnings []string, err error) {
	parts, values := s.Space.byEitherName(), maps.Clone(s.Values)
	var assigned Space
	for _, assignment := range assignments {
		name, text, _ := strings.Cut(assignment, "=")
		name = strings.TrimSpace(name)
		part := parts[name]
		if part == nil {
			return nil, fmt.Errorf("%s has no parameter %q; %s", SpaceFile, name, spell.Hint(name, slices.Sorted(maps.Keys(parts))))
		}
		if err := part.assign(values, text); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		assigned = append(assigned, part[0])
	}
	for _, o := range s.Space.Orders() {
		if !o.Holds(values) {
			return nil, fmt.Errorf("%s (%s) is not below %s (%s), as %s asks; set both",
				o.Low, Format(values[o.Low]), o.High, Format(values[o.High]), SpaceFile)
		}
	}
	active := s.Space.Active(values)
	for _, p := range assigned {
		if !active[p.Name] {
			warnings = append(warnings, fmt.Sprintf("%s has no effect, since its `when` in %s does not hold", p.Declared(), SpaceFile))
		}
	}
	s.Values = values
	return warnings, nil
}

// assign reads a value for one parameter, or for the points of one curve.
func (s Space) assign(values Values, text string) (err error) {
	items := []string{text}
	if len(s) > 1 {
		if items = strings.Split(strings.Trim(text, "[] "), ","); len(items) == 1 {
			items = slices.Repeat(items, len(s))
		}
	}
	if len(items) != len(s) {
		return fmt.Errorf("the curve has %d points, not %d; give a value for each, or one for all", len(s), len(items))
	}
	for i, p := range s {
		if values[p.Name], err = p.read(items[i]); err != nil {
			return err
		}
	}
	return nil
}

// read parses a value as Show writes it.
func (p Param) read(text string) (float64, error) {
	if text == "" {
		return 0, fmt.Errorf("a value is missing; write it as in %s=%s", p.Name, p.Show(p.Default))
	}
	if options := p.Options(); options != nil {
		if i := slices.Index(options, text); i >= 0 {
			return float64(i), nil
		}
		return 0, fmt.Errorf("%q is not an option; %s", text, spell.Hint(text, options))
	}
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a number such as %s", text, p.Show(p.Default))
	}
	if p.Nearest(x) != x {
		return 0, fmt.Errorf("%s is outside what %s allows (%s); choose another, or change it there", Format(x), SpaceFile, p.allowed())
	}
	return p.Nearest(x), nil
}

// Changes returns the assignments that would give s the values of another set, by their names, and the names that s lacks.
func (s *Set) Changes(other *Set) (assignments, unknown []string) {
	parts := s.Space.byEitherName()
	for _, p := range other.Space {
		// An option goes by its name, since its index changes with the list.
		text := p.Show(other.Values[p.Name])
		if now := parts[p.Name]; now == nil {
			unknown = append(unknown, p.Name)
		} else if len(now) > 1 || now[0].Show(s.Values[now[0].Name]) != text {
			assignments = append(assignments, p.Name+"="+text)
		}
	}
	return assignments, unknown
}
