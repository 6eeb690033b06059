package params

import (
	"go/token"
	"math"
	"slices"
	"strings"
	"unicode"

	"quench/internal/files/tomlfile"
	"quench/internal/text/spell"
)

// Limits far above real use, which keep the work on a space linear in the size of its file.
const (
	maxChoices = 256
	maxName    = 100 // bytes of a choice
	maxPoints  = 64
	maxClauses = 16      // in one `when`
	maxParams  = 100_000 // with each point of a curve as one
)

// A declaration is one table of space.toml.
type declaration struct {
	name   string
	table  *tomlfile.Table
	params Space // one, or a curve's points; nil if the table has a fault of its own
}

// ParseSpace reads the contents of a space.toml. Its error lists every fault, by name and line.
func ParseSpace(name string, data []byte) (Space, error) {
	file, err := tomlfile.Parse(name, data)
	if err != nil {
		return nil, err
	}
	var all []*declaration
	count := 0
	for _, key := range file.Keys() {
		table, ok := file.Table(key)
		switch {
		case file.TooManyFaults():
			return nil, file.Err()
		case !ok:
			file.Fault(key, "%s is not a table; start each parameter with a line such as [StartTemp]", key)
		case !token.IsIdentifier(key) || !token.IsExported(key):
			file.Fault(key, "%q is not an exported Go identifier; start with a capital, and use only letters, digits and _", key)
		default:
			d := &declaration{key, table, parseTable(key, table)}
			all = append(all, d)
			if count += len(d.params); count > maxParams {
				file.Fault(key, "there are more than %d parameters, which is the limit", maxParams)
				return nil, file.Err()
			}
		}
	}
	link(all)
	if err := file.Err(); err != nil {
		return nil, err
	}
	var space Space
	for _, d := range all {
		space = append(space, d.params...)
	}
	return space, nil
}

// parseTable reads all that a table says without regard to the others.
func parseTable(name string, t *tomlfile.Table) Space {
	p := Param{Name: name}
	keysKnown := t.Allow("doc", "type", "default", "min", "max", "log", "choices", "when", "below", "along")
	p.Doc, _ = t.String("doc")
	kind, ok := t.OneOf("type", "int", "float64", "float", "choice", "bool")
	switch {
	case !ok && t.Has("type"):
		return nil
	case kind != "choice" && t.Has("choices"):
		t.Fault("choices", `choices needs type = "choice"`)
		return nil
	case kind == "choice" || kind == "bool":
		for _, key := range []string{"min", "max", "log", "below", "along"} {
			if t.Has(key) {
				t.Fault(key, "%s is for numbers, and this is a %s; remove it", key, kind)
			}
		}
		if !t.Has("default") && keysKnown {
			t.Fault("default", "default is missing; every parameter needs one")
		}
		if kind == "bool" {
			return parseSwitch(p, t)
		}
		return parseChoice(p, t, keysKnown)
	}
	p.Int = kind == "int"
	return parseNumber(p, t, keysKnown)
}

func parseSwitch(p Param, t *tomlfile.Table) Space {
	p.Bool, p.Int, p.Max = true, true, 1
	if on, _ := t.Bool("default"); on {
		p.Default = 1
	}
	return Space{p}
}

func parseChoice(p Param, t *tomlfile.Table, keysKnown bool) Space {
	names, ok := t.Strings("choices")
	if !ok {
		if !t.Has("choices") && keysKnown {
			t.Fault("choices", `choices is missing; list the names, as in choices = ["a", "b"]`)
		}
		return nil
	}
	if len(names) == 0 || len(names) > maxChoices {
		t.Fault("choices", "choices has %d names; give from 1 to %d", len(names), maxChoices)
		return nil
	}
	for i, name := range names {
		if name == "" || len(name) > maxName || strings.ContainsFunc(name, unicode.IsControl) {
			t.Fault("choices", "%q cannot be a choice; give it a name of one line and at most %d bytes", name, maxName)
			return nil
		} else if slices.Contains(names[:i], name) {
			t.Fault("choices", "%q is given twice; keep one", name)
			return nil
		}
	}
	p.Int, p.Max, p.Choices = true, float64(len(names)-1), names
	if name, ok := t.String("default"); ok {
		if p.Default = float64(slices.Index(names, name)); p.Default < 0 {
			t.Fault("default", "default %q is not among the choices; %s", name, spell.Hint(name, names))
		}
	}
	return Space{p}
}

