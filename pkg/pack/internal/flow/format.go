package flow

import (
	"go/types"
	"strings"
	"unicode/utf8"

	"quench/pkg/pack/internal/program"
)

// A verb is the part of a format that prints one operand.
type verb struct {
	flags  string
	letter rune
}

// parseFormat returns a verb for each operand that a format takes, or nil if it picks operands by index.
func parseFormat(format string) []verb {
	var verbs []verb
	for {
		_, rest, found := strings.Cut(format, "%")
		if !found {
			return verbs
		}
		format = strings.TrimLeft(rest, "+-# 0123456789.*")
		flags := rest[:len(rest)-len(format)]
		for range strings.Count(flags, "*") {
			verbs = append(verbs, verb{letter: 'd'})
		}
		letter, size := utf8.DecodeRuneInString(format)
		if format = format[size:]; letter == '[' {
			return nil
		}
		if letter != '%' {
			verbs = append(verbs, verb{flags, letter})
		}
	}
}

// suits lists the verbs that each kind of basic type takes.
var suits = map[types.BasicInfo]string{
	types.IsBoolean:                 "t",
	types.IsInteger:                 "bcdoOqxXU",
	types.IsFloat | types.IsComplex: "beEfFgGxX",
	types.IsString:                  "sqxX",
}

// shows returns the names that the verb prints for a value of type t.
func (v verb) shows(t types.Type) shown {
	plain := v.letter == 'v' || v.letter == 'w' && hasText(t, "Error")
	switch {
	case plain && strings.Contains(v.flags, "#"):
		return showAll
	case (plain || strings.ContainsRune("sqxX", v.letter)) && (hasText(t, "Error") || hasText(t, "String")):
		return 0
	case strings.Contains(v.flags, "+") && plain:
		return showFields
	case plain:
		return 0
	}
	for kind, letters := range suits {
		if !program.IsTypeParam(t) && program.Is(t, kind) && strings.ContainsRune(letters, v.letter) {
			return 0
		}
	}
	return showTypes // an unsuitable verb prints the likes of "%!d(main.Name=Ann)"
}

// hasText reports whether t has a method of this name that returns its text.
func hasText(t types.Type, name string) bool {
	obj, _, _ := types.LookupFieldOrMethod(t, false, nil, name)
	method, ok := obj.(*types.Func)
	if !ok {
		return false
	}
	sig := method.Signature()
	return sig.Params().Len() == 0 && sig.Results().Len() == 1 && types.Identical(sig.Results().At(0).Type(), types.Typ[types.String])
}
