package params

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// adopt replaces defaults with stored values, as far as the space allows.
// A value that no longer fits the space gets a warning; one that could fit no space is an error.
func (s *Set) adopt(stored []storedValue) error {
	parts := s.Space.byEitherName()
	sources := make(map[string]member, len(stored))
	var faults []error
	for _, v := range stored {
		part := parts[v.key]
		if part == nil {
			s.warn(v.member, "%s is not in %s, so its value is ignored", v.key, SpaceFile)
			continue
		}
		for _, p := range part {
			sources[p.Name] = v.member
		}
		if part[0].Options() != nil {
			s.adoptOption(part[0], v.member)
		} else if err := s.adoptNumbers(part, v); err != nil {
			faults = append(faults, err)
		}
	}
	s.restoreOrders(sources)
	return errors.Join(faults...)
}

func (s *Set) warn(at member, format string, args ...any) {
	s.Warnings = append(s.Warnings, at.fault(format, args...).Error())
}

// brief returns the start of a member's value, on one line.
func (m member) brief() string {
	return fmt.Sprintf("%.40s", strings.Join(strings.Fields(string(m.value)), " "))
}

func (s *Set) adoptOption(p Param, m member) {
	name := string(m.value)
	if !p.Bool && json.Unmarshal(m.value, &name) != nil {
		name = ""
	}
	if i := slices.Index(p.Options(), name); i >= 0 {
		s.Values[p.Name] = float64(i)
		return
	}
	s.warn(m, "%s: %s is outside what %s allows (%s), so %s is used",
		p.Name, m.brief(), SpaceFile, strings.Join(p.Options(), ", "), p.Show(p.Default))
}

// adoptNumbers reads the value of a plain number or of a curve. One number serves for all the points of a curve.
func (s *Set) adoptNumbers(part Space, v storedValue) error {
	var items []json.RawMessage
	isList := v.value[0] == '[' && json.Unmarshal(v.value, &items) == nil
	if !isList {
		items = slices.Repeat([]json.RawMessage{v.value}, len(part))
	}
	if isOption(v.value) || isList && !part.isWholeCurve() {
		s.warn(v.member, "%s: %s is not the number that %s declares, so it is ignored", v.key, v.brief(), SpaceFile)
		return nil
	}
	numbers := make([]float64, len(items))
	for i, item := range items {
		var err error
		if numbers[i], err = strconv.ParseFloat(string(item), 64); errors.Is(err, strconv.ErrRange) {
			return v.fault("%s: %.40s is too large for a float64", v.key, item)
		} else if err != nil {
			return v.fault("%s: %s is not a finite number", v.key, member{value: item}.brief())
		}
	}
	if isList {
		numbers = s.refit(part, v, numbers)
	}
	for i, x := range numbers {
		p := part[i]
		if s.Values[p.Name] = p.Nearest(x); s.Values[p.Name] != x {
			s.warn(v.member, "%s: %s is outside what %s allows (%s), so %s is used", p.Name, Format(x), SpaceFile, p.allowed(), Format(s.Values[p.Name]))
		}
	}
	return nil
}

// isOption reports whether a JSON value is that of a switch or a choice, and not a number in quotes.
func isOption(value []byte) bool {
	_, err := strconv.ParseFloat(strings.Trim(string(value), `"`), 64)
	return value[0] == 't' || value[0] == 'f' || value[0] == '"' && err != nil
}

// refit interpolates a stored list at the points that the curve has now. It returns nil for a list along another feature.
func (s *Set) refit(curve Space, v storedValue, numbers []float64) []float64 {
	old, now := v.along, curve.axis()
	switch {
	case len(numbers) == len(curve) && (old.At == nil || old.equal(now)):
		return numbers
	case old.Feature != now.Feature, len(numbers) != len(old.At), len(numbers) < 2, !old.rises(), old.Log && old.At[0] <= 0:
		s.warn(v.member, "%s: the list is not for the along that %s has now, so it is ignored", v.key, SpaceFile)
		return nil
	}
	s.warn(v.member, "%s: its along has changed in %s, so the new points are read off the tuned curve", v.key, SpaceFile)
	points, values := old.spread(curve.envelope()), make(Values)
	for i, p := range points {
		values[p.Name] = p.Nearest(numbers[i])
	}
	refitted := make([]float64, len(curve))
	for i, at := range now.At {
		refitted[i] = points.Along(values, at)
	}
	return refitted
}

// restoreOrders puts back the defaults of any two parameters whose stored values break their order.
// That may break another, but the defaults keep them all.
func (s *Set) restoreOrders(sources map[string]member) {
	pending, defaults := s.Space.Orders(), s.Space.Defaults()
	involving := make(map[string][]Order)
	for _, o := range pending {
		involving[o.Low], involving[o.High] = append(involving[o.Low], o), append(involving[o.High], o)
	}
	for ; len(pending) > 0; pending = pending[1:] {
		o := pending[0]
		if o.Holds(s.Values) {
			continue
		}
		at, ok := sources[o.Low]
		if !ok {
			at = sources[o.High]
		}
		s.warn(at, "%s (%s) is not below %s (%s), as %s asks, so both take their defaults",
			o.Low, Format(s.Values[o.Low]), o.High, Format(s.Values[o.High]), SpaceFile)
		for _, name := range []string{o.Low, o.High} {
			if s.Values[name] != defaults[name] {
				s.Values[name], pending = defaults[name], append(pending, involving[name]...)
			}
		}
	}
}
