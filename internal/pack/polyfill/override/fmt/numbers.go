package fmt

import (
	"fmt"
	"math"
	"reflect"
	"sort"
	"strings"
)

// numbers prints an operand for %O, %#b, %x or %X, and leaves all but the numbers in it to fmt.
type numbers struct{ operand interface{} }

func (n numbers) Format(state fmt.State, verb rune) {
	s := style{verb: string(verb), precision: -1}
	for _, flag := range "+-# 0" {
		if state.Flag(int(flag)) {
			s.flags += string(flag)
		}
	}
	if width, ok := state.Width(); ok {
		s.width = width
	}
	if precision, ok := state.Precision(); ok {
		s.precision = precision
	}
	fmt.Fprint(state, s.value(reflect.ValueOf(n.operand), true))
}

// A style is a directive whose width and precision are known.
type style struct {
	flags, verb      string
	width, precision int
}

func (s style) has(flag string) bool { return strings.Contains(s.flags, flag) }

// plain returns what fmt makes of an operand.
func (s style) plain(operand interface{}) string {
	if s.precision < 0 {
		return fmt.Sprintf("%"+s.flags+"*"+s.verb, s.width, operand)
	}
	return fmt.Sprintf("%"+s.flags+"*.*"+s.verb, s.width, s.precision, operand)
}

func (s style) pad(text string) string {
	if s.has("-") {
		s.width = -s.width
	}
	return fmt.Sprintf("%*s", s.width, text)
}

func (s style) value(v reflect.Value, outermost bool) string {
	hex := s.verb == "x" || s.verb == "X"
	if v.CanInterface() {
		switch v.Interface().(type) {
		case fmt.Formatter:
			return s.plain(v)
		case error, fmt.Stringer:
			if hex {
				return s.plain(v)
			}
		}
	}
	var parts []string
	switch kind := v.Kind(); {
	case kind >= reflect.Int && kind <= reflect.Uintptr && !hex:
		return s.integer(v)
	case (kind == reflect.Float32 || kind == reflect.Float64) && hex:
		return s.float(v.Float())
	case (kind == reflect.Complex64 || kind == reflect.Complex128) && hex:
		first := s.float(real(v.Complex()))
		s.flags += "+"
		return "(" + first + s.float(imag(v.Complex())) + "i)"
	case kind == reflect.Interface && !v.IsNil():
		return s.value(v.Elem(), false)
	case kind == reflect.Interface:
		return "<nil>"
	case kind == reflect.Ptr && strings.Contains("array slice struct map", v.Elem().Kind().String()):
		if outermost {
			return "&" + s.value(v.Elem(), false)
		}
		return s.plain(v.Pointer())
	case (kind == reflect.Slice || kind == reflect.Array) && !(hex && v.Type().Elem().Kind() == reflect.Uint8):
		for i := 0; i < v.Len(); i++ {
			parts = append(parts, s.value(v.Index(i), false))
		}
		return "[" + strings.Join(parts, " ") + "]"
	case kind == reflect.Struct:
		for i := 0; i < v.NumField(); i++ {
			parts = append(parts, s.value(v.Field(i), false))
		}
		return "{" + strings.Join(parts, " ") + "}"
	case kind == reflect.Map:
		keys := v.MapKeys()
		sort.Slice(keys, func(i, j int) bool { return compare(keys[i], keys[j]) < 0 })
		for _, key := range keys {
			parts = append(parts, s.value(key, false)+":"+s.value(v.MapIndex(key), false))
		}
		return "map[" + strings.Join(parts, " ") + "]"
	}
	return s.plain(v)
}

// compare orders the keys of a map.
func compare(a, b reflect.Value) (order int) {
	var less bool
	switch kind := a.Kind(); {
	case kind == reflect.Struct:
		for i := 0; i < a.NumField() && order == 0; i++ {
			order = compare(a.Field(i), b.Field(i))
		}
		return order
	case kind == reflect.Array:
		for i := 0; i < a.Len() && order == 0; i++ {
			order = compare(a.Index(i), b.Index(i))
		}
		return order
	case fmt.Sprintf("%#v", a) == fmt.Sprintf("%#v", b):
		return 0
	case kind >= reflect.Int && kind <= reflect.Int64:
		less = a.Int() < b.Int()
	case kind >= reflect.Uint && kind <= reflect.Uintptr:
		less = a.Uint() < b.Uint()
	case kind == reflect.Float32 || kind == reflect.Float64:
		less = a.Float() < b.Float()
	default:
		less = fmt.Sprint(a) < fmt.Sprint(b)
	}
	if less {
		return -1
	}
	return 1
}

// integer puts 0o or 0b between the sign and the digits that fmt prints.
func (s style) integer(v reflect.Value) string {
	digits := s
	if digits.verb = strings.ToLower(s.verb); s.verb == "b" {
		digits.flags = strings.Replace(s.flags, "#", "", 1)
	}
	if !s.has("0") || s.has("-") || s.precision >= 0 {
		digits.width = 0
	}
	text := digits.plain(v)
	if first := strings.IndexAny(text, "01234567"); first >= 0 {
		text = text[:first] + "0" + digits.verb + text[first:]
	}
	return s.pad(text)
}

// float prints in hexadecimal, such as 0x1.8p+01 for 3.
func (s style) float(f float64) string {
	if math.IsInf(f, 0) || math.IsNaN(f) {
		s.verb = "e"
		return s.plain(f)
	}
	places := s.precision
	if places < 0 || places > 13 {
		places = 13 // which hold all of a float64
	}
	fraction, exponent := math.Frexp(math.Abs(f))
	mantissa := uint64(math.RoundToEven(math.Ldexp(fraction, 4*places+1)))
	if mantissa == 2<<uint(4*places) {
		mantissa /= 2
	} else if f != 0 {
		exponent--
	}
	text := fmt.Sprintf("%0*x", places+1, mantissa)
	text = text[:1] + "." + text[1:]
	if places = s.precision; places < 0 {
		if text = strings.TrimRight(text, "0"); s.has("#") && s.verb == "x" {
			places = 4
		}
	}
	for len(text) < places+2 {
		text += "0"
	}
	if !s.has("#") {
		text = strings.TrimSuffix(text, ".")
	}
	if text = fmt.Sprintf("0x%sp%+03d", text, exponent); s.verb == "X" {
		text = strings.ToUpper(text)
	}
	sign := strings.TrimRight(style{s.flags, "f", 0, 0}.plain(math.Copysign(0, f)), "0.")
	for s.has("0") && !s.has("-") && len(sign+text) < s.width {
		text = "0" + text
	}
	return s.pad(sign + text)
}
