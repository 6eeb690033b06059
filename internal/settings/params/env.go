package params

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"
)

// envName is the variable that carries values to a tuning build. There is one for all
// of them because Windows would take Ab and AB for the same name.
const envName = "QUENCH_VALUES"

// maxEnv is the most bytes of values in one variable. Windows allows 32,767, and Linux 131,072.
const maxEnv = 30_000

// lookupName is the function of a tuning build that reads a value.
const lookupName = "quenchLookup"

// Environ returns the "NAME=value" settings that give these values to a build of TuningSource.
// The first is QUENCH_VALUES, and QUENCH_VALUES1 and so on take what does not fit there.
func (v Values) Environ() []string {
	var settings []string
	for name, fields := envName, v.fields(); len(fields) > 0 || settings == nil; name = envName + strconv.Itoa(len(settings)) {
		n := 0
		for size := 0; n < len(fields) && (n == 0 || size+len(fields[n]) <= maxEnv); n++ {
			size += len(fields[n]) + 1
		}
		settings, fields = append(settings, name+"="+strings.Join(fields[:n], " ")), fields[n:]
	}
	return settings
}

func (v Values) fields() []string {
	fields := make([]string, 0, len(v))
	for _, name := range slices.Sorted(maps.Keys(v)) {
		fields = append(fields, name+"="+Format(v[name]))
	}
	return fields
}

// lookupFunc returns the code by which a tuning build reads its values. It indexes them once, so that
// the start takes linear time, and is not inlined, so that thousands of calls compile quickly.
func lookupFunc() jen.Code {
	getenv := jen.Qual("os", "Getenv").Call(jen.Id("name"))
	next := jen.Lit(envName).Op("+").Qual("strconv", "Itoa").Call(jen.Id("i"))
	return jen.Var().Id("quenchValues").Op("= func() map[string]string").Block(
		jen.Op("values := map[string]string{}"),
		jen.For(jen.Op("name, i :=").List(jen.Lit(envName), jen.Lit(1)), jen.Add(getenv).Op(`!= ""`), jen.Op("name, i =").List(next, jen.Op("i+1"))).Block(
			jen.For(jen.Op("_, field := range").Qual("strings", "Fields").Call(getenv)).Block(
				jen.Op("pair :=").Qual("strings", "SplitN").Call(jen.Op(`field, "=", 2`)),
				jen.Op("values[pair[0]] = pair[1]"),
			),
		),
		jen.Return(jen.Id("values")),
	).Call().Line().Line().
		Comment("//go:noinline").Line().
		Func().Id(lookupName).Op("(name string, current float64) float64").Block(
		jen.Op("text, ok := quenchValues[name]"),
		jen.If(jen.Op("!ok")).Block(jen.Return(jen.Id("current"))),
		jen.Op("x, err :=").Qual("strconv", "ParseFloat").Call(jen.Id("text"), jen.Lit(64)),
		jen.If(jen.Op("err != nil")).Block(jen.Panic(jen.Err())),
		jen.Return(jen.Id("x")),
	)
}
