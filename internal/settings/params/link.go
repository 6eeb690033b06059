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
	hints  int // spelling hints given so far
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
	if _, cycle := topologicalSort(all, deciders); cycle != nil {
		cycle[0].table.Fault("when", "a circle of conditions: %s; remove one of them", chain(cycle, " depends on "))
	} else {
		checkConditions(all, deciders)
	}
	sorted, cycle := topologicalSort(all, uppers)
	if cycle != nil {
		cycle[0].table.Fault("below", "an impossible order, in a circle: %s; remove one of them", chain(cycle, " < "))
		return
	}
	checkOrders(sorted, uppers)
}

// find returns the declaration that key refers to by name, or nil if there is none or it has a fault.
func (l *linker) find(t *tomlfile.Table, key, name string) *declaration {
	const maxHints = 20 // each looks at every name
	d := l.byName[name]
	switch {
	case d != nil && d.params != nil:
		return d
	case d != nil:
	case l.hints < maxHints:
		l.hints++
		t.Fault(key, "there is no parameter %q; %s", name, spell.Hint(name, l.names))
	default:
		t.Fault(key, "there is no parameter %q", name)
	}
	return nil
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
		on, isBool := item.(bool)
		name, isName := item.(string)
		n, isInt := item.(int64)
		switch {
		case t.TooManyFaults():
			return nil
		case p.Bool && !isBool:
			t.Fault(key, "%s must be true or false, without quotes", key)
		case p.Bool && on:
			values = append(values, 1)
		case p.Bool:
			values = append(values, 0)
		case options != nil && !isName:
			t.Fault(key, "%s must be one of its choices in quotes, or a list of them", key)
		case options != nil && !slices.Contains(options, name):
			t.Fault(key, "%s has no choice %q; %s", key, name, spell.Hint(name, options))
		case options != nil:
			values = append(values, float64(slices.Index(options, name)))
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

// checkOrders notes the orders that no values can keep, and those that the defaults break.
// Each declaration comes after the one that it is below.
func checkOrders(sorted []*declaration, uppers map[*declaration][]*declaration) {
	raised := make(Values) // the least value of a parameter, where those below it raise that above its Min
	least := func(p Param) float64 {
		if x, ok := raised[p.Name]; ok {
			return x
		}
		return p.Min
	}
	for _, d := range slices.Backward(sorted) {
		for _, upper := range uppers[d] {
			var fault string
			for low, high := range ordered(d.params, upper.params) {
				floor := high.above(least(low))
				if floor > high.Max {
					fault = fmt.Sprintf("an impossible order: %s is at least %.15g, and %s at most %s; widen their ranges",
						low.Name, least(low), high.Name, Format(high.Max))
					break
				}
				if raised[high.Name] = max(least(high), floor); fault == "" && low.Default >= high.Default {
					fault = fmt.Sprintf("the default of %s, %s, is not below that of %s, %s; change one of them",
						low.Name, Format(low.Default), high.Name, Format(high.Default))
				}
			}
			if fault != "" {
				d.table.Fault("below", "%s", fault)
			}
		}
	}
}

// topologicalSort puts each declaration after those that it links to, or else returns a cycle of links.
func topologicalSort(all []*declaration, links map[*declaration][]*declaration) (sorted, cycle []*declaration) {
	var path []*declaration
	done := make(map[*declaration]bool, len(all)) // false for those on the path
	var visit func(d *declaration)
	visit = func(d *declaration) {
		if finished, seen := done[d]; finished || cycle != nil {
			return
		} else if seen {
			cycle = slices.Clone(path[slices.Index(path, d):])
			return
		}
		done[d], path = false, append(path, d)
		for _, next := range links[d] {
			visit(next)
		}
		done[d], path, sorted = true, path[:len(path)-1], append(sorted, d)
	}
	for _, d := range all {
		visit(d)
	}
	return sorted, cycle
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
