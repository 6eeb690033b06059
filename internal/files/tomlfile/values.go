package tomlfile

import (
	"math"
	"slices"

	"quench/internal/text/spell"
)

// String returns the text under key. Like the other getters, it reports false
// if the key is missing or holds another type, and notes a fault in the second case.
func (t *Table) String(key string) (string, bool) {
	s, ok := t.values[key].(string)
	return s, t.expect(ok, key, "text in quotes")
}

// OneOf returns the text under key, which must be among choices.
func (t *Table) OneOf(key string, choices ...string) (string, bool) {
	s, ok := t.String(key)
	if ok && !slices.Contains(choices, s) {
		t.Fault(key, "unknown %s %q; %s", key, s, spell.Hint(s, choices))
		return "", false
	}
	return s, ok
}

// Strings returns the list of texts under key.
func (t *Table) Strings(key string) ([]string, bool) {
	return list(t, key, `a list of texts, such as ["a", "b"]`, func(item any) (string, bool) {
		s, ok := item.(string)
		return s, ok
	})
}

// Bool returns the truth value under key.
func (t *Table) Bool(key string) (bool, bool) {
	b, ok := t.values[key].(bool)
	return b, t.expect(ok, key, t.bare(key, "true or false"))
}

// Int returns the whole number under key.
func (t *Table) Int(key string) (int, bool) {
	if n, ok := t.values[key].(int64); ok && int64(int(n)) == n {
		return int(n), true
	}
	x, ok := finite(t.values[key])
	if ok && math.Abs(x) >= -math.MinInt {
		t.Fault(key, "%s %v is too large; the limit is %d", key, t.values[key], math.MaxInt)
		return 0, false
	}
	return int(x), t.expect(ok && x == math.Trunc(x), key, t.bare(key, "a whole number"))
}

// Number returns the finite number under key. A whole number past 2⁵³ becomes the nearest float64.
func (t *Table) Number(key string) (float64, bool) {
	want := t.bare(key, "a number")
	if _, real := t.values[key].(float64); real {
		want = "a finite number"
	}
	x, ok := finite(t.values[key])
	return x, t.expect(ok, key, want)
}

// Numbers returns the list of finite numbers under key.
func (t *Table) Numbers(key string) ([]float64, bool) {
	return list(t, key, "a list of finite numbers, such as [1, 2.5]", finite)
}

// IsList reports whether key holds a list.
func (t *Table) IsList(key string) bool {
	_, ok := t.values[key].([]any)
	return ok
}

// Items returns the list under key, or a list of the one value there, for a key that takes several types.
// An item is a string, a bool, an int64, a float64, or something that no setting takes.
func (t *Table) Items(key string) []any {
	if items, ok := t.values[key].([]any); ok || !t.Has(key) {
		return items
	}
	return []any{t.values[key]}
}

func finite(item any) (float64, bool) {
	if n, ok := item.(int64); ok {
		return float64(n), true
	}
	if x, ok := item.(float64); ok && !math.IsNaN(x) && !math.IsInf(x, 0) {
		return x, true
	}
	return 0, false
}

func list[T any](t *Table, key, want string, convert func(any) (T, bool)) ([]T, bool) {
	items, ok := t.values[key].([]any)
	values := make([]T, len(items))
	for i := 0; ok && i < len(items); i++ {
		values[i], ok = convert(items[i])
	}
	if !t.expect(ok, key, want) {
		return nil, false
	}
	return values, true
}

// expect returns ok, after noting a fault if key is there and is not ok.
func (t *Table) expect(ok bool, key, want string) bool {
	if !ok && t.Has(key) {
		t.Fault(key, "%s must be %s", key, want)
	}
	return ok
}

// bare adds "without quotes" to the description of what key should hold, if it holds text.
func (t *Table) bare(key, want string) string {
	if _, quoted := t.values[key].(string); quoted {
		return want + ", without quotes"
	}
	return want
}
