package tune

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"quench/internal/language"
	"quench/internal/project"
	"quench/internal/settings/params"
)

// A constantProbe finds values at which the solver compiles only while they are variables, such as the 0 in x % tuned.Period.
// The search must not end at those, since the submission has constants.
type constantProbe struct {
	current params.Values
	orders  map[string][]params.Order // that each parameter is part of
	accepts func(params.Values) bool  // as constants, by a quick check
}

// compilable returns the part of free that can be searched. Where the solver does not compile at the very end of a
// range, it leaves that end out and says so. Any other values at which it does not compile are an error.
func compilable(ctx context.Context, p *project.Project, free params.Space, observer project.Observer) (params.Space, error) {
	accepts, err := p.Filter(ctx, free)
	if errors.Is(err, language.ErrNoConstants) {
		observer.Notef("warning: %v", err)
		return free, nil
	} else if accepts == nil {
		return free, err
	}
	probe := newConstantProbe(p.Params, accepts)
	narrowed := slices.Clone(free)
	for {
		values, culprits := probe.firstRefused(narrowed)
		if values == nil {
			return narrowed, nil
		}
		refusal := p.Compile(ctx, values)
		if refusal == nil || ctx.Err() != nil {
			return narrowed, ctx.Err()
		}
		i := slices.IndexFunc(culprits, func(i int) bool { return dropEnd(&narrowed[i], free[i], values, probe.current) })
		if i < 0 {
			return nil, explainRefusal(refusal, free, culprits, values)
		}
		name := free[culprits[i]].Name
		observer.Notef("%v\nthe search leaves out %s = %s, which does not compile as a constant; to allow it, copy the parameter into a variable there",
			refusal, name, params.Format(values[name]))
	}
}

func explainRefusal(refusal error, free params.Space, culprits []int, values params.Values) error {
	var settings []string
	for _, i := range culprits {
		p := free[i]
		if x := values[p.Name]; x != math.Trunc(x) {
			return fmt.Errorf(`%w
tuned constants will have fractions, such as %s = %.3g, which Go does not drop from a constant; use math.Round there, or give the parameter type = "int"`, refusal, p.Name, x)
		}
		settings = append(settings, p.Name+" = "+p.Show(values[p.Name]))
	}
	if settings == nil { // the current values themselves
		return refusal
	}
	return fmt.Errorf("%w\nthe search could end at %s, which does not compile as a constant; copy the parameter into a variable there, or narrow its range",
		refusal, strings.Join(settings, " and "))
}

// dropEnd narrows p by the least step, if its value is an end of its declared range and more than the current value remains.
func dropEnd(p *params.Param, declared params.Param, values, current params.Values) bool {
	const step = 0.001 // of a real number's range
	low, high := declared.At(step), declared.At(1-step)
	if p.Int {
		low, high = declared.Min+1, declared.Max-1
	}
	switch x := values[p.Name]; {
	case p.Options() != nil, p.Int && p.Max-p.Min < 2:
		return false
	case x == declared.Min && x < low:
		p.Min = min(low, current[p.Name])
	case x == declared.Max && x > high:
		p.Max = max(high, current[p.Name])
	default:
		return false
	}
	return true
}

func newConstantProbe(set *params.Set, accepts func(params.Values) bool) constantProbe {
	probe := constantProbe{set.Values, make(map[string][]params.Order), accepts}
	for _, o := range set.Space.Orders() {
		probe.orders[o.Low], probe.orders[o.High] = append(probe.orders[o.Low], o), append(probe.orders[o.High], o)
	}
	return probe
}

// firstRefused returns values that are refused, or nil if it finds none. They differ from the
// current ones only in the culprits, which are indices into free.
func (c constantProbe) firstRefused(free params.Space) (values params.Values, culprits []int) {
	for _, values := range c.settings(free) {
		if !c.accepts(values) {
			return c.shrink(free, values)
		}
	}
	return nil, nil
}

// settings returns the values to try: a fraction for each real number, both ends of each range,
// and for ints the values near zero and near their least. All parameters move at once, so a few settings serve any space.
func (c constantProbe) settings(free params.Space) []params.Values {
	const nearby = 16
	var all []params.Values
	add := func(intsOnly bool, target func(params.Param) float64) {
		values := maps.Clone(c.current)
		for _, p := range free {
			before := values[p.Name]
			if values[p.Name] = p.Nearest(target(p)); intsOnly && !p.Int || !c.inOrder(values, p) {
				values[p.Name] = before
			}
		}
		if !slices.ContainsFunc(all, func(other params.Values) bool { return maps.Equal(other, values) }) {
			all = append(all, values)
		}
	}
	add(false, func(p params.Param) float64 { return p.At(1 / math.Pi) })
	add(false, func(p params.Param) float64 { return p.Min })
	add(false, func(p params.Param) float64 { return p.Max })
	for k := -2.0; k <= nearby; k++ {
		add(true, func(params.Param) float64 { return k })
		add(true, func(p params.Param) float64 { return p.Min + k })
	}
	return all
}

func (c constantProbe) inOrder(values params.Values, p params.Param) bool {
	return !slices.ContainsFunc(c.orders[p.Name], func(o params.Order) bool { return !o.Holds(values) })
}

// shrink puts back the current values of ever smaller groups of parameters, as long as the values are
// still refused (delta debugging). It returns them, with the parameters that could not be put back.
func (c constantProbe) shrink(free params.Space, values params.Values) (_ params.Values, culprits []int) {
	for size := len(free); size > 0; size /= 2 {
		for group := range slices.Chunk(free, size) {
			if !slices.ContainsFunc(group, func(p params.Param) bool { return values[p.Name] != c.current[p.Name] }) {
				continue
			}
			fewer := maps.Clone(values)
			for _, p := range group {
				fewer[p.Name] = c.current[p.Name]
			}
			if !slices.ContainsFunc(group, func(p params.Param) bool { return !c.inOrder(fewer, p) }) && !c.accepts(fewer) {
				values = fewer
			}
		}
	}
	for i, p := range free {
		if values[p.Name] != c.current[p.Name] {
			culprits = append(culprits, i)
		}
	}
	return values, culprits
}
