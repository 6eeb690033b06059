package params

import (
	"fmt"
	"math"
	"path"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"quench/internal/text/spell"
)

// A Param is one number that can be tuned, and its range. Most stand for a constant.
// A choice is the index of its name, a switch is 0 or 1, and a curve is a Param for each of its points.
type Param struct {
	Name    string  `json:"name"` // for a point, such as "Width@20"
	Doc     string  `json:"doc,omitempty"`
	Int     bool    `json:"int,omitempty"` // whole: an int, a choice or a switch
	Default float64 `json:"default"`
	Min     float64 `json:"min"`
	Max     float64 `json:"max"`
	Log     bool    `json:"log,omitempty"` // searched by ratios rather than by differences

	Bool    bool     `json:"bool,omitempty"`
	Choices []string `json:"choices,omitempty"`
	When    []Clause `json:"when,omitempty"`  // sorted by name; all must hold
	Below   string   `json:"below,omitempty"` // as declared; see Space.Orders
	Point   Point    `json:"point,omitzero"`
}

// A Space lists parameters in the order of their file, and a curve's points in the order of its feature.
type Space []Param

// Values holds a value for each parameter by name. Those of int parameters are whole.
type Values map[string]float64

// maxWhole is the largest integer below which a float64 holds them all.
const maxWhole = 1 << 53

// Declared returns the name that p has in space.toml and in Go, which the points of a curve share.
func (p Param) Declared() string {
	name, _, _ := strings.Cut(p.Name, pointMark)
	return name
}

// Declarations splits the space by the tables of its file: each part is one parameter, or one curve's points.
func (s Space) Declarations() []Space {
	var parts []Space
	for len(s) > 0 {
		n := 1
		for n < len(s) && s[n].Declared() == s[0].Declared() {
			n++
		}
		parts, s = append(parts, s[:n:n]), s[n:]
	}
	return parts
}

// byName returns the Declarations by their names.
func (s Space) byName() map[string]Space {
	parts := make(map[string]Space, len(s))
	for _, part := range s.Declarations() {
		parts[part[0].Declared()] = part
	}
	return parts
}

// byEitherName is byName, with each point of a curve under its own name as well.
func (s Space) byEitherName() map[string]Space {
	parts := s.byName()
	for i, p := range s {
		parts[p.Name] = s[i : i+1]
	}
	return parts
}

// Equal reports whether two spaces declare the same parameters in the same order. Their docs may differ.
func (s Space) Equal(other Space) bool {
	return slices.EqualFunc(s, other, func(a, b Param) bool {
		a.Doc = b.Doc
		return reflect.DeepEqual(a, b)
	})
}

// Names returns the parameters' names.
func (s Space) Names() []string {
	names := make([]string, len(s))
	for i, p := range s {
		names[i] = p.Name
	}
	return names
}

// Defaults returns each parameter's default.
func (s Space) Defaults() Values {
	values := make(Values, len(s))
	for _, p := range s {
		values[p.Name] = p.Default
	}
	return values
}

// Select returns the parameters whose names match any of the patterns, such as "Elastic*",
// or all of them if there are no patterns. A curve's name matches all its points.
// A pattern that matches nothing is an error.
func (s Space) Select(patterns []string) (Space, error) {
	chosen := make(map[string]bool)
	for _, pattern := range patterns {
		found := false
		for _, p := range s {
			ok, err := path.Match(strings.TrimSpace(pattern), p.Name)
			if err != nil {
				return nil, fmt.Errorf("%q is not a pattern such as 'Start*'", pattern)
			}
			if whole, _ := path.Match(strings.TrimSpace(pattern), p.Declared()); ok || whole {
				chosen[p.Name], found = true, true
			}
		}
		if !found {
			return nil, fmt.Errorf("no parameter matches %q; %s", pattern, spell.Hint(pattern, s.Names()))
		}
	}
	return slices.DeleteFunc(slices.Clone(s), func(p Param) bool { return len(patterns) > 0 && !chosen[p.Name] }), nil
}

// Without returns the parameters that other does not name.
func (s Space) Without(other Space) Space {
	named := other.Defaults()
	return slices.DeleteFunc(slices.Clone(s), func(p Param) bool { _, ok := named[p.Name]; return ok })
}

// AtBounds returns the parameters whose values lie at or near an end of their range, where a better one may lie beyond.
func (s Space) AtBounds(values Values) Space {
	const edge = 0.05
	return slices.DeleteFunc(slices.Clone(s), func(p Param) bool {
		position := p.Position(values[p.Name])
		return edge < position && position < 1-edge || p.Int && p.Max-p.Min <= 1 || p.Options() != nil
	})
}

// Nearest returns the allowed value that is nearest to x.
func (p Param) Nearest(x float64) float64 {
	if p.Int {
		x = math.Round(x)
	}
	if x = min(max(x, p.Min), p.Max); x == 0 {
		return 0 // a Go constant cannot be -0, so neither may a variable that stands for one
	}
	return x
}

// allowed describes the range of a number.
func (p Param) allowed() string {
	span := Format(p.Min) + " to " + Format(p.Max)
	if p.Int {
		return "whole numbers from " + span
	}
	return span
}

// Spanning returns p with the least range that holds the values, of which there must be some.
// The points of a curve may have ranges of their own, and this puts them on one scale.
func (p Param) Spanning(values ...float64) Param {
	p.Min, p.Max = slices.Min(values), slices.Max(values)
	return p
}

// Position says where x lies on the parameter's scale, from 0 at Min to 1 at Max.
func (p Param) Position(x float64) float64 {
	switch {
	case p.Min == p.Max:
		return 0.5
	case p.Log:
		return (math.Log(x) - math.Log(p.Min)) / (math.Log(p.Max) - math.Log(p.Min))
	}
	return (x - p.Min) / (p.Max - p.Min)
}

// At returns the allowed value at a position. It is the inverse of Position.
func (p Param) At(position float64) float64 {
	switch {
	case position <= 0:
		return p.Nearest(p.Min)
	case position >= 1:
		return p.Nearest(p.Max)
	case p.Log:
		return p.Nearest(math.Exp(math.Log(p.Min) + position*(math.Log(p.Max)-math.Log(p.Min))))
	}
	return p.Nearest(p.Min + position*(p.Max-p.Min))
}

// Format writes x in the fewest digits that Go, TOML and JSON all read back exactly.
func Format(x float64) string {
	if x == 0 {
		return "0"
	}
	if size := math.Abs(x); size < 1e-6 || size > maxWhole {
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}
