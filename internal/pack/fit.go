package pack

import (
	"fmt"
	"go/format"
	"strings"
	"sync"

	"quench/internal/pack/codegen"
	"quench/internal/pack/minify"
	"quench/internal/pack/sourcemap"
	"quench/internal/settings/contest"
)

// Minify says how far a file may be shrunk.
type Minify int

const (
	Auto Minify = iota // only as far as the limit demands
	Off                // not at all
	Max                // as far as possible
)

// A Step is a degree of shrinking. Each includes those before it.
type Step int

const (
	Readable    Step = iota // the original names and comments
	NoComments              // still formatted by gofmt
	NoSpaces                // a line for each declaration
	ShortLocals             // short names inside functions
	ShortNames              // short names for everything that reflection cannot see
)

func (s Step) String() string {
	return [...]string{"readable", "comments dropped", "spaces dropped", "locals shortened", "all names shortened"}[s]
}

// A TooLargeError says that a file is over the limit at the last step allowed.
type TooLargeError struct {
	Result *Result // the smallest attempt
	Limit  contest.Limit
}

func (e *TooLargeError) Error() string {
	const shown = 10
	var text strings.Builder
	size := e.Limit.Size(e.Result.Source)
	fmt.Fprintf(&text, "the packed file has %d %s (%s), %d over the limit of %d; ",
		size, e.Limit.Unit, e.Result.Step, size-e.Limit.Max, e.Limit.Max)
	if e.Result.Step < ShortNames {
		text.WriteString("allow --minify auto, or ")
	}
	text.WriteString("cut the largest declarations, in bytes:")
	sizes := e.Result.Sizes()
	for _, part := range sizes[:min(shown, len(sizes))] {
		fmt.Fprintf(&text, "\n%8d  %s", part.Bytes, strings.TrimSpace(part.Name+"  "+part.Place))
	}
	if costs := e.Result.libraryCosts(sizes, size-e.Limit.Max); len(costs) > 0 {
		fmt.Fprintf(&text, "\nGo %s lacks these, so their source is in the file; what they bring along, in bytes:", e.Result.Go)
		for _, cost := range costs[:min(shown, len(costs))] {
			fmt.Fprintf(&text, "\n%8d  %s", cost.bytes, cost)
		}
	}
	return text.String()
}

// fit takes one step at a time, and stops at the first that is within the limit.
func (r *Result) fit(limit contest.Limit, mode Minify) error {
	first, last := Readable, ShortNames
	switch mode {
	case Off:
		last = Readable
	case Max:
		first = ShortNames
	}
	for step := first; step <= last; step++ {
		out, err := r.shrink(step)
		if err != nil {
			return err
		}
		if r.Source, r.Step = out.Source, step; step == Readable {
			r.ReadableSize = limit.Size(r.Source)
		}
		r.sourceMap = sync.OnceValue(func() *sourcemap.Map { return r.packing().Map(out.Source) })
		switch {
		case !limit.Allows(r.Source):
		case step == Readable:
			return nil
		default:
			var group sync.WaitGroup
			defer group.Wait()
			group.Go(func() { r.sourceMap() }) // it takes as long as verifying, so they run side by side
			return r.packed.Shrunk(out)
		}
	}
	return &TooLargeError{r, limit}
}

func (r *Result) shrink(step Step) (*codegen.Output, error) {
	switch step {
	case Readable:
		return r.readable()
	case NoComments:
		return gofmt(minify.DropComments(r.packed.File))
	case NoSpaces:
		return minify.DropSpaces(r.packed.File, nil), nil
	}
	names, err := minify.Shorten(r.packed.Program, step == ShortNames)
	if err != nil {
		return nil, err
	}
	return minify.DropSpaces(r.packed.File, names), nil
}

// gofmt formats source twice. Breaking a line can change what it aligns, so only a second pass is
// left alone by a third.
func gofmt(source []byte) (*codegen.Output, error) {
	source, err := format.Source(source)
	if err == nil {
		source, err = format.Source(source)
	}
	return &codegen.Output{Source: source}, err
}
