package polyfill

import (
	"go/ast"
	"go/types"
	"slices"
	"sync"

	"quench/internal/pack/goversion"
	override "quench/internal/pack/polyfill/override/fmt"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

// printers are the functions that take a format, each with its override that knows every verb.
var printers = map[string]string{
	"fmt.Printf": "Printf", "fmt.Fprintf": "Fprintf", "fmt.Sprintf": "Sprintf",
	"fmt.Appendf": "AppendfAnyVerb", "fmt.Errorf": "ErrorfAnyVerb",
	"log.Printf": "LogPrintf", "log.Fatalf": "LogFatalf", "log.Panicf": "LogPanicf",
	"(*log.Logger).Printf": "LoggerPrintf", "(*log.Logger).Fatalf": "LoggerFatalf", "(*log.Logger).Panicf": "LoggerPanicf",
}

// formats finds the formats that the judge's fmt may misread, though no list of its API says so.
// The overrides read a format at run time, so one that cannot be foreseen costs only bytes.
type formats struct {
	target goversion.Go
	texts  func() *texts
}

func newFormats(live *treeshake.Live, target goversion.Go) formats {
	return formats{target, sync.OnceValue(func() *texts { return newTexts(live) })}
}

// replacement returns the function of fmt's shim that must take the place of fn at a site, or "".
func (f formats) replacement(fn *types.Func, at site) string {
	if f.target >= goversion.ManyWraps {
		return ""
	}
	name := fn.FullName()
	if printers[name] == "" || f.target >= goversion.NewerVerbs && name != "fmt.Errorf" {
		return ""
	}
	possible, operands, known := f.formatsAt(at)
	if f.target < goversion.NewerVerbs && (!known || slices.ContainsFunc(possible, func(format string) bool {
		return hasNewerVerb(format, operands)
	})) {
		return printers[name]
	}
	if name == "fmt.Errorf" && (!known || slices.ContainsFunc(possible, f.wrapsTooMuch)) {
		return "Errorf"
	}
	return ""
}

// formatsAt returns the formats that a site may be given, and the types of its operands if it spells them out.
func (f formats) formatsAt(at site) (possible []string, operands []types.Type, known bool) {
	if at.call == nil || hasTuple(at.info, at.call) {
		return nil, nil, false
	}
	first := at.info.TypeOf(at.expr).(*types.Signature).Params().Len() - 1
	if !at.call.Ellipsis.IsValid() {
		for _, operand := range at.call.Args[first:] {
			operands = append(operands, at.info.TypeOf(operand))
		}
	}
	format := value{at.info, at.call.Args[first-1]}
	if text, ok := format.constant(); ok {
		return []string{text}, operands, true
	}
	possible, known = f.texts().of(format)
	return possible, operands, known
}

func hasTuple(info *types.Info, call *ast.CallExpr) bool {
	return len(call.Args) == 1 && program.IsTuple(info.TypeOf(call.Args[0]))
}

func (f formats) wrapsTooMuch(format string) bool {
	wraps := 0
	for _, d := range override.Directives(format) {
		if format[d.Verb] == 'w' {
			wraps++
		}
	}
	return wraps > 1 || wraps == 1 && f.target < goversion.Wraps
}

// hasNewerVerb passes over %x where its operand is known to hold no float, as it mostly is.
func hasNewerVerb(format string, operands []types.Type) bool {
	return slices.ContainsFunc(override.Directives(format), func(d override.Directive) bool {
		if verb := format[d.Verb]; (verb == 'x' || verb == 'X') && d.Operand >= 0 && d.Operand < len(operands) {
			return mayHoldFloat(operands[d.Operand], map[types.Type]bool{})
		}
		return override.IsNewer(format, d)
	})
}

func mayHoldFloat(t types.Type, seen map[types.Type]bool) bool {
	if seen[t] {
		return false
	}
	seen[t] = true
	return types.IsInterface(t) || program.Is(t, types.IsFloat|types.IsComplex) ||
		slices.ContainsFunc(program.Parts(t.Underlying()), func(part types.Type) bool { return mayHoldFloat(part, seen) })
}
