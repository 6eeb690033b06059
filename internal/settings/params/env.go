package params

import (
	"maps"
	"slices"
	"strconv"
)

// EnvName is the variable that carries values to a tuning build. There is one for all
// of them because Windows would take Ab and AB for the same name.
const EnvName = "QUENCH_VALUES"

// maxEnv is the length past which a variable takes no more values. Windows allows 32,767, and Linux 131,072.
const maxEnv = 30_000

// Environ returns the "NAME=value" settings that give these values to a tuning build.
// The first is QUENCH_VALUES, and QUENCH_VALUES1 and so on take what does not fit there.
func (v Values) Environ() []string {
	var settings []string
	setting, space := []byte(EnvName+"="), ""
	for _, name := range slices.Sorted(maps.Keys(v)) {
		if len(setting) > maxEnv {
			settings = append(settings, string(setting))
			setting, space = []byte(EnvName+strconv.Itoa(len(settings))+"="), ""
		}
		setting, space = append(setting, space+name+"="+Format(v[name])...), " "
	}
	return append(settings, string(setting))
}

// lookupSource is the code by which a tuning build reads its values, given EnvName. It indexes them once, so that
// the start takes linear time, and is not inlined, so that thousands of calls compile quickly.
const lookupSource = `var quenchValues = func() map[string]string {
	values := map[string]string{}
	for name, i := %[1]q, 1; os.Getenv(name) != ""; name, i = %[1]q+strconv.Itoa(i), i+1 {
		for _, field := range strings.Fields(os.Getenv(name)) {
			pair := strings.SplitN(field, "=", 2)
			values[pair[0]] = pair[1]
		}
	}
	return values
}()

//go:noinline
func quenchLookup(name string, current float64) float64 {
	text, ok := quenchValues[name]
	if !ok {
		return current
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		panic(err)
	}
	return x
}`
