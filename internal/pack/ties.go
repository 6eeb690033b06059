package pack

import (
	"errors"
	"fmt"

	"quench/internal/pack/polyfill"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

// keepingTies calls finish for a judge whose unstable sorts are polyfilled, so that ties fall as on the
// user's machine. Only if that file is too large does it call finish again, with the judge's own sorts.
func keepingTies(prog *program.Program, live *treeshake.Live, judge polyfill.Judge, finish func(polyfill.Judge) (*Result, error)) (*Result, error) {
	polyfilled := judge
	polyfilled.Sorts = polyfill.Sorts(prog, live, judge.Go)
	result, err := finish(polyfilled)
	if _, tooLarge := errors.AsType[*TooLargeError](err); !tooLarge || polyfilled.Sorts == nil {
		return result, err
	}
	if result, err = finish(judge); err != nil {
		return nil, err
	}
	for _, sort := range polyfilled.Sorts {
		result.warn(fmt.Sprintf("%s: the file does not fit with your Go's %s, so the judge's own serves, and ties may fall in another order there; "+
			"break the ties, or use a stable sort", prog.Place(sort.Pos), sort.Name))
	}
	return result, nil
}
