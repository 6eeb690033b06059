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
	NoSpaces                // a line for each declaration, and the shortest numbers
	ShortLocals             // short names inside functions
	ShortNames              // short names for everything that reflection cannot see
	OneLine                 // no shorter, but a paste adds nothing to it
)

func (s Step) String() string {
	return [...]string{"readable", "comments dropped", "spaces dropped", "locals shortened", "all names shortened", "lines joined"}[s]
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
		size, e.Limit.Unit, e.Result.Shrinking(), size-e.Limit.Max, e.Limit.Max)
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

// Shrinking says what has been done to make the file smaller.
func (r *Result) Shrinking() string {
	if r.Dense {
		return r.Step.String() + ", with dense data"
	}
	return r.Step.String()
}

// fit returns the least shrunk form of r that is within the limit. Dense data comes before any step,
// since it leaves the code readable.
func (r *Result) fit(limit contest.Limit, mode Minify) (*Result, error) {
	needsDense := mode == Max
	if mode != Max {
		readable, err := r.readable()
		if err != nil {
			return nil, err
		}
		r.ReadableSize, needsDense = limit.Size(readable.Source), mode == Auto && !limit.AllowsPasted(readable.Source)
	}
	if needsDense {
		denser, err := r.denser()
		if err != nil {
			return nil, err
		}
		r, denser.ReadableSize = denser, r.ReadableSize
	}
	return r, r.takeSteps(limit, mode)
}

// takeSteps stops at the first step that is within the limit even when it is pasted.
func (r *Result) takeSteps(limit contest.Limit, mode Minify) error {
	first, last := Readable, OneLine
	switch mode {
	case Off:
		last = Readable
	case Max:
		first = ShortNames
	}
	var out *codegen.Output
	for step := first; step <= last; step++ {
		var err error
		if out, err = r.shrink(step); err != nil {
			return err
		}
		r.Source, r.Step = out.Source, step
		if limit.AllowsPasted(r.Source) || step == ShortNames && !limit.Allows(r.Source) { // joining lines saves only their CRs
			break
		}
	}
	r.sourceMap = sync.OnceValue(func() *sourcemap.Map { return r.packing().Map(out.Source) })
	if !limit.Allows(r.Source) {
		return &TooLargeError{r, limit}
	}
	if !limit.AllowsPasted(r.Source) {
		r.warn(unfitForPasting)
	}
	if r.Step == Readable {
		return nil
	}
	var group sync.WaitGroup
	defer group.Wait()
	group.Go(func() { r.sourceMap() }) // it takes as long as verifying, so they run side by side
	return r.packed.Shrunk(out)
}

func (r *Result) shrink(step Step) (*codegen.Output, error) {
	switch step {
	case Readable:
		return r.readable()
	case NoComments:
		return gofmt(minify.DropComments(r.packed.File))
	case NoSpaces:
		return minify.DropSpaces(r.packed.File, nil, false), nil
	}
	names, err := minify.Shorten(r.packed.Program, step >= ShortNames)
	if err != nil {
		return nil, err
	}
	return minify.DropSpaces(r.packed.File, names, step == OneLine), nil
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
