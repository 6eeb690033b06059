package params

import (
	"fmt"
	"go/token"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"quench/internal/spell"
	"quench/internal/tomlfile"
)

// A Param is one constant and the range in which it may be tuned.
type Param struct {
	Name    string  `json:"name"`
	Doc     string  `json:"doc,omitempty"`
	Int     bool    `json:"int,omitempty"` // an int rather than a float64
	Default float64 `json:"default"`
	Min     float64 `json:"min"`
	Max     float64 `json:"max"`
	Log     bool    `json:"log,omitempty"` // searched by ratios rather than by differences
}

// A Space lists parameters in the order of their file.
type Space []Param

// Values holds a value for each parameter by name. Those of int parameters are whole.
type Values map[string]float64

// ParseSpace reads the contents of a space.toml. Its error lists every fault, by name and line.
func ParseSpace(name string, data []byte) (Space, error) {
	file, err := tomlfile.Parse(name, data)
	if err != nil {
		return nil, err
	}
	var space Space
	for _, key := range file.Keys() {
		table, ok := file.Table(key)
		switch {
		case !ok:
			file.Fault(key, "%s is not a table; start each parameter with a line such as [StartTemp]", key)
		case !token.IsIdentifier(key) || !token.IsExported(key):
			file.Fault(key, "%q is not an exported Go identifier; start with a capital, and use only letters, digits and _", key)
		default:
			space = append(space, parseParam(key, table))
		}
	}
	if err := file.Err(); err != nil {
		return nil, err
	}
	return space, nil
}

// maxWhole is the largest integer below which a float64 holds them all.
const maxWhole = 1 << 53

func parseParam(name string, t *tomlfile.Table) Param {
	p := Param{Name: name}
	spelt := t.Allow("doc", "type", "default", "min", "max", "log")
	p.Doc, _ = t.String("doc")
	p.Log, _ = t.Bool("log")
	kind, _ := t.OneOf("type", "int", "float64", "float")
	p.Int = kind == "int"

	complete := true
	for key, field := range map[string]*float64{"default": &p.Default, "min": &p.Min, "max": &p.Max} {
		x, ok := t.Number(key)
		if !t.Has(key) && spelt {
			t.Fault(key, "%s is missing; every parameter needs default, min and max", key)
		}
		if ok && p.Int && (x != math.Trunc(x) || math.Abs(x) > maxWhole) {
			t.Fault(key, `%s %v does not fit type = "int"`, key, x)
		}
		*field, complete = x, complete && ok
	}
	switch {
	case !complete:
	case p.Min > p.Max:
		t.Fault("min", "min %s is above max %s", Format(p.Min), Format(p.Max))
	case math.IsInf(p.Max-p.Min, 0):
		t.Fault("max", "the range is too wide for a float64; narrow it")
	case p.Log && p.Min <= 0:
		t.Fault("min", "a log scale cannot reach zero, and min is %s; raise min or drop log", Format(p.Min))
	case p.Default < p.Min:
		t.Fault("default", "default %s is below min %s", Format(p.Default), Format(p.Min))
	case p.Default > p.Max:
		t.Fault("default", "default %s is above max %s", Format(p.Default), Format(p.Max))
	}
	return p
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
// or all of them if there are no patterns. A pattern that matches nothing is an error.
func (s Space) Select(patterns []string) (Space, error) {
	chosen := make(map[string]bool)
	for _, pattern := range patterns {
		found := false
		for _, p := range s {
			ok, err := path.Match(strings.TrimSpace(pattern), p.Name)
			if err != nil {
				return nil, fmt.Errorf("%q is not a pattern such as 'Start*'", pattern)
			}
			if ok {
				chosen[p.Name], found = true, true
			}
		}
		if !found {
			return nil, fmt.Errorf("no parameter matches %q; %s", pattern, spell.Hint(pattern, s.Names()))
		}
	}
	return slices.DeleteFunc(slices.Clone(s), func(p Param) bool { return len(patterns) > 0 && !chosen[p.Name] }), nil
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

// At returns the allowed value at a position, and so undoes Position.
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
