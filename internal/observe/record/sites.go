package record

import (
	"math"
	"slices"
	"strings"
)

// A site is an end of a schedule in the solver's source, which is made from parameters.
type site struct {
	field   string  // "From" or "To"
	factors string  // the parameters' names, separated by spaces
	value   float64 // its latest
}

// Behind notes that a field of a schedule has got a value from an expression with these factors, and returns the value.
func (r *Recorder) Behind(field, factors string, value float64) float64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.sites = slices.DeleteFunc(r.sites, func(s site) bool { return s.field == field && s.factors == factors })
	r.sites = append(r.sites, site{field, factors, value})
	return value
}

// endAt returns an end of a schedule, with the factors of the one site that last gave its temperature.
func (r *Recorder) endAt(field string, temperature float64) (end End) {
	if log := math.Log(temperature); finite(log) {
		end.LogSum = log
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	sites := slices.DeleteFunc(slices.Clone(r.sites), func(s site) bool { return s.field != field || s.value != temperature })
	if len(sites) == 1 {
		end.Factors = strings.Fields(sites[0].factors)
	}
	return end
}

// Kinds returns the n kinds of move of the weighted choice that key stands for, for the caller to fill in.
func (r *Recorder) Kinds(key any, n int) []Kind {
	kinds, _ := r.choices.LoadOrStore(key, make([]Kind, n))
	return kinds.([]Kind)
}

// Draw is Trying for a kind of a weighted choice, if that kind has a name.
func (r *Recorder) Draw(key any, kind int) {
	if r.current == nil || r.off.Load() {
		return
	}
	if key != r.lastChoice {
		kinds, _ := r.choices.Load(key)
		if r.lastKinds, _ = kinds.([]Kind); kinds == nil {
			r.lastChoice = nil
			return
		}
		r.lastChoice = key
	}
	if kinds := r.lastKinds; kind < len(kinds) && kinds[kind].Name != "" {
		r.try(kinds[kind])
	}
}
