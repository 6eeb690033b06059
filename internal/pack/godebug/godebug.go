// Package godebug carries a program's GODEBUG settings over to a file that has no go.mod.
//
// Releases from Go 1.21 on read //go:debug directives, and refuse one that they do not know. Earlier ones
// pass over them. Every release takes any setting from the environment, and heeds those that it knows.
package godebug

import (
	"fmt"
	"go/types"
	"maps"
	"slices"

	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

// Settings are those of a packed file, each as "key=value", sorted.
type Settings struct {
	Directives  []string
	Environment []string // to be set when the program starts
}

// For returns the settings that keep the program's behaviour on Go target: those that it states, and two
// that its go.mod's version implies and ordinary programs notice. It refuses a setting that the live code
// may notice and the judge cannot have.
func For(prog *program.Program, live *treeshake.Live, target goversion.Go) (Settings, error) {
	stated := maps.Clone(prog.Debug)
	if _, ok := stated["randseednop"]; !ok && prog.Era() < goversion.SeedIsNoOp {
		stated["randseednop"] = program.Setting{Value: "0"}
	}
	var s Settings
	var errs []error
	for _, key := range slices.Sorted(maps.Keys(stated)) {
		value, known := stated[key].Value, lookup(key, prog.Std.Version)
		has := target >= known.since && (known.until == 0 || target < known.until)
		switch {
		case key == "panicnil": // see below
		case key == "default":
			if has { // no release takes the defaults of a later one
				s.Directives = append(s.Directives, key+"="+min(prog.Era(), target).Lang())
			}
		case !known.isNoticed(prog, live):
		case has && target >= goversion.DebugDirectives:
			s.Directives = append(s.Directives, key+"="+value)
		case known.pkg == "runtime": // it tunes the runtime, and changes no result
		case has || target < known.since && value == known.before:
			s.Environment = append(s.Environment, key+"="+value)
		default:
			errs = append(errs, fmt.Errorf("%s: the judge's Go %s does not have the godebug setting %s=%s, which the program may notice; remove it, or change --go",
				stated[key].Place, target, key, value))
		}
	}

	// Every release that reads directives knows this one, and has the old default under GO111MODULE=off.
	// For earlier ones, lowering gives panic(nil) the new meaning.
	switch _, isStated := stated["panicnil"]; {
	case !isStated && !live.Names(types.Universe.Lookup("recover")):
	case prog.PanicsWithNil():
		s.Directives = append(s.Directives, "panicnil=1")
	case target >= goversion.PanicNilError:
		s.Directives = append(s.Directives, "panicnil=0")
	}
	slices.Sort(s.Directives)
	return s, program.Join(errs)
}

// isNoticed reports whether the live code uses what the setting changes.
func (k knowledge) isNoticed(prog *program.Program, live *treeshake.Live) bool {
	if k.pkg == "runtime" || k.pkg == anyPackage {
		return true
	}
	if !prog.Std.Links(k.pkg) {
		return false
	}
	if k.names == nil {
		return true
	}
	pkg, err := prog.Std.Import(k.pkg)
	return err != nil || slices.ContainsFunc(k.names, func(name string) bool { return live.Names(pkg.Scope().Lookup(name)) })
}
