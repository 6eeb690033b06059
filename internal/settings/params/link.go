package params

import (
	"fmt"
	"slices"
	"strings"

	"quench/internal/files/tomlfile"
	"quench/internal/text/spell"
)

// A linker reads the keys by which one table names another: when and below.
type linker struct {
	names  []string
	byName map[string]*declaration
}

// link completes the declarations' parameters, and notes faults in their tables.
func link(all []*declaration) {
	l := linker{byName: make(map[string]*declaration, len(all))}
	for _, d := range all {
		l.names, l.byName[d.name] = append(l.names, d.name), d
	}
	deciders := make(map[*declaration][]*declaration)
	uppers := make(map[*declaration][]*declaration)
	for _, d := range all {
		if d.params == nil {
			continue
		}
		when, below := l.when(d), ""
		for _, clause := range when {
			deciders[d] = append(deciders[d], l.byName[clause.Name])
		}
		if upper := l.below(d); upper != nil {
			uppers[d], below = []*declaration{upper}, upper.name
		}
		for i := range d.params {
			d.params[i].When, d.params[i].Below = when, below
		}
	}
	if cycle := findCycle(all, deciders); cycle != nil {
		cycle[0].table.Fault("when", "a circle of conditions: %s; remove one of them", chain(cycle, " depends on "))
	} else {
		checkConditions(all, deciders)
	}
	if cycle := findCycle(all, uppers); cycle != nil {
		cycle[0].table.Fault("below", "an impossible order, in a circle: %s; remove one of them", chain(cycle, " < "))
		return
	}
	for d, upper := range uppers {
		checkOrder(d, upper[0])
	}
}

// find returns the declaration that key refers to by name, or nil if there is none or it has a fault.
func (l *linker) find(t *tomlfile.Table, key, name string) *declaration {
	d := l.byName[name]
	if d == nil && !t.TooManyFaults() { // a hint looks at every name
		t.Fault(key, "there is no parameter %q; %s", name, spell.Hint(name, l.names))
	}
	if d == nil || d.params == nil {
		return nil
	}
	return d
}

func (l *linker) when(d *declaration) []Clause {
	if !d.table.Has("when") {
		return nil
	}
	t, ok := d.table.Table("when")
	if !ok {
		d.table.Fault("when", "when must be a table, such as when = { Reheat = true }")
		return nil
	}
	names := slices.Sorted(slices.Values(t.Keys()))
	if len(names) > maxClauses {
		d.table.Fault("when", "when names %d parameters, and the limit is %d; nest the conditions", len(names), maxClauses)
		return nil
	}
	var clauses []Clause
	for _, name := range names {
		if decider := l.find(t, name, name); decider != nil {
			clauses = append(clauses, Clause{name, allowed(t, decider.params[0])})
		}
	}
	return clauses
}

// allowed returns the values of p that a when table lists.
func allowed(t *tomlfile.Table, p Param) []float64 {
	key := p.Declared()
	items, options := t.Items(key), p.Options()
	if !p.Int || p.OnCurve() {
		t.Fault(key, "%s cannot decide a condition; name a choice, a bool or a plain int", key)
		return nil
	} else if len(items) == 0 {
		t.Fault(key, "the list for %s is empty, so the condition never holds", key)
	}
	var values []float64
	for _, item := range items {
		_, isBool := item.(bool)
		name, isName := item.(string)
		n, isInt := item.(int64)
		switch {
		case t.TooManyFaults():
			return nil
		case p.Bool && !isBool:
			t.Fault(key, "%s must be true or false, without quotes", key)
		case p.Choices != nil && !isName:
			t.Fault(key, "%s must be one of its choices in quotes, or a list of them", key)
		case p.Choices != nil && !slices.Contains(options, name):
			t.Fault(key, "%s has no choice %q; %s", key, name, spell.Hint(name, options))
		case options != nil:
			values = append(values, float64(slices.Index(options, fmt.Sprint(item))))
		case !isInt || p.Nearest(float64(n)) != float64(n):
			t.Fault(key, "%s must be a whole number from %s to %s, or a list of them", key, Format(p.Min), Format(p.Max))
		default:
			values = append(values, float64(n))
		}
	}
	slices.Sort(values)
	return slices.Compact(values)
}

// checkConditions notes each condition that contradicts the condition of a parameter that it names.
func checkConditions(all []*declaration, deciders map[*declaration][]*declaration) {
	for _, d := range all {
		for _, decider := range deciders[d] {
			for _, needed := range decider.params[0].When {
				if slices.ContainsFunc(d.params[0].When, needed.excludes) {
					d.table.Fault("when", "the condition never holds: %s matters only under other values of %s", decider.name, needed.Name)
				}
			}
		}
	}
}

// excludes reports whether two clauses, whose values are sorted, cannot both hold.
func (c Clause) excludes(other Clause) bool {
	return c.Name == other.Name && c.Values != nil && other.Values != nil && !slices.ContainsFunc(other.Values, func(x float64) bool {
		_, shared := slices.BinarySearch(c.Values, x)
		return shared
	})
}

// below returns the declaration that d must stay under, or nil.
func (l *linker) below(d *declaration) *declaration {
	low := d.params[0]
	name, ok := d.table.String("below")
	if !ok || low.Options() != nil {
		return nil
	}
	upper := l.find(d.table, "below", name)
	if upper == nil {
		return nil
	}
	switch high := upper.params[0]; {
	case high.Options() != nil:
		d.table.Fault("below", "%s is not a number, so nothing is below it", name)
	case !low.OnCurve() || low.Point.Feature != high.Point.Feature:
		return upper
	// Between two points, a line on a log scale runs under the straight one.
	case !d.params.axis().equal(upper.params.axis()), low.Int != high.Int, high.Log && !low.Log:
		d.table.Fault("below", "the curve could cross %s between its points; give both the same along, type and log", name)
	default:
		return upper
	}
	return nil
}

// checkOrder notes a fault unless the defaults keep d below upper. If they do, every order can be kept.
func checkOrder(d, upper *declaration) {
	for low, high := range ordered(d.params, upper.params) {
		switch {
		case low.Min >= high.Max:
			d.table.Fault("below", "an impossible order: %s is at least %s, and %s at most %s; widen their ranges",
				low.Name, Format(low.Min), high.Name, Format(high.Max))
		case low.Default >= high.Default:
			d.table.Fault("below", "the default of %s, %s, is not below that of %s, %s; change one of them",
				low.Name, Format(low.Default), high.Name, Format(high.Default))
		default:
			continue
		}
		return
	}
}

// findCycle returns a cycle of links, or nil, by depth-first search.
func findCycle(all []*declaration, links map[*declaration][]*declaration) []*declaration {
	onPath := make(map[*declaration]bool, len(all)) // false for those that lead to no cycle
	var visit func(path, next []*declaration) []*declaration
	visit = func(path, next []*declaration) []*declaration {
		for _, d := range next {
			if on, seen := onPath[d]; on {
				return path[slices.Index(path, d):]
			} else if !seen {
				onPath[d] = true
				if cycle := visit(append(path, d), links[d]); cycle != nil {
					return cycle
				}
				onPath[d] = false
			}
		}
		return nil
	}
	return visit(nil, all)
}

// chain writes out a cycle, back to its start.
func chain(cycle []*declaration, link string) string {
	const shown = 10
	var names []string
	for _, d := range cycle[:min(len(cycle), shown)] {
		names = append(names, d.name)
	}
	if len(cycle) > shown {
		names = append(names, "…")
	}
	return strings.Join(append(names, cycle[0].name), link)
}