func parseNumber(p Param, t *tomlfile.Table, keysKnown bool) Space {
	p.Log, _ = t.Bool("log")
	for _, key := range []string{"default", "min", "max"} {
		if !t.Has(key) && keysKnown {
			t.Fault(key, "%s is missing; every number needs default, min and max", key)
		}
	}
	points := Space{p}
	if t.Has("along") {
		along, ok := parseAxis(t)
		if !ok {
			return nil
		}
		points = along.spread(p)
	}
	mins, hasMin := parseEach(t, "min", len(points))
	maxes, hasMax := parseEach(t, "max", len(points))
	ok := hasMin && hasMax
	for i := 0; ok && i < len(points); i++ {
		points[i].Min, points[i].Max = mins[i], maxes[i]
		ok = points[i].checkRange(t)
	}
	ok = ok && p.Spanning(slices.Concat(mins, maxes)...).checkWidth(t)
	defaults, given := parseEach(t, "default", len(points))
	if !ok || !given {
		return nil
	}
	for i, x := range defaults {
		switch points[i].Default = x; {
		case !p.checkType(t, "default", x):
		case x < mins[i]:
			t.Fault("default", "default %s is below min %s", Format(x), Format(mins[i]))
		case x > maxes[i]:
			t.Fault("default", "default %s is above max %s", Format(x), Format(maxes[i]))
		default:
			continue
		}
		return nil
	}
	return points
}

func (p Param) checkRange(t *tomlfile.Table) bool {
	switch {
	case !p.checkType(t, "min", p.Min), !p.checkType(t, "max", p.Max):
	case p.Min > p.Max:
		t.Fault("min", "min %s is above max %s", Format(p.Min), Format(p.Max))
	case p.Log && p.Min <= 0:
		t.Fault("min", "a log scale cannot reach zero, and min is %s; raise min or drop log", Format(p.Min))
	default:
		return true
	}
	return false
}

func (p Param) checkWidth(t *tomlfile.Table) bool {
	if math.IsInf(p.Max-p.Min, 0) || p.Log && t.Has("along") && math.IsInf(p.Max/p.Min, 0) {
		t.Fault("max", "the range is too wide for a float64; narrow it")
		return false
	}
	return true
}

func (p Param) checkType(t *tomlfile.Table, key string, x float64) bool {
	switch {
	case p.Int && x != math.Trunc(x):
		t.Fault(key, `%s %v does not fit type = "int"`, key, x)
	case p.Int && math.Abs(x) >= maxWhole:
		t.Fault(key, `%s %v is too large for type = "int", which is exact only below %d`, key, x, int64(maxWhole))
	default:
		return true
	}
	return false
}

// parseEach returns a key's number for each of n points.
func parseEach(t *tomlfile.Table, key string, n int) ([]float64, bool) {
	if !t.IsList(key) {
		x, ok := t.Number(key)
		return slices.Repeat([]float64{x}, n), ok
	}
	list, ok := t.Numbers(key)
	switch {
	case !t.Has("along"):
		t.Fault(key, "%s is a list, which needs along; give one number", key)
	case ok && len(list) != n:
		t.Fault(key, "%s has %d values and at has %d points; give one value, or one for each point", key, len(list), n)
	default:
		return list, ok
	}
	return nil, false
}

func parseAxis(param *tomlfile.Table) (a axis, ok bool) {
	const example = `along = { feature = "size", at = [20, 200] }`
	t, ok := param.Table("along")
	if !ok {
		param.Fault("along", "along must be a table, such as %s", example)
		return a, false
	}
	var named, placed bool
	a.Feature, named = t.String("feature")
	a.At, placed = t.Numbers("at")
	a.Log, _ = t.Bool("log")
	switch last := len(a.At) - 1; {
	case !t.Allow("feature", "at", "log"):
	case !t.Has("feature") || !t.Has("at"):
		param.Fault("along", "along needs feature and at, as in %s", example)
	case !named || !placed:
	case strings.TrimSpace(a.Feature) == "":
		t.Fault("feature", "feature is empty; name the number that the curve follows")
	case len(a.At) < 2 || len(a.At) > maxPoints:
		t.Fault("at", "at needs from 2 to %d points, and has %d", maxPoints, len(a.At))
	case !a.rises():
		t.Fault("at", "the points of at must rise; sort them, and give each once")
	case a.Log && a.At[0] <= 0:
		t.Fault("at", "a log scale cannot reach zero, and at starts with %s; raise it or drop log", Format(a.At[0]))
	case math.IsInf(a.At[last]-a.At[0], 0), a.Log && math.IsInf(a.At[last]/a.At[0], 0):
		t.Fault("at", "the range of at is too wide for a float64; narrow it")
	default:
		return a, true
	}
	return a, false
}
